import pMap from "p-map";
import { contentHash } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Reader } from "../../pipeline/read/input.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { pageText } from "../../pipeline/read/page/page-text.ts";
import { readAll } from "../../pipeline/read/sample.ts";
import { READING_THREADS } from "../../pipeline/read/threads.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { lettersAndDigits } from "../../pipeline/values/characters.ts";

/** A short text, such as a blank scan's, is no sign of a copy. */
const SHORTEST_TEXT = 20;

export const markOfContent = (sha256: string) => hashOf(["content", sha256]).slice(0, 12);

/** The same for a document that was saved again, or in another format. */
export function marksOfText({ pages }: Document): string[] {
  const text = lettersAndDigits(pages.map((page) => pageText(page)).join(""));
  return text.length < SHORTEST_TEXT ? [] : [hashOf(["text", text])];
}

/** The same for a document that was scanned twice: its ids, dates and amounts, where it has an id or a date and more. */
export function marksOfValues(fields: Fields, values: Values): string[] {
  const telling = Object.entries(fields).flatMap(([name, { type }]) => {
    const value = own(values, name) ?? null;
    return value !== null && ["id", "date", "money"].includes(type) ? { name, type, value } : [];
  });
  return telling.length > 1 && telling.some(({ type }) => type !== "money") ? [hashOf(["values", telling])] : [];
}

export function contentMarks({ documents }: Dataset): string[] {
  return documents.flatMap(({ path }) => contentHash(path) ?? []).map(markOfContent);
}

/** All by which the labelled documents are known. */
export async function marksOfLabelled(dataset: Dataset, read: Reader): Promise<string[]> {
  const ofText = await pMap(dataset.documents, async (one) => (await readAll([one], read)).flatMap(marksOfText), {
    concurrency: 2 * READING_THREADS,
  });
  return [
    ...contentMarks(dataset),
    ...ofText.flat(),
    ...dataset.documents.flatMap(({ label }) => marksOfValues(dataset.fields, label.values)),
  ];
}

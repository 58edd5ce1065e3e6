import pMap from "p-map";
import { contentHash } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Reader } from "../../pipeline/read/input.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { pageText } from "../../pipeline/read/page/page-text.ts";
import { readAll } from "../../pipeline/read/sample.ts";
import { READING_THREADS } from "../../pipeline/read/threads.ts";
import { lettersAndDigits } from "../../pipeline/values/characters.ts";

/** A short text, such as a blank scan's, is no sign of a copy. */
const SHORTEST_TEXT = 20;
const AMOUNT = /^\d+(?:[.,]\d{3})*[.,]\d{2}$/;

export const markOfContent = (sha256: string) => hashOf(["content", sha256]).slice(0, 12);

/** Letters are what OCR misreads most, so a second scan is known by all its numbers, where they hold several amounts. */
function marksOfScan(text: string): string[] {
  const numbers = text.match(/\d+(?:[.,]\d+)*/g) ?? [];
  const amounts = new Set(numbers.filter((number) => AMOUNT.test(number)));
  return amounts.size > 1 ? [hashOf(["numbers", numbers.map(lettersAndDigits).sort()])] : [];
}

/**
 * The same for a document that was saved again, in another format, or scanned twice. What a prompt extracts has no part
 * in it: one that gave the same wrong values everywhere would lose only once.
 */
export function marksOfText({ pages }: Document): string[] {
  const text = pages.map((page) => pageText(page)).join("\n");
  const bare = lettersAndDigits(text);
  if (bare.length < SHORTEST_TEXT) return [];
  return [hashOf(["text", bare]), ...(pages.some(({ origin }) => origin === "ocr") ? marksOfScan(text) : [])];
}

export function contentMarks({ documents }: Dataset): string[] {
  return documents.flatMap(({ path }) => contentHash(path) ?? []).map(markOfContent);
}

/** All by which the labelled documents are known. */
export async function marksOfLabelled(dataset: Dataset, read: Reader): Promise<string[]> {
  const ofText = await pMap(dataset.documents, async (one) => (await readAll([one], read)).flatMap(marksOfText), {
    concurrency: 2 * READING_THREADS,
  });
  return [...contentMarks(dataset), ...ofText.flat()];
}

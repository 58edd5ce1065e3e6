import pMap from "p-map";
import { DocumentError } from "../base/errors.ts";
import { hashFraction } from "../base/hash.ts";
import type { Input, Reader } from "./input.ts";
import { load } from "./input.ts";
import type { Document } from "./page/document.ts";
import { READING_THREADS } from "./threads.ts";

/** A fixed, evenly spread choice that hardly moves when documents are added. */
export function stableSample<T extends { file: string }>(items: readonly T[], size: number): T[] {
  const ranked = items.map((item) => ({ item, rank: hashFraction(item.file) }));
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, size)
    .map(({ item }) => item);
}

/** Reads the documents that can be read. The others fail in their own turn. */
export async function readAll(inputs: readonly Input[], read: Reader): Promise<Document[]> {
  const orNothing = (error: unknown) => (error instanceof DocumentError ? [] : Promise.reject(error));
  const documents = await pMap(inputs, async (input) => load(input).then(read).catch(orNothing), {
    concurrency: 2 * READING_THREADS,
  });
  return documents.flat();
}

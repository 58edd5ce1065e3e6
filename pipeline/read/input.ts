import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { z } from "zod";
import { type Cache, lookUp } from "../base/cache.ts";
import { DocumentError, messageOf } from "../base/errors.ts";
import { hashOf, sha256 } from "../base/hash.ts";
import { LIMITS, megabytes } from "./bytes/limits.ts";
import type { Document } from "./page/document.ts";
import type { Reading, ReadOptions } from "./read.ts";
import { assertText } from "./read.ts";
import { readInThread } from "./threads.ts";

/** A document that has not been opened yet. */
export interface Input {
  file: string;
  /** Where it is on disk, if it is. */
  path?: string | null;
  bytes(): Promise<Uint8Array>;
}

export interface Loaded {
  file: string;
  path?: string | null;
  sha256: string;
  bytes: Uint8Array;
}

export type Reader = (loaded: Loaded, options?: Pick<ReadOptions, "allowsBlankScan">) => Promise<Document>;

export function overSizeLimit(file: string): DocumentError {
  const detail = `it is over the limit of ${megabytes(LIMITS.bytes)}. Split it, or scan it at a lower resolution.`;
  return new DocumentError(file, "too-large", detail);
}

export function fileInput(file: string, path: string): Input {
  return {
    file,
    path,
    async bytes() {
      try {
        if (statSync(path).size <= LIMITS.bytes) return await readFile(path);
      } catch (cause) {
        throw new DocumentError(
          file,
          "missing",
          `it cannot be opened (${messageOf(cause)}). Check its name and permissions.`,
          { cause },
        );
      }
      throw overSizeLimit(file);
    },
  };
}

export async function load(input: Input): Promise<Loaded> {
  const bytes = await input.bytes();
  return { file: input.file, path: input.path, sha256: sha256(bytes), bytes };
}

/** Null for a document that cannot be opened. */
export function loadIfThere(input: Input): Promise<Loaded | null> {
  return load(input).catch((error) => (error instanceof DocumentError ? null : Promise.reject(error)));
}

// Only the outline is checked: the cache's own writes are atomic, and a page has thousands of words.
const outline = z.object({ format: z.string(), pages: z.array(z.unknown()) });
const storedReading = z.custom<Reading>((value) => outline.safeParse(value).success);

/** Reads through the cache, and holds the latest `keep` documents in memory for runs that come back to them. */
export function createReader(cache: Cache, options: ReadOptions & { keep: number }): Reader {
  const kept = new Map<string, Promise<Document>>();
  const name = `read-${hashOf(options.ocrLanguages ?? null)}`;
  const read = async ({ file, sha256, bytes }: Loaded): Promise<Document> => {
    const key = { document: sha256, name };
    const stored = lookUp(cache, key, storedReading);
    const reading = stored ?? (await readInThread(file, bytes, { ...options, allowsBlankScan: true }));
    // Text is quicker to read again than to store.
    if (!stored && (reading.format === "pdf" || reading.format === "image")) cache.set(key, reading);
    return { file, sha256, ...reading };
  };
  return async (loaded, { allowsBlankScan } = {}) => {
    const key = `${loaded.sha256} ${loaded.file}`;
    const document = kept.get(key) ?? read(loaded);
    kept.set(key, document);
    for (const oldest of kept.keys()) {
      if (kept.size <= options.keep) break;
      kept.delete(oldest);
    }
    assertText(loaded.file, await document, allowsBlankScan);
    return document;
  };
}

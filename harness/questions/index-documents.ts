import { statSync } from "node:fs";
import { z } from "zod";
import { cached } from "../../pipeline/base/cache.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { DocumentError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { type Input, load } from "../../pipeline/read/input.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { type Passage, passageSchema, passagesOf } from "../../pipeline/retrieval/passages.ts";
import type { Runner } from "../runner/runner.ts";

/** One document as the index has it. */
export interface Indexed {
  file: string;
  sha256: string;
  format: string;
  passages: Passage[];
  read(): Promise<Document>;
}

const entrySchema = z.object({ format: z.string(), passages: z.array(passageSchema) });

/** A file that was written within this time of being looked at may change again without its date doing so. */
const SETTLED_MS = 2000;

/** A file's content hash, without opening it if it has not been touched since it was last hashed. */
async function hashOfInput({ cache }: Runner, input: Input): Promise<string> {
  const stats = input.path ? statSync(input.path, { throwIfNoEntry: false }) : undefined;
  const compute = async () => (await load(input)).sha256;
  if (!stats || Date.now() - stats.ctimeMs < SETTLED_MS) return compute();
  return cached(
    cache,
    { document: null, name: `read-stamp-${hashOf([input.path, stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino])}` },
    z.string(),
    compute,
  );
}

/** Each document's passages are kept in the cache by its content, so only new and changed files are read. */
export async function indexDocuments(
  runner: Runner,
  inputs: readonly Input[],
  onProgress?: (done: number, total: number) => void,
): Promise<Indexed[]> {
  const name = `read-passages-${hashOf(runner.workspace.settings.ocr)}`;
  let done = 0;
  const indexOne = async (input: Input): Promise<Indexed[]> => {
    const { file } = input;
    const read = async () => runner.read(await load(input));
    try {
      const sha256 = await hashOfInput(runner, input);
      const { format, passages } = await cached(runner.cache, { document: sha256, name }, entrySchema, async () => {
        const document = await read();
        return { format: document.format, passages: passagesOf(document) };
      });
      return [{ file, sha256, format, read, passages: passages.map((passage) => ({ ...passage, file, sha256 })) }];
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      runner.warn(`${error.message} It is left out.`);
      return [];
    } finally {
      onProgress?.(++done, inputs.length);
    }
  };
  return (await mapToEnd(inputs, indexOne, runner.width)).flat();
}

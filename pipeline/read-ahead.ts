import pMap from "p-map";
import { sha256 } from "./hash.ts";
import type { Input, Reader } from "./input.ts";
import { looksScanned } from "./read/sniff.ts";
import { READING_THREADS } from "./read/threads.ts";

/**
 * Reads the documents that a run will come to, on the cores that it leaves idle. Scans go first: one takes as long as
 * hundreds of others, so met in its turn it would keep everything waiting. Gives the function that ends this.
 */
export function readAhead(inputs: readonly Input[], read: Reader): () => Promise<void> {
  let isWanted = true;
  const readEach = (isDue: (bytes: Uint8Array) => boolean) => {
    const readIfDue = async ({ file, bytes: open }: Input) => {
      const bytes = isWanted && (await open());
      if (bytes && isDue(bytes)) await read({ file, sha256: sha256(bytes), bytes });
    };
    // A document that cannot be read fails in its own turn.
    return pMap(inputs, (input) => readIfDue(input).catch(() => {}), { concurrency: Math.max(1, READING_THREADS - 1) });
  };
  const reading = readEach(looksScanned).then(() => readEach((bytes) => !looksScanned(bytes)));
  return async () => {
    isWanted = false;
    await reading;
  };
}

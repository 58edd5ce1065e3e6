import pMap from "p-map";
import { sha256 } from "./hash.ts";
import type { Input, Reader } from "./input.ts";
import { looksScanned } from "./read/sniff.ts";
import { READING_THREADS } from "./read/threads.ts";

/**
 * Starts reading the scans among documents that a run will come to. One takes as long as hundreds of others, so met
 * in its turn it would keep everything waiting with the other cores idle. Gives the function that ends this.
 */
export function readScansAhead(inputs: readonly Input[], read: Reader): () => Promise<void> {
  let isWanted = true;
  const readIfScanned = async ({ file, bytes: open }: Input) => {
    const bytes = isWanted && (await open());
    if (bytes && looksScanned(bytes)) await read({ file, sha256: sha256(bytes), bytes });
  };
  // A document that cannot be read fails in its own turn.
  const reading = pMap(inputs, (input) => readIfScanned(input).catch(() => {}), {
    concurrency: Math.max(1, READING_THREADS - 1),
  });
  return async () => {
    isWanted = false;
    await reading;
  };
}

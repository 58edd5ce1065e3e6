import pMap from "p-map";
import { sha256 } from "../base/hash.ts";
import { looksScanned } from "./bytes/sniff.ts";
import type { Input, Reader } from "./input.ts";
import { READING_THREADS } from "./threads.ts";

/**
 * Reads the documents that a run will come to, on the cores that it leaves idle. Scans go first: one takes as long as
 * hundreds of others, so met in its turn it would keep everything waiting. The rest follow from the far end, since
 * the run itself starts at the near one. Gives the function that ends this.
 */
export function readAhead(inputs: readonly Input[], read: Reader): () => Promise<void> {
  let isWanted = true;
  const readEach = (some: readonly Input[], scans: boolean, concurrency: number) => {
    const readOne = async ({ file, bytes: open }: Input) => {
      const bytes = isWanted && (await open());
      if (bytes && looksScanned(bytes) === scans) await read({ file, sha256: sha256(bytes), bytes });
    };
    // A document that cannot be read fails in its own turn.
    return pMap(some, (input) => readOne(input).catch(() => {}), { concurrency });
  };
  const reading = readEach(inputs, true, Math.max(1, READING_THREADS - 1)).then(() =>
    readEach(inputs.toReversed(), false, 2 * READING_THREADS),
  );
  return async () => {
    isWanted = false;
    await reading;
  };
}

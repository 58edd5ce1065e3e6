import { availableParallelism } from "node:os";
import type { Tinypool } from "tinypool";
import { DocumentError, messageOf, SetupError } from "../base/errors.ts";
import { containerOf } from "./bytes/sniff.ts";
import { closeReaders, type Reading, type ReadOptions, readDocument } from "./read.ts";
import type { Outcome, Task } from "./thread.ts";

export const READING_THREADS = availableParallelism();

/** Text up to this size is read sooner than it could be handed over. */
const SMALL_TEXT_BYTES = 64 * 1024;
/** A thread can only load compiled code. */
const IS_COMPILED = import.meta.url.endsWith(".js");

let pool: Promise<Tinypool> | undefined;

async function startPool(): Promise<Tinypool> {
  const { Tinypool } = await import("tinypool");
  const filename = new URL("./thread.js", import.meta.url).href;
  return new Tinypool({ filename, minThreads: 1, maxThreads: READING_THREADS, idleTimeout: 60_000, useAtomics: false });
}

function isQuick(bytes: Uint8Array): boolean {
  try {
    return bytes.length <= SMALL_TEXT_BYTES && containerOf(bytes) === "text";
  } catch {
    // So is a refusal.
    return true;
  }
}

/** As `readDocument`, on a thread for each core, which leaves this one free for requests and the model's replies. */
export async function readInThread(file: string, bytes: Uint8Array, options: ReadOptions): Promise<Reading> {
  if (!IS_COMPILED || isQuick(bytes)) return readDocument(file, bytes, options);
  pool ??= startPool();
  const outcome: Outcome = await (await pool).run({ file, bytes, options } satisfies Task).catch((cause) => {
    throw new DocumentError(
      file,
      "damaged",
      `reading it ended its thread (${messageOf(cause)}). Split it, or export it again.`,
      { cause },
    );
  });
  if ("json" in outcome) return JSON.parse(outcome.json);
  throw "setup" in outcome ? new SetupError(outcome.setup) : new DocumentError(file, outcome.kind, outcome.detail);
}

export async function closeThreads(): Promise<void> {
  const started = pool;
  pool = undefined;
  await Promise.all([(await started)?.destroy(), closeReaders()]);
}

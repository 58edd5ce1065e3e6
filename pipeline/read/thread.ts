import { DocumentError, type FailureKind, SetupError } from "../base/errors.ts";
import { type ReadOptions, readDocument } from "./read.ts";

export interface Task {
  file: string;
  bytes: Uint8Array;
  options: ReadOptions;
}

/** Errors lose their class between threads, and JSON crosses far quicker than thousands of small objects. */
export type Outcome = { json: string } | { kind: FailureKind; detail: string } | { setup: string };

export default async function read({ file, bytes, options }: Task): Promise<Outcome> {
  try {
    return { json: JSON.stringify(await readDocument(file, bytes, options)) };
  } catch (error) {
    if (error instanceof DocumentError) return { kind: error.kind, detail: error.detail };
    if (error instanceof SetupError) return { setup: error.message };
    throw error;
  }
}

import type { ReadFailure } from "../../base/errors.ts";
import { LIMITS } from "./limits.ts";

/** Thrown by readers, which do not know the file's name. `readDocument` turns it into a `DocumentError`. */
export class Unreadable extends Error {
  override readonly name = "Unreadable";
  readonly kind: ReadFailure;

  constructor(kind: ReadFailure, detail: string, options?: ErrorOptions) {
    super(detail, options);
    this.kind = kind;
  }
}

export function tooLarge(found: string, limit: string | number): Unreadable {
  const shown = limit.toLocaleString("en-US");
  return new Unreadable("too-large", `it has ${found}, and the limit is ${shown}. Split it into smaller files.`);
}

export function damaged(what: string, cause?: unknown): Unreadable {
  return new Unreadable("damaged", `the ${what} is damaged or cut short. Download or export it again.`, { cause });
}

export function checkPageCount(count: number): void {
  if (count > LIMITS.pages) throw tooLarge(`${count.toLocaleString("en-US")} pages`, LIMITS.pages);
}

export function checkWordCount(count: number): void {
  if (count > LIMITS.words) throw tooLarge("too many words", LIMITS.words);
}

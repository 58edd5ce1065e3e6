import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Move, Observations } from "./observations.ts";

const WORDS: Record<string, string> = {
  wrong: "a wrong value",
  missed: "no value",
  invented: "a value where there is none",
  "another-field": "another field's value",
  "neighbouring-column": "the next column's value",
  "neighbouring-row": "the next row's value",
  "not-in-document": "a value that is not printed",
  "cut-short": "a value cut short",
  overrun: "a value with too much text",
};

/** The commonest kinds of mistake among those that an edit mended, in words. */
export function mistakesMended(seen: Observations, mends: readonly Move[]): string {
  const kinds = groupBy(mends, ({ file, field }) => own(own(seen, file)?.errors ?? {}, field)?.kind ?? "wrong");
  const commonest = [...kinds].sort(([, a], [, b]) => b.length - a.length).slice(0, 2);
  return commonest.map(([kind]) => own(WORDS, kind) ?? kind.replaceAll("-", " ")).join(", or ");
}

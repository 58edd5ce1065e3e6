// The dashboard's bundle holds this file, so it reads no files.

import { rates } from "../../evaluators/extraction/extraction.ts";
import { pairDocuments } from "../../evaluators/summary/comparison.ts";
import { countsOf, type DocumentScore } from "../../evaluators/summary/document-score.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Run } from "./run-files.ts";

type Sides<T> = readonly [before: T, after: T];

export interface Comparable {
  scores: Sides<readonly DocumentScore[]>;
  /** Null unless the scores are narrowed to extraction on the other fields. */
  leftOutFields: string[] | null;
}

/**
 * Adding one field changes every document's label, which must not hide a fall in the others. Two runs that have no
 * label in common are therefore compared on the fields whose own labels are the same.
 */
export function comparableScores([before, after]: Sides<Run>, scores: Sides<readonly DocumentScore[]>): Comparable {
  const names = Object.keys({ ...before.fieldLabels, ...after.fieldLabels });
  const same = names.filter((name) => own(before.fieldLabels, name) === own(after.fieldLabels, name));
  if (!same.length || pairDocuments(...scores).length) return { scores, leftOutFields: null };
  const narrowed = (score: DocumentScore): DocumentScore => {
    const counts = Object.entries(score.counts).filter(([name]) => same.includes(name));
    const kept = { ...score, label: "", counts: Object.fromEntries(counts) };
    return { ...kept, scores: { extraction: counts.length ? rates(countsOf(kept)).f1 : null } };
  };
  return {
    scores: [scores[0].map(narrowed), scores[1].map(narrowed)],
    leftOutFields: names.filter((name) => !same.includes(name)),
  };
}

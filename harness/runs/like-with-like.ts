// The dashboard's bundle holds this file, so it reads no files.

import { rates } from "../../evaluators/extraction/extraction.ts";
import { pairDocuments } from "../../evaluators/summary/comparison.ts";
import { countsOf, type DocumentScore } from "../../evaluators/summary/document-score.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Run } from "./run-files.ts";

type Sides<T> = readonly [before: T, after: T];

export interface Comparable {
  scores: Sides<readonly DocumentScore[]>;
  /** How many documents have another label in each run, and are compared on the fields that it leaves alone. */
  relabelled: number;
  /** Null unless that is most of them, so that all the scores are narrowed to extraction on the other fields. */
  leftOutFields: string[] | null;
}

const isIn = (key: string, name: string) => name === key || name.startsWith(`${key}.`);

function narrowed(score: DocumentScore, keys: readonly string[]): DocumentScore {
  const counts = Object.entries(score.counts).filter(([name]) => keys.some((key) => isIn(key, name)));
  const kept = { ...score, label: "", counts: Object.fromEntries(counts) };
  return { ...kept, scores: { extraction: counts.length ? rates(countsOf(kept)).f1 : null } };
}

function sameKeys(before: Record<string, string> = {}, after: Record<string, string> = {}): string[] {
  return Object.keys(after).filter((key) => own(before, key) === own(after, key));
}

/**
 * A change to one field of a label must not hide a fall in the others, so such a document is compared on the fields whose
 * labels are the same. Where that is most documents, as when a field is added, all are.
 */
export function comparableScores([before, after]: Sides<Run>, scores: Sides<readonly DocumentScore[]>): Comparable {
  const alike = new Set(pairDocuments(...scores).map(([{ file }]) => file));
  if (alike.size === scores[1].length) return { scores, relabelled: 0, leftOutFields: null };
  const earlier = new Map(scores[0].map((score) => [score.file, score]));
  const inAll = sameKeys(before.fieldLabels, after.fieldLabels);
  const shared = new Map(
    scores[1].flatMap(({ file, fieldLabels }) => {
      const other = earlier.get(file);
      const keys = other?.fieldLabels && fieldLabels ? sameKeys(other.fieldLabels, fieldLabels) : inAll;
      return other && keys.length ? [[file, keys] as const] : [];
    }),
  );
  const isMost = 2 * alike.size < shared.size;
  const narrow = (score: DocumentScore) => {
    const keys = shared.get(score.file);
    return keys && (isMost || !alike.has(score.file)) ? narrowed(score, keys) : score;
  };
  const compared = [...new Set([...shared.values()].flat())];
  const leftOutFields = Object.keys({ ...before.fieldLabels, ...after.fieldLabels }).filter(
    (name) => !compared.some((key) => isIn(key, name)),
  );
  return {
    scores: [scores[0].map(narrow), scores[1].map(narrow)],
    relabelled: [...shared.keys()].filter((file) => !alike.has(file)).length,
    leftOutFields: isMost ? leftOutFields : null,
  };
}

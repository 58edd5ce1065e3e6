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
 * Adding one field changes every document's label, which must not hide a fall in the others. Two runs that have few
 * whole labels in common are therefore compared, in each document that both have, on the fields whose labels are the same.
 */
export function comparableScores([before, after]: Sides<Run>, scores: Sides<readonly DocumentScore[]>): Comparable {
  const whole = { scores, leftOutFields: null };
  const alike = pairDocuments(...scores).length;
  if (2 * alike > scores[1].length) return whole;
  const earlier = new Map(scores[0].map((score) => [score.file, score]));
  const inAll = sameKeys(before.fieldLabels, after.fieldLabels);
  const shared = new Map(
    scores[1].flatMap(({ file, fieldLabels }) => {
      const other = earlier.get(file);
      const keys = other?.fieldLabels && fieldLabels ? sameKeys(other.fieldLabels, fieldLabels) : inAll;
      return other && keys.length ? [[file, keys] as const] : [];
    }),
  );
  if (2 * alike >= shared.size) return whole;
  const narrow = (score: DocumentScore) =>
    shared.has(score.file) ? narrowed(score, shared.get(score.file) ?? []) : score;
  const compared = [...new Set([...shared.values()].flat())];
  return {
    scores: [scores[0].map(narrow), scores[1].map(narrow)],
    leftOutFields: Object.keys({ ...before.fieldLabels, ...after.fieldLabels }).filter(
      (name) => !compared.some((key) => isIn(key, name)),
    ),
  };
}

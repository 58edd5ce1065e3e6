import { countsOf, type DocumentScore } from "../../evaluators/document-score.ts";
import { rates } from "../../evaluators/extraction.ts";
import { type Fields, leavesOf, own } from "../../pipeline/fields.ts";
import { hashOf } from "../../pipeline/hash.ts";
import { comparisonOf } from "../datasets/dataset.ts";
import type { DocumentOutput } from "./document-output.ts";
import type { Run } from "./run-files.ts";

/**
 * For each field, a hash of how it is compared and of its labels in all of a run's documents. Their contents' hashes
 * go into it, so that nobody who lacks the documents can test a guess. A list's fields pair up by row, and share one.
 */
export function fieldLabelsOf(fields: Fields, outputs: readonly DocumentOutput[]): Record<string, string> {
  const read = outputs.filter(({ sha256 }) => sha256).sort((a, b) => (a.file < b.file ? -1 : 1));
  if (!read.length) return {};
  return Object.fromEntries(
    Object.entries(fields).flatMap(([key, field]) => {
      const labels = read.map(({ file, sha256, cells }) =>
        JSON.stringify([file, sha256, cells.flatMap(({ expected }) => (expected?.path[0] === key ? expected : []))]),
      );
      const hash = hashOf([comparisonOf({ [key]: field }), ...labels]);
      return leavesOf({ [key]: field }).map(({ name }) => [name, hash]);
    }),
  );
}

export function unchangedFields(before: Run, after: Run): string[] {
  return Object.entries(after.fieldLabels ?? {}).flatMap(([name, hash]) =>
    own(before.fieldLabels, name) === hash ? name : [],
  );
}

/** Scores as if the dataset had these fields alone. Only extraction can be told apart by field. */
export function narrowedTo(names: readonly string[], scores: readonly DocumentScore[]): DocumentScore[] {
  return scores.map((score) => {
    const counts = Object.entries(score.counts).filter(([name]) => names.includes(name));
    const narrowed = { ...score, label: "", counts: Object.fromEntries(counts) };
    return { ...narrowed, scores: { extraction: counts.length ? rates(countsOf(narrowed)).f1 : null } };
  });
}

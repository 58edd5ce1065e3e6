import type { DocumentScore } from "../../evaluators/summary/document-score.ts";
import { hashOf, sha256 } from "../../pipeline/base/hash.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { comparisonOf } from "../datasets/dataset.ts";
import type { DocumentOutput } from "./document-output.ts";

function labelText({ file, sha256, cells, unscored = [] }: DocumentOutput, key: string): string {
  return JSON.stringify([
    file,
    sha256,
    cells.flatMap(({ expected }) => (expected?.path[0] === key ? expected : [])),
    unscored.filter((path) => path === key || path.startsWith(`${key}.`) || path.startsWith(`${key}[`)),
  ]);
}

/**
 * For each field, a hash of how it is compared and of its labels in all of a run's documents. Their contents' hashes
 * go into it, so that nobody who lacks the documents can test a guess. The fields of a list or an object share one.
 */
export function fieldLabelsOf(fields: Fields, outputs: readonly DocumentOutput[]): Record<string, string> {
  const read = outputs.filter(({ sha256 }) => sha256).sort((a, b) => (a.file < b.file ? -1 : 1));
  if (!read.length) return {};
  return Object.fromEntries(
    Object.entries(fields).flatMap(([key, field]) => {
      const labels = read.map((output) => labelText(output, key));
      const hash = hashOf([comparisonOf({ [key]: field }), ...labels]);
      return leavesOf({ [key]: field }).map(({ name }) => [name, hash]);
    }),
  );
}

/** Enough to tell one label from its next version, and a run has one for each field of each document. */
const SHORT_HASH = 6;

/** The scores, each with the same for its own document and its top-level fields. */
export function withFieldLabels(
  fields: Fields,
  scores: readonly DocumentScore[],
  outputs: readonly DocumentOutput[],
): DocumentScore[] {
  const comparisons = Object.entries(fields).map(([key, field]) => [key, comparisonOf({ [key]: field })] as const);
  return scores.map((score, index) => {
    const output = outputs[index];
    if (!output?.sha256) return score;
    const hashes = comparisons.map(([key, comparison]) => [
      key,
      sha256(comparison + labelText(output, key)).slice(0, SHORT_HASH),
    ]);
    return { fieldLabels: Object.fromEntries(hashes), ...score };
  });
}

import { memoize } from "../../pipeline/base/memo.ts";
import { own } from "../../pipeline/base/own.ts";
import { permutationTest } from "../statistics/statistics.ts";
import type { DocumentPair } from "./comparison.ts";
import { pairedBlocks } from "./comparison.ts";
import type { DocumentScore, Measure } from "./document-score.ts";

/** Few enough for every field of a large schema. A p that is as low as these can show is worked out again with more. */
const FIRST_PERMUTATIONS = 2000;
const MOST_PERMUTATIONS = 2_000_000;

const alone = memoize((pairs: readonly DocumentPair[]) =>
  pairs.map(([before, after]): DocumentPair => [before, { ...after, group: after.file }]),
);

/**
 * Whether a figure moved this way by more than a model's noise, with each document as its own evidence. That says nothing
 * of new vendors, so it proves no gain. But harm to a few vendors that send many documents is harm.
 */
export function movedByDocument(
  pairs: readonly DocumentPair[],
  measure: Measure,
  way: "gain" | "loss",
  level: number,
): boolean {
  const units = pairedBlocks(alone(pairs), measure);
  const enough = Math.min(MOST_PERMUTATIONS, Math.ceil(50 / level));
  return (
    permutationTest(units, FIRST_PERMUTATIONS)[way] <= Math.max(2 * level, 4 / FIRST_PERMUTATIONS) &&
    permutationTest(units, enough)[way] <= level
  );
}

/** The cells of a field that are not right. */
export function errorsOf(document: DocumentScore, field: string): number {
  const [, wrong, missed, invented] = own(document.counts, field) ?? [0, 0, 0, 0];
  return wrong + missed + invented;
}

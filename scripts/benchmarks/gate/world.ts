import type { Counts } from "../../../evaluators/extraction/extraction.ts";
import type { Random } from "../../../evaluators/statistics/random.ts";
import type { DocumentScore } from "../../../evaluators/summary/document-score.ts";
import type { Sides } from "../../../optimizer/gate/guards.ts";
export const FIELDS = ["a", "b", "c", "d"];
const LARGEST_VENDOR = 9;
/** A prompt either suits a vendor's layout of a field or does not, which is what makes errors cluster. */
const SUITED_SHARE = 0.8;
const RIGHT = { suited: 0.95, unsuited: 0.2 };
/** Every change breaks this share of the suited layouts, and mends enough others to give its true gain. */
const BROKEN_SHARE = 0.05;

/** Whether each field of a document is right before and after a change, noise apart. */
export interface Simulated {
  file: string;
  group: string;
  before: boolean[];
  after: boolean[];
}

/** Documents under a change whose true gain over all vendors is `gain`. */
export function simulate(size: number, gain: number, random: Random, largestVendor = LARGEST_VENDOR): Simulated[] {
  const mendedShare = (gain / (RIGHT.suited - RIGHT.unsuited) + SUITED_SHARE * BROKEN_SHARE) / (1 - SUITED_SHARE);
  const documents: Simulated[] = [];
  for (let vendor = 0; documents.length < size; vendor++) {
    const before = FIELDS.map(() => random() < SUITED_SHARE);
    const after = before.map((was) => (was ? random() >= BROKEN_SHARE : random() < mendedShare));
    const end = Math.min(size, documents.length + 1 + Math.floor(random() * largestVendor));
    while (documents.length < end) {
      const difficulties = FIELDS.map(() => random());
      const rightUnder = (suited: boolean[]) =>
        difficulties.map((hard, field) => hard < (suited[field] ? RIGHT.suited : RIGHT.unsuited));
      documents.push({
        file: `${documents.length}`,
        group: `${vendor}`,
        before: rightUnder(before),
        after: rightUnder(after),
      });
    }
  }
  return documents;
}

/** One run, in which a model slips on this share of the cells that it could get right. */
export function scored(
  documents: readonly Simulated[],
  side: "before" | "after",
  noise: number,
  random: Random,
): DocumentScore[] {
  return documents.map(({ file, group, [side]: able }) => {
    const right = able.map((is) => is && !(noise && random() < noise));
    const counts = FIELDS.map((name, index): [string, Counts] => [name, right[index] ? [1, 0, 0, 0] : [0, 1, 0, 0]]);
    return {
      ...{ file, group, split: "test", label: "", status: "accepted", failure: null, confidences: [], mistakes: {} },
      counts: Object.fromEntries(counts),
      scores: { extraction: right.filter(Boolean).length / right.length },
    };
  });
}

export function sidesOf(documents: readonly Simulated[], noise: number, random: Random): Sides {
  return { before: scored(documents, "before", noise, random), after: scored(documents, "after", noise, random) };
}

export const share = (rate: number) => `${(rate * 100).toFixed(1)}%`;

export const rateOf = (trials: number, happens: () => boolean) =>
  Array.from({ length: trials }, happens).filter(Boolean).length / trials;

import type { Counts } from "../../evaluators/extraction/extraction.ts";
import { type Random, seeded } from "../../evaluators/statistics/random.ts";
import { ALPHA } from "../../evaluators/statistics/statistics.ts";
import { changeIn, pairDocuments } from "../../evaluators/summary/comparison.ts";
import { type DocumentScore, scoreMeasure } from "../../evaluators/summary/document-score.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { judge, type Sides } from "../../optimizer/gate/verdict.ts";

const SIZES = [30, 100, 300];
const GAINS = [0.02, 0.05, 0.1];
const TRIALS = { noGain: 2000, gain: 500 };

const FIELDS = ["a", "b", "c", "d"];
const LARGEST_VENDOR = 9;
/** A prompt either suits a vendor's layout of a field or does not, which is what makes errors cluster. */
const SUITED_SHARE = 0.8;
const RIGHT = { suited: 0.95, unsuited: 0.2 };
/** Every change breaks this share of the suited layouts, and mends enough others to give its true gain. */
const BROKEN_SHARE = 0.05;

function scored(file: string, group: string, right: readonly boolean[]): DocumentScore {
  const counts = FIELDS.map((name, index): [string, Counts] => [name, right[index] ? [1, 0, 0, 0] : [0, 1, 0, 0]]);
  return {
    ...{ file, group, split: "test", label: "", status: "accepted", failure: null, confidences: [], mistakes: {} },
    counts: Object.fromEntries(counts),
    scores: { extraction: right.filter(Boolean).length / right.length },
  };
}

/** One test split, scored before and after a change whose true gain over all vendors is `gain`. */
function simulate(size: number, gain: number, random: Random): Sides {
  const mendedShare = (gain / (RIGHT.suited - RIGHT.unsuited) + SUITED_SHARE * BROKEN_SHARE) / (1 - SUITED_SHARE);
  const sides = { before: [] as DocumentScore[], after: [] as DocumentScore[] };
  for (let vendor = 0; sides.before.length < size; vendor++) {
    const before = FIELDS.map(() => random() < SUITED_SHARE);
    const suited = { before, after: before.map((was) => (was ? random() >= BROKEN_SHARE : random() < mendedShare)) };
    const end = Math.min(size, sides.before.length + 1 + Math.floor(random() * LARGEST_VENDOR));
    for (let document = sides.before.length; document < end; document++) {
      const difficulties = FIELDS.map(() => random());
      for (const side of ["before", "after"] as const) {
        const right = difficulties.map((hard, field) => hard < (suited[side][field] ? RIGHT.suited : RIGHT.unsuited));
        sides[side].push(scored(`${document}`, `${vendor}`, right));
      }
    }
  }
  return sides;
}

/** The share of simulated changes that each rule lets through. */
export function passRates(size: number, gain: number, trials: number) {
  const random = seeded(size * 1000 + Math.round(gain * 100));
  const passed = { mean: 0, byDocument: 0, gate: 0 };
  const alone = (scores: readonly DocumentScore[]) => scores.map((score) => ({ ...score, group: score.file }));
  for (let trial = 0; trial < trials; trial++) {
    const test = simulate(size, gain, random);
    const { before, after, verdict } = judge({
      ...{ score: "extraction", test, blocks: null, corrected: { before: [], after: [] }, rerun: null },
      ...{ critical: [], tries: 1, oversized: null, memorised: null },
    });
    if (after <= before) continue;
    const byDocument = changeIn(pairDocuments(alone(test.before), alone(test.after)), scoreMeasure("extraction"));
    passed.mean++;
    if (byDocument && byDocument.pGain <= ALPHA) passed.byDocument++;
    if (verdict === "improved") passed.gate++;
  }
  return { mean: passed.mean / trials, byDocument: passed.byDocument / trials, gate: passed.gate / trials };
}

export async function run(): Promise<Block[]> {
  const share = (rate: number) => `${(rate * 100).toFixed(1)}%`;
  const sizes = SIZES.map((size) => `${size} documents`);
  const noGain = SIZES.map((size) => passRates(size, 0, TRIALS.noGain));
  const rules = [
    ["the mean went up", "mean"],
    ["a test by document", "byDocument"],
    ["the gate", "gate"],
  ] as const;
  return [
    { heading: `Changes with no true gain that pass, of ${TRIALS.noGain} simulated` },
    {
      header: ["rule", ...sizes],
      rows: rules.map(([name, key]) => [name, ...noGain.map((rates) => share(rates[key]))]),
    },
    { heading: `True gains that pass the gate, of ${TRIALS.gain} simulated` },
    {
      header: ["true gain", ...sizes],
      rows: GAINS.map((gain) => [
        `${Math.round(gain * 100)} points`,
        ...SIZES.map((size) => share(passRates(size, gain, TRIALS.gain).gate)),
      ]),
    },
  ];
}

import { seeded } from "../../../evaluators/statistics/random.ts";
import { ALPHA, permutationTest } from "../../../evaluators/statistics/statistics.ts";
import { movedByDocument } from "../../../evaluators/summary/by-document.ts";
import { pairDocuments, pairedBlocks } from "../../../evaluators/summary/comparison.ts";
import { scoreMeasure } from "../../../evaluators/summary/document-score.ts";
import type { Block } from "../../../harness/text/blocks.ts";
import { askAgain } from "../../../optimizer/gate/ask-again.ts";
import type { Sides } from "../../../optimizer/gate/guards.ts";
import { levelOfTry } from "../../../optimizer/gate/tries.ts";
import type { GateInput } from "../../../optimizer/gate/verdict.ts";
import { judge } from "../../../optimizer/gate/verdict.ts";
import type { Simulated } from "./world.ts";
import { FIELDS, rateOf, share, sidesOf, simulate } from "./world.ts";

const SIZES = [30, 100, 300];
const GAINS = [0.02, 0.05, 0.1];
const TRIALS = { noGain: 2000, gain: 500, season: 500 };
const CRITICAL = FIELDS.slice(1);

function verdictOn(test: Sides, rest: Partial<GateInput> = {}) {
  const plain = {
    score: "extraction",
    blocks: null,
    corrected: { before: [], after: [] },
    askedAgain: null,
    critical: [],
  };
  return judge({ ...plain, test, tries: 1, alpha: levelOfTry(1), oversized: null, memorised: null, ...rest });
}

/** The share of simulated changes that each rule lets through. */
export function passRates(size: number, gain: number, trials: number) {
  const random = seeded(size * 1000 + Math.round(gain * 100));
  const passed = { mean: 0, byDocument: 0, gate: 0 };
  for (let trial = 0; trial < trials; trial++) {
    const test = sidesOf(simulate(size, gain, random), 0, random);
    const { before, after, verdict } = verdictOn(test);
    if (after <= before) continue;
    passed.mean++;
    if (movedByDocument(pairDocuments(test.before, test.after), scoreMeasure("extraction"), "gain", ALPHA))
      passed.byDocument++;
    if (verdict === "improved") passed.gate++;
  }
  return { mean: passed.mean / trials, byDocument: passed.byDocument / trials, gate: passed.gate / trials };
}

interface Fall {
  /** The share of the right cells of one critical field that the change breaks for good, or makes the model slip on. */
  share: number;
  isLasting: boolean;
}

/** How often a gain of 5 points at 300 documents passes, all of it in one field, beside three critical ones. */
export async function criticalPassRate(noise: number, fall: Fall, trials: number): Promise<number> {
  const random = seeded(Math.round(noise * 1000 + fall.share * 10_000));
  let passed = 0;
  for (let trial = 0; trial < trials; trial++) {
    const spoiled = (documents: readonly Simulated[]) =>
      documents.map((one) => ({
        ...one,
        after: one.after.map((right, field) => right && !(field === 1 && random() < fall.share)),
      }));
    // A gain of 20 points in one field of four, which has room for it.
    const mended = simulate(300, 0, random).map((one) => ({
      ...one,
      after: one.before.map((right, field) => right || field === 0),
    }));
    const documents = fall.isLasting ? spoiled(mended) : mended;
    const run = (some: readonly Simulated[]) => sidesOf(fall.isLasting ? some : spoiled(some), noise, random);
    const test = run(documents);
    const { askedAgain } = await askAgain(test, CRITICAL, async (files) =>
      run(documents.filter(({ file }) => files.has(file))),
    );
    if (verdictOn(test, { critical: CRITICAL, askedAgain }).verdict === "improved") passed++;
  }
  return passed / trials;
}

/** Each week brings a new candidate with no true gain, which always spends a try, and five more test labels. */
export function falseSeasonRate(trials: number): number {
  const random = seeded(24);
  const weeks = Array.from({ length: 24 }, (_, week) => week + 1);
  const passes = (week: number) => {
    const test = sidesOf(simulate(100 + 5 * week, 0, random), 0, random);
    const alpha = levelOfTry(week);
    // Most are far from passing, which a few permutations show.
    const { gain } = permutationTest(
      pairedBlocks(pairDocuments(test.before, test.after), scoreMeasure("extraction")),
      500,
    );
    return gain <= 0.1 && verdictOn(test, { tries: week, alpha }).verdict === "improved";
  };
  return rateOf(trials, () => weeks.some(passes));
}

export async function verdictTables(): Promise<Block[]> {
  const sizes = SIZES.map((size) => `${size} documents`);
  const noGain = SIZES.map((size) => passRates(size, 0, TRIALS.noGain));
  const rules = [
    ["the mean went up", "mean"],
    ["a test by document", "byDocument"],
    ["the gate", "gate"],
  ] as const;
  const falls: [string, Fall][] = [
    ["is untouched", { share: 0, isLasting: true }],
    ["breaks in 1% of documents", { share: 0.01, isLasting: true }],
    ["breaks in 3%", { share: 0.03, isLasting: true }],
    ["slips at random in 3% more", { share: 0.03, isLasting: false }],
    ["slips at random in 10% more", { share: 0.1, isLasting: false }],
  ];
  const critical = [];
  for (const [name, fall] of falls)
    critical.push([
      name,
      share(await criticalPassRate(0.01, fall, TRIALS.gain)),
      share(await criticalPassRate(0.03, fall, TRIALS.gain)),
    ]);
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
    { heading: `A gain of 5 points that passes beside three critical fields, of ${TRIALS.gain} simulated` },
    { header: ["one critical field", "1% noise", "3% noise"], rows: critical },
    {
      paragraph: `Seasons of 24 weekly candidates with a false pull request, of ${TRIALS.season}: ${share(falseSeasonRate(TRIALS.season))}`,
    },
  ];
}

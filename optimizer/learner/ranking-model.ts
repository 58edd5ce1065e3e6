import { invert, listAt, type NumberLists } from "../../pipeline/engines/layout/features/number-lists.ts";
import type { Example } from "./examples.ts";
import { flatten } from "./flat-examples.ts";

/** For one example: how much of the probability lies with candidates that have a feature, among all and among the right ones. */
export interface Share {
  example: number;
  all: number;
  right: number;
}

/** A softmax over each example's candidates and "nothing", which scores 0. Features go by their numbers. */
export interface RankingModel {
  features: string[];
  /** The feature's number, if any candidate has it. */
  numberOf(feature: string): number | undefined;
  /** Adds to a feature's weight. */
  shift(feature: number, by: number): void;
  /** In each example where any candidate has the feature. */
  sharesOf(feature: number): Share[];
  /** Calls back with every feature's share in every example, leaving out candidates too unlikely to matter. */
  scan(visit: (feature: number, example: number, all: number, right: number) => void): void;
}

/** Wrong candidates get this head start, so that right ones must win clearly, as they then still do in a new layout. */
const MARGIN = 2;
const NEGLIGIBLE = 1e-3;
const SAMPLED = 7;

/** Shares summed by number, with a list of the numbers that have any. */
interface Tally {
  all: Float64Array;
  right: Float64Array;
  touched: Int32Array;
  count: number;
}

function emptyTally(size: number): Tally {
  return { all: new Float64Array(size), right: new Float64Array(size), touched: new Int32Array(size), count: 0 };
}

/** Adds the shares to every number in one list. */
function addShares(tally: Tally, { starts, items }: NumberLists, list: number, all: number, right: number): void {
  if (all === 0) return;
  for (let at = starts[list] as number; at < (starts[list + 1] as number); at++) {
    const item = items[at] as number;
    if (tally.all[item] === 0) tally.touched[tally.count++] = item;
    (tally.all[item] as number) += all;
    (tally.right[item] as number) += right;
  }
}

/** Visits each number that has a share, and leaves the tally empty. */
function drain(tally: Tally, visit: (item: number, all: number, right: number) => void): void {
  for (let at = 0; at < tally.count; at++) {
    const item = tally.touched[at] as number;
    visit(item, tally.all[item] as number, tally.right[item] as number);
    tally.all[item] = tally.right[item] = 0;
  }
  tally.count = 0;
}

export function rankingModel(examples: readonly Example[]): RankingModel {
  const { numbers, featuresOfSet, setsOfCandidate, exampleOf, isRight, firstCandidates } = flatten(examples);
  const setsWith = invert(featuresOfSet, numbers.size);
  const candidatesWith = invert(setsOfCandidate, featuresOfSet.count);
  const odds = Float64Array.from(isRight, (right) => (right ? 1 : Math.exp(MARGIN)));
  const [allOdds, rightOdds] = [new Float64Array(examples.length), new Float64Array(examples.length)];
  const wantsNothing = examples.map(({ right }) => !right.includes(true));
  const total = (example: number) => {
    let [all, right] = [1, wantsNothing[example] ? 1 : 0];
    for (
      let candidate = firstCandidates[example] as number;
      candidate < (firstCandidates[example + 1] as number);
      candidate++
    ) {
      all += odds[candidate] as number;
      if (isRight[candidate]) right += odds[candidate] as number;
    }
    allOdds[example] = all;
    rightOdds[example] = right;
  };
  for (const example of examples.keys()) total(example);

  const holders = new Map<number, Int32Array>();
  const holdersOf = (feature: number) => {
    let found = holders.get(feature);
    if (!found) {
      const list: number[] = [];
      for (const set of listAt(setsWith, feature))
        for (const candidate of listAt(candidatesWith, set)) list.push(candidate);
      found = Int32Array.from(list).sort();
      holders.set(feature, found);
    }
    return found;
  };
  /** Multiplies the odds of a feature's candidates, and sums them by example as they were before. */
  const sums = (feature: number, factor: number) => {
    const [found, sums] = [holdersOf(feature), [] as Share[]];
    for (let index = 0; index < found.length; ) {
      const example = exampleOf[found[index] as number] as number;
      const end = firstCandidates[example + 1] as number;
      let [all, right] = [0, 0];
      for (; index < found.length && (found[index] as number) < end; index++) {
        const candidate = found[index] as number;
        const before = odds[candidate] as number;
        all += before;
        if (isRight[candidate]) right += before;
        odds[candidate] = before * factor;
      }
      sums.push({ example, all, right });
    }
    return sums;
  };

  const [bySet, byFeature] = [emptyTally(featuresOfSet.count), emptyTally(numbers.size)];
  const tallySets = (example: number) => {
    const [all, right] = [allOdds[example] as number, rightOdds[example] as number];
    const least = NEGLIGIBLE * all;
    for (
      let candidate = firstCandidates[example] as number;
      candidate < (firstCandidates[example + 1] as number);
      candidate++
    ) {
      const own = odds[candidate] as number;
      if (own >= least || isRight[candidate])
        addShares(bySet, setsOfCandidate, candidate, own / all, isRight[candidate] ? own / right : 0);
      // While nothing is known every candidate is unlikely, and a sample of them stands for the rest.
      else if (own >= least / SAMPLED / SAMPLED && candidate % SAMPLED === 0)
        addShares(bySet, setsOfCandidate, candidate, (SAMPLED * own) / all, 0);
    }
  };

  return {
    features: [...numbers.keys()],
    numberOf: (feature) => numbers.get(feature),
    sharesOf: (feature) =>
      sums(feature, 1).map(({ example, all, right }) => ({
        example,
        all: all / (allOdds[example] as number),
        right: right / (rightOdds[example] as number),
      })),
    shift(feature, by) {
      for (const { example, all, right } of sums(feature, Math.exp(by))) {
        allOdds[example] = (allOdds[example] as number) + all * Math.expm1(by);
        rightOdds[example] = (rightOdds[example] as number) + right * Math.expm1(by);
        // Taking most of a sum away leaves little but its rounding error.
        if (by < -2) total(example);
      }
    },
    scan(visit) {
      for (let example = 0; example < examples.length; example++) {
        total(example);
        tallySets(example);
        // Candidates share most of their feature sets, so each feature set's features are gone through once.
        drain(bySet, (set, all, right) => addShares(byFeature, featuresOfSet, set, all, right));
        drain(byFeature, (feature, all, right) => visit(feature, example, Math.min(1, all), right));
      }
    },
  };
}

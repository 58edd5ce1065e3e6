import { invert, listAt } from "../../pipeline/layout/number-lists.ts";
import type { Example } from "./examples.ts";
import { flatten } from "./flat-examples.ts";

/** For one example: how much of the probability lies with candidates that have a statement, among all and among the right ones. */
export interface Share {
  example: number;
  all: number;
  right: number;
}

/** A softmax over each example's candidates and "nothing", which scores 0. Statements go by their numbers. */
export interface RankingModel {
  statements: string[];
  /** The statement's number, if any candidate has it. */
  numberOf(statement: string): number | undefined;
  /** Adds to a statement's weight. */
  shift(statement: number, by: number): void;
  /** In each example where any candidate has the statement. */
  sharesOf(statement: number): Share[];
  /** Calls back with every statement's share in every example, leaving out candidates too unlikely to matter. */
  scan(visit: (statement: number, example: number, all: number, right: number) => void): void;
}

const NEGLIGIBLE = 1e-3;
const SAMPLED = 7;

export function rankingModel(examples: readonly Example[]): RankingModel {
  const { numbers, factsOfBundle, bundlesOfCandidate, exampleOf, isRight, firstCandidates } = flatten(examples);
  const bundlesWith = invert(factsOfBundle, numbers.size);
  const candidatesWith = invert(bundlesOfCandidate, factsOfBundle.count);
  const odds = new Float64Array(exampleOf.length).fill(1);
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
  const holdersOf = (statement: number) => {
    let found = holders.get(statement);
    if (!found) {
      const list: number[] = [];
      for (const bundle of listAt(bundlesWith, statement))
        for (const candidate of listAt(candidatesWith, bundle)) list.push(candidate);
      found = Int32Array.from(list).sort();
      holders.set(statement, found);
    }
    return found;
  };
  /** Multiplies the odds of a statement's candidates, and sums them by example as they were before. */
  const sums = (statement: number, factor: number) => {
    const [found, sums] = [holdersOf(statement), [] as Share[]];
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

  return {
    statements: [...numbers.keys()],
    numberOf: (statement) => numbers.get(statement),
    sharesOf: (statement) =>
      sums(statement, 1).map(({ example, all, right }) => ({
        example,
        all: all / (allOdds[example] as number),
        right: right / (rightOdds[example] as number),
      })),
    shift(statement, by) {
      for (const { example, all, right } of sums(statement, Math.exp(by))) {
        allOdds[example] = (allOdds[example] as number) + all * Math.expm1(by);
        rightOdds[example] = (rightOdds[example] as number) + right * Math.expm1(by);
        // Taking most of a sum away leaves little but its rounding error.
        if (by < -2) total(example);
      }
    },
    scan(visit) {
      const [all, right] = [new Float64Array(numbers.size), new Float64Array(numbers.size)];
      const { starts, items } = factsOfBundle;
      for (let example = 0; example < examples.length; example++) {
        total(example);
        const touched: number[] = [];
        const least = NEGLIGIBLE * (allOdds[example] as number);
        for (
          let candidate = firstCandidates[example] as number;
          candidate < (firstCandidates[example + 1] as number);
          candidate++
        ) {
          const own = odds[candidate] as number;
          // While nothing is known every candidate is unlikely, and a sample of them stands for the rest.
          const standsFor =
            own >= least || isRight[candidate]
              ? 1
              : own >= least / SAMPLED / SAMPLED && candidate % SAMPLED === 0
                ? SAMPLED
                : 0;
          if (!standsFor) continue;
          const share = (standsFor * own) / (allOdds[example] as number);
          const rightShare = isRight[candidate] ? own / (rightOdds[example] as number) : 0;
          for (const bundle of listAt(bundlesOfCandidate, candidate)) {
            for (let index = starts[bundle] as number; index < (starts[bundle + 1] as number); index++) {
              const statement = items[index] as number;
              if (all[statement] === 0) touched.push(statement);
              all[statement] = (all[statement] as number) + share;
              right[statement] = (right[statement] as number) + rightShare;
            }
          }
        }
        for (const statement of touched) {
          visit(statement, example, Math.min(1, all[statement] as number), right[statement] as number);
          all[statement] = right[statement] = 0;
        }
      }
    },
  };
}

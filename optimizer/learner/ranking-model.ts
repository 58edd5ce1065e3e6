import type { Example } from "./examples.ts";

/** For one example: how much of the probability lies with candidates that have a statement, among all and among the right ones. */
export interface Share {
  example: number;
  all: number;
  right: number;
}

/**
 * A softmax over each example's candidates and "nothing", which scores 0. Statements are numbered, and everything
 * is kept in flat arrays: a text field can have a million candidates.
 */
export interface RankingModel {
  statements: string[];
  /** The statement's number, if any candidate has it. */
  numberOf(statement: string): number | undefined;
  /** Adds to a statement's weight. */
  shift(statement: number, by: number): void;
  sharesOf(statement: number): Share[];
  /** Calls back with every statement's share in every example, leaving out candidates too unlikely to matter. */
  scan(visit: (statement: number, example: number, all: number, right: number) => void): void;
  /** The examples in which any candidate has the statement. */
  examplesWith(statement: number): number[];
}

const NEGLIGIBLE = 2e-4;

export function rankingModel(examples: readonly Example[]): RankingModel {
  const numbers = new Map<string, number>();
  const bundleNumbers = new Map<string[], number>();
  const bundles: Int32Array[] = [];
  const count = examples.reduce((sum, example) => sum + example.candidates.length, 0);
  const width = examples[0]?.candidates[0]?.facts.length ?? 0;
  const bundlesOf = new Int32Array(count * width);
  const exampleOf = new Int32Array(count);
  const isRight = new Uint8Array(count);
  const starts = [0];
  examples.forEach(({ candidates, right }, example) => {
    let candidate = starts[example] ?? 0;
    for (const [index, { facts }] of candidates.entries()) {
      facts.forEach((bundle, place) => {
        let number = bundleNumbers.get(bundle);
        if (number === undefined) {
          number =
            bundles.push(
              Int32Array.from(bundle, (fact) => numbers.get(fact) ?? numbers.set(fact, numbers.size).size - 1),
            ) - 1;
          bundleNumbers.set(bundle, number);
        }
        bundlesOf[candidate * width + place] = number;
      });
      exampleOf[candidate] = example;
      isRight[candidate++] = right[index] ? 1 : 0;
    }
    starts.push(candidate);
  });

  const odds = new Float64Array(count).fill(1);
  const [allOdds, rightOdds] = [new Float64Array(examples.length), new Float64Array(examples.length)];
  const wantsNothing = examples.map(({ right }) => !right.includes(true));
  const total = (example: number) => {
    let [all, right] = [1, wantsNothing[example] ? 1 : 0];
    for (let candidate = starts[example] as number; candidate < (starts[example + 1] as number); candidate++) {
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
      const has = Uint8Array.from(bundles, (bundle) => (bundle.includes(statement) ? 1 : 0));
      const list: number[] = [];
      for (let index = 0; index < bundlesOf.length; index++)
        if (has[bundlesOf[index] as number]) list.push(Math.floor(index / width));
      found = Int32Array.from(list);
      holders.set(statement, found);
    }
    return found;
  };
  const sharesOf = (statement: number) => {
    const shares: Share[] = [];
    let share: Share | undefined;
    for (const candidate of holdersOf(statement)) {
      const example = exampleOf[candidate] as number;
      if (share?.example !== example) {
        share = { example, all: 0, right: 0 };
        shares.push(share);
      }
      share.all += (odds[candidate] as number) / (allOdds[example] as number);
      if (isRight[candidate]) share.right += (odds[candidate] as number) / (rightOdds[example] as number);
    }
    return shares;
  };

  return {
    statements: [...numbers.keys()],
    numberOf: (statement) => numbers.get(statement),
    sharesOf,
    examplesWith: (statement) => sharesOf(statement).map(({ example }) => example),
    shift(statement, by) {
      const factor = Math.exp(by);
      const stale = new Set<number>();
      for (const candidate of holdersOf(statement)) {
        const [example, change] = [exampleOf[candidate] as number, (odds[candidate] as number) * (factor - 1)];
        odds[candidate] = (odds[candidate] as number) * factor;
        allOdds[example] = (allOdds[example] as number) + change;
        if (isRight[candidate]) rightOdds[example] = (rightOdds[example] as number) + change;
        if (by < -2) stale.add(example);
      }
      // Taking most of a sum away leaves little but its rounding error.
      stale.forEach(total);
    },
    scan(visit) {
      const [all, right] = [new Float64Array(numbers.size), new Float64Array(numbers.size)];
      for (let example = 0; example < examples.length; example++) {
        total(example);
        const touched: number[] = [];
        for (let candidate = starts[example] as number; candidate < (starts[example + 1] as number); candidate++) {
          const share = (odds[candidate] as number) / (allOdds[example] as number);
          if (share < NEGLIGIBLE && !isRight[candidate]) continue;
          const rightShare = isRight[candidate] ? (odds[candidate] as number) / (rightOdds[example] as number) : 0;
          for (let place = 0; place < width; place++) {
            for (const statement of bundles[bundlesOf[candidate * width + place] as number] as Int32Array) {
              if (all[statement] === 0) touched.push(statement);
              all[statement] = (all[statement] as number) + share;
              right[statement] = (right[statement] as number) + rightShare;
            }
          }
        }
        for (const statement of touched) {
          visit(statement, example, all[statement] as number, right[statement] as number);
          all[statement] = right[statement] = 0;
        }
      }
    },
  };
}

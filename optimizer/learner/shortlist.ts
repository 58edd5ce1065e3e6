import type { Example } from "./examples.ts";
import type { RankingModel, Share } from "./ranking-model.ts";

const SHORTLIST = 40;
const LEAST_SLOPE = 0.05;
/** A visit is noted as its statement, its example and its two shares. */
const WIDTH = 4;

/**
 * Gives the function that finds the statements whose weights promise most as the model now stands, each with its
 * shares. It runs for every cue that is chosen, over a hundred thousand statements, so its arrays are used again.
 */
export function shortlister(model: RankingModel, examples: readonly Example[], shrinkage: number) {
  const [slopes, curves] = [new Float64Array(model.statements.length), new Float64Array(model.statements.length)];
  const isListed = new Uint8Array(model.statements.length);
  const weights = Float64Array.from(examples, ({ weight }) => weight);
  let visits = new Float64Array(1024 * WIDTH);
  let filled = 0;
  const note = (statement: number, example: number, all: number, right: number) => {
    const weight = weights[example] as number;
    (slopes[statement] as number) += weight * (right - all);
    (curves[statement] as number) += weight * all * (1 - all);
    if (filled === visits.length) {
      const earlier = visits;
      visits = new Float64Array(2 * filled);
      visits.set(earlier);
    }
    visits[filled++] = statement;
    visits[filled++] = example;
    visits[filled++] = all;
    visits[filled++] = right;
  };

  return (isOpen: (statement: number) => boolean): Map<number, Share[]> => {
    for (const array of [slopes, curves, isListed]) array.fill(0);
    filled = 0;
    model.scan(note);
    const promising: { statement: number; promise: number }[] = [];
    for (let statement = 0; statement < slopes.length; statement++) {
      const slope = Math.abs(slopes[statement] as number);
      if (slope > LEAST_SLOPE)
        promising.push({ statement, promise: slope ** 2 / ((curves[statement] as number) + slope / 2 + shrinkage) });
    }
    const shortlist = new Map<number, Share[]>();
    for (const { statement } of promising.sort((a, b) => b.promise - a.promise)) {
      if (shortlist.size >= SHORTLIST) break;
      if (!isOpen(statement)) continue;
      shortlist.set(statement, []);
      isListed[statement] = 1;
    }
    for (let at = 0; at < filled; at += WIDTH) {
      if (!isListed[visits[at] as number]) continue;
      const [statement = 0, example = 0, all = 0, right = 0] = visits.subarray(at, at + WIDTH);
      shortlist.get(statement)?.push({ example, all, right });
    }
    return shortlist;
  };
}

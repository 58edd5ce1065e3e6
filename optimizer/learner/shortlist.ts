import type { Example } from "./examples.ts";
import type { RankingModel, Share } from "./ranking-model.ts";

const SHORTLIST = 40;
const LEAST_SLOPE = 0.05;
/** A visit is noted as its feature, its example and its two shares. */
const WIDTH = 4;

/**
 * Gives the function that finds the features whose weights promise most as the model now stands, each with its
 * shares. It runs for every cue that is chosen, over a hundred thousand features, so its arrays are used again.
 */
export function shortlister(model: RankingModel, examples: readonly Example[], shrinkage: number) {
  const [slopes, curves] = [new Float64Array(model.features.length), new Float64Array(model.features.length)];
  const isListed = new Uint8Array(model.features.length);
  const weights = Float64Array.from(examples, ({ weight }) => weight);
  let visits = new Float64Array(1024 * WIDTH);
  let filled = 0;
  const note = (feature: number, example: number, all: number, right: number) => {
    const weight = weights[example] as number;
    (slopes[feature] as number) += weight * (right - all);
    (curves[feature] as number) += weight * all * (1 - all);
    if (filled === visits.length) {
      const earlier = visits;
      visits = new Float64Array(2 * filled);
      visits.set(earlier);
    }
    visits[filled++] = feature;
    visits[filled++] = example;
    visits[filled++] = all;
    visits[filled++] = right;
  };

  return (isOpen: (feature: number) => boolean): Map<number, Share[]> => {
    for (const array of [slopes, curves, isListed]) array.fill(0);
    filled = 0;
    model.scan(note);
    const promising: { feature: number; promise: number }[] = [];
    for (let feature = 0; feature < slopes.length; feature++) {
      const slope = Math.abs(slopes[feature] as number);
      if (slope > LEAST_SLOPE)
        promising.push({ feature, promise: slope ** 2 / ((curves[feature] as number) + slope / 2 + shrinkage) });
    }
    const shortlist = new Map<number, Share[]>();
    for (const { feature } of promising.sort((a, b) => b.promise - a.promise)) {
      if (shortlist.size >= SHORTLIST) break;
      if (!isOpen(feature)) continue;
      shortlist.set(feature, []);
      isListed[feature] = 1;
    }
    for (let at = 0; at < filled; at += WIDTH) {
      if (!isListed[visits[at] as number]) continue;
      const [feature = 0, example = 0, all = 0, right = 0] = visits.subarray(at, at + WIDTH);
      shortlist.get(feature)?.push({ example, all, right });
    }
    return shortlist;
  };
}

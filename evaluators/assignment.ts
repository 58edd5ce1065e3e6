import { munkres } from "munkres";
import { groupBy } from "../pipeline/values/group-by.ts";

export type Pairing = [left: number, right: number][];

/** Pairs as many rows as there are on the shorter side, so that the worths add up to the most. Ties keep the order. */
export function assign(left: number, right: number, worth: (left: number, right: number) => number): Pairing {
  if (!left || !right) return [];
  if (left === 1 && right === 1) return [[0, 0]];
  // Too small to outweigh any real difference in worth, even summed over all pairs.
  const nudge = 1e-7 / Math.max(left, right) ** 2;
  const costs = Array.from({ length: left }, (_, a) =>
    Float64Array.from({ length: right }, (_, b) => nudge * Math.abs(a - b) - worth(a, b)),
  );
  return munkres(costs).sort((a, b) => a[0] - b[0]);
}

/**
 * As `assign`, but rows with equal signatures pair up first, which spares most of the work in a long list.
 * That loses nothing where worth counts equal cells; give a null signature to a row for which it might.
 */
export function assignRows<T>(
  left: readonly T[],
  right: readonly T[],
  signature: (row: T) => string | null,
  worth: (left: T, right: T) => number,
): Pairing {
  const waiting = groupBy(right.keys(), (index) => signature(right[index] as T));
  const pairs: Pairing = [];
  const restLeft = [...left.keys()].filter((index) => {
    const key = signature(left[index] as T);
    const twin = key === null ? undefined : waiting.get(key)?.shift();
    if (twin !== undefined) pairs.push([index, twin]);
    return twin === undefined;
  });
  const restRight = [...waiting.values()].flat().sort((a, b) => a - b);
  const [lefts, rights] = [restLeft.map((index) => left[index] as T), restRight.map((index) => right[index] as T)];
  for (const [a, b] of assign(lefts.length, rights.length, (a, b) => worth(lefts[a] as T, rights[b] as T))) {
    pairs.push([restLeft[a] as number, restRight[b] as number]);
  }
  return pairs.sort((a, b) => a[0] - b[0]);
}

/** How many items two lists have in common, counting repeats. */
export function sharedCount(a: readonly string[], b: readonly string[]): number {
  const left = groupBy(a, (item) => item);
  return b.filter((item) => left.get(item)?.pop() !== undefined).length;
}

import { munkres } from "munkres";
import { groupBy } from "../../pipeline/base/group-by.ts";

export type Pairing = [left: number, right: number][];

type Worth = (left: number, right: number) => number;

/** The table of costs takes 8 bytes a pair, so this is 200 MB. */
const MAX_PAIRS = 5000 ** 2;

/** Pairs as many rows as there are on the shorter side, so that the worths add up to the most. Ties keep the order. */
export function assign(left: number, right: number, worth: Worth): Pairing {
  if (!left || !right) return [];
  if (left === 1 && right === 1) return [[0, 0]];
  // Too small to outweigh any real difference in worth, even summed over all pairs.
  const nudge = 1e-7 / Math.max(left, right) ** 2;
  const cost: Worth = (a, b) => nudge * Math.abs(a - b) - worth(a, b);
  if (left === 1 || right === 1 || left * right > MAX_PAIRS) return assignInTurn(left, right, cost);
  const costs = Array.from({ length: left }, (_, a) => {
    const row = new Float64Array(right);
    for (let b = 0; b < right; b++) row[b] = cost(a, b);
    return row;
  });
  return munkres(costs).sort((a, b) => a[0] - b[0]);
}

/** Each row of the shorter side takes its best free partner. That is optimal unless two rows want the same one. */
function assignInTurn(left: number, right: number, cost: Worth): Pairing {
  if (left > right) {
    const mirrored = assignInTurn(right, left, (b, a) => cost(a, b));
    return mirrored.map(([b, a]): Pairing[number] => [a, b]).sort((a, b) => a[0] - b[0]);
  }
  const taken = new Uint8Array(right);
  return Array.from({ length: left }, (_, a) => {
    let [best, lowest] = [0, Number.POSITIVE_INFINITY];
    for (let b = 0; b < right; b++) {
      const price = taken[b] ? lowest : cost(a, b);
      if (price < lowest) [best, lowest] = [b, price];
    }
    taken[best] = 1;
    return [a, best];
  });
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

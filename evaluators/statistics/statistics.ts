import { type Random, seeded } from "./random.ts";

/** A score as a numerator and a denominator. Documents and groups pool by adding both. */
export type Fraction = [part: number, whole: number];

/** One group's score under two sets of prompts. */
export interface Paired {
  before: Fraction;
  after: Fraction;
}

export type Interval = [low: number, high: number];

export const ALPHA = 0.05;

const RESAMPLES = 1000;
const PERMUTATIONS = 20_000;
const MOST_BLOCKS = 300;
const EXACT_UP_TO = 14;
/** One random number has this many bits, each of which flips a group. */
const BITS = 24;
const EPSILON = 1e-12;

export function addTo(total: Fraction, fraction: Fraction): void {
  total[0] += fraction[0];
  total[1] += fraction[1];
}

export function pool(fractions: Iterable<Fraction>): Fraction {
  const total: Fraction = [0, 0];
  for (const fraction of fractions) addTo(total, fraction);
  return total;
}

function quotient(part: number, whole: number): number {
  return whole ? part / whole : 0;
}

export function ratio(fraction: Fraction): number {
  return quotient(fraction[0], fraction[1]);
}

function gainOf(groups: readonly Paired[]): number {
  return ratio(pool(groups.map(({ after }) => after))) - ratio(pool(groups.map(({ before }) => before)));
}

function differs({ before, after }: Paired): boolean {
  return Math.abs(before[0] - after[0]) > EPSILON || Math.abs(before[1] - after[1]) > EPSILON;
}

/**
 * Deals very many groups into a few hundred blocks. A block is as independent of the others as a group is, so tests and
 * intervals over blocks hold just as well, and their cost stops growing.
 */
export function inBlocks<T>(groups: readonly T[]): T[][] {
  const blocks: T[][] = Array.from({ length: Math.min(groups.length, MOST_BLOCKS) }, () => []);
  for (const [index, group] of groups.entries()) blocks[index % MOST_BLOCKS]?.push(group);
  return blocks;
}

/** `flat` has four numbers for each group: its fraction before, and after. */
function resampledGain(flat: Float64Array, random: Random): number {
  const count = flat.length / 4;
  let [partBefore, wholeBefore, partAfter, wholeAfter] = [0, 0, 0, 0];
  for (let draw = 0; draw < count; draw++) {
    const at = 4 * Math.floor(random() * count);
    partBefore += flat[at] as number;
    wholeBefore += flat[at + 1] as number;
    partAfter += flat[at + 2] as number;
    wholeAfter += flat[at + 3] as number;
  }
  return quotient(partAfter, wholeAfter) - quotient(partBefore, wholeBefore);
}

/** A 95% interval for the gain, from resampling whole groups. Null with fewer than two. */
export function gainInterval(groups: readonly Paired[]): Interval | null {
  if (groups.length < 2) return null;
  const alike = (side: keyof Paired) =>
    groups.every((group) => Math.abs(ratio(group[side]) - ratio(groups[0]?.[side] ?? [0, 0])) < EPSILON);
  if (!groups.some(differs) || (alike("before") && alike("after"))) return [gainOf(groups), gainOf(groups)];
  const random = seeded(1);
  const flat = Float64Array.from(groups.flatMap(({ before, after }) => [...before, ...after]));
  const gains = Float64Array.from({ length: RESAMPLES }, () => resampledGain(flat, random)).sort();
  return [gains[Math.floor(RESAMPLES * 0.025)] ?? 0, gains[Math.ceil(RESAMPLES * 0.975) - 1] ?? 0];
}

export function scoreInterval(groups: readonly Fraction[]): Interval | null {
  return gainInterval(inBlocks(groups).map((block) => ({ before: [0, 0], after: pool(block) })));
}

/**
 * A paired permutation test that swaps before and after for whole groups, since one vendor's documents rise and
 * fall together. Gives the one-sided p for a gain, and for a loss.
 */
export function permutationTest(
  groups: readonly Paired[],
  permutations = PERMUTATIONS,
): { gain: number; loss: number } {
  const changed = groups
    .filter(differs)
    .map(({ before, after }): Fraction => [after[0] - before[0], after[1] - before[1]]);
  const [before, after] = [pool(groups.map((group) => group.before)), pool(groups.map((group) => group.after))];
  const observed = ratio(after) - ratio(before);
  const exact = changed.length <= EXACT_UP_TO;
  const rounds = exact ? 2 ** changed.length : permutations;
  const random = seeded(1);
  // A sampled test counts the observed arrangement too, or its p could be 0.
  let [atLeast, atMost] = exact ? [0, 0] : [1, 1];
  for (let round = 0; round < rounds; round++) {
    let part = 0;
    let whole = 0;
    let flips = round;
    for (let index = 0; index < changed.length; index++, flips >>= 1) {
      if (!exact && index % BITS === 0) flips = Math.floor(random() * 2 ** BITS);
      const change = changed[index] as Fraction;
      part += (flips & 1) * change[0];
      whole += (flips & 1) * change[1];
    }
    const gain = quotient(after[0] - part, after[1] - whole) - quotient(before[0] + part, before[1] + whole);
    if (gain >= observed - EPSILON) atLeast++;
    if (gain <= observed + EPSILON) atMost++;
  }
  const total = exact ? rounds : rounds + 1;
  return { gain: atLeast / total, loss: atMost / total };
}

/** With fewer groups than this, even a gain in every one of them cannot reach the level. */
export function fewestGroups(alpha: number): number {
  return Math.ceil(Math.log2(1 / alpha));
}

/** About how many groups would prove a gain like this one four times in five, if it is real. */
export function groupsToProve(groups: readonly Paired[], alpha: number): number {
  const changes = groups.map(({ before, after }) => (ratio(after) - ratio(before)) * (before[1] + after[1]));
  const z = changes.reduce((sum, change) => sum + change, 0) / Math.hypot(...changes);
  // Hastings' approximation of the normal quantile, and 0.84 for the power.
  const t = Math.sqrt(-2 * Math.log(alpha));
  const needed = t - (2.30753 + 0.27061 * t) / (1 + 0.99229 * t + 0.04481 * t * t) + 0.84;
  return z > 0 ? Math.max(groups.length + 1, Math.ceil(groups.length * (needed / z) ** 2)) : Infinity;
}

import type { Fraction, Paired } from "./statistics.ts";
import { permutationTest, pool, ratio } from "./statistics.ts";

/** The normal distribution's upper tail, by Abramowitz and Stegun's formula 26.2.17. */
function upperTail(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153].reduce(
    (sum, term) => (sum + term) * t,
    0,
  );
  const tail = (Math.exp(-(z ** 2) / 2) / Math.sqrt(2 * Math.PI)) * series;
  return z >= 0 ? tail : 1 - tail;
}

/**
 * A score test. Its variance is what a loss of the whole margin would have, where the part of that loss which the sample
 * lacks comes as units that fail outright. So a few units that all tie prove nothing.
 */
function rareLossTest(units: readonly Paired[], margin: number): number {
  const size = ({ before, after }: Paired) => before[1] + after[1];
  const total = units.reduce((sum, unit) => sum + size(unit), 0);
  const sum = (term: (weight: number, gain: number) => number) =>
    units.reduce((all, unit) => all + term(size(unit) / total, scoreOf(unit.after) - scoreOf(unit.before)), 0);
  const lead = ratio(pool(units.map(({ after }) => after))) - ratio(pool(units.map(({ before }) => before))) + margin;
  if (!total || lead <= 0) return 1;
  return upperTail(lead / Math.sqrt(sum((weight, gain) => weight ** 2 * (gain ** 2 + lead))));
}

/** A side with no cell at all made no mistake. */
const scoreOf = (fraction: Fraction) => (fraction[1] ? ratio(fraction) : 1);

/**
 * The one-sided p for "after is lower than before by less than the margin". Two tests must agree: one swaps whole groups,
 * and the other allows for a loss so rare that the sample may have missed it, among `units` that can fail on their own.
 */
export function nonInferiority(groups: readonly Paired[], units: readonly Paired[], margin: number): number {
  const shifted = groups.map(
    ({ before, after: [part, whole] }): Paired => ({ before, after: [part + margin * whole, whole] }),
  );
  return Math.max(permutationTest(shifted).gain, rareLossTest(units, margin));
}

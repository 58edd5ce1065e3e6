import { useEffect, useMemo, useState } from "preact/hooks";
import { type Change, changeIn, type DocumentPair } from "../../../evaluators/comparison.ts";
import { fieldMeasure, type Measure, scoreMeasure } from "../../../evaluators/document-score.ts";
import { type Fraction, ratio } from "../../../evaluators/statistics.ts";

/** A score's or a field's change. Its interval and its test come a moment after its figures. */
export interface Movement {
  name: string;
  before: number;
  after: number;
  tested: Change | undefined;
}

interface Estimate extends Omit<Movement, "tested"> {
  measure: Measure;
}

/** The longest that testing keeps the page from drawing, unless one test alone takes longer. */
const SLICE_MS = 40;

function estimate(pairs: readonly DocumentPair[], name: string, measure: Measure) {
  const total = (side: 0 | 1) => {
    const sum: Fraction = [0, 0];
    for (const pair of pairs) {
      const fraction = measure(pair[side]);
      sum[0] += fraction?.[0] ?? 0;
      sum[1] += fraction?.[1] ?? 0;
    }
    return sum;
  };
  const totals = [total(0), total(1)];
  // As in the gate, a field with no cell on one side made no mistake there.
  const [before = 1, after = 1] = totals.map((sum) => (sum[1] ? ratio(sum) : 1));
  return { name, measure, before, after, sides: totals.filter((sum) => sum[1]).length };
}

/**
 * The changes that `pawl compare` gives. Resampling 10,000 groups for each of twenty fields takes seconds, so the
 * figures are shown first, and the tests are run one after another between frames.
 */
export function useChanges(pairs: readonly DocumentPair[], scoreNames: string[], fieldNames: string[]) {
  const { scores, fields } = useMemo(
    () => ({
      scores: scoreNames.map((name) => estimate(pairs, name, scoreMeasure(name))).filter(({ sides }) => sides === 2),
      fields: fieldNames
        .map((name) => estimate(pairs, name, fieldMeasure(name)))
        .filter(({ sides }) => sides > 0)
        .sort((a, b) => b.after - b.before - (a.after - a.before)),
    }),
    [pairs],
  );
  const [tests, setTests] = useState(new Map<Estimate, Change | null>());
  useEffect(() => {
    const waiting = [...scores, ...fields];
    const done = new Map<Estimate, Change | null>();
    const work = () => {
      const until = performance.now() + SLICE_MS;
      for (let next = waiting.shift(); next; next = performance.now() < until ? waiting.shift() : undefined)
        done.set(next, changeIn(pairs, next.measure));
      setTests(new Map(done));
      if (waiting.length) timer = setTimeout(work, 10);
    };
    let timer = setTimeout(work);
    return () => clearTimeout(timer);
  }, [scores, fields]);
  const withTest = (one: Estimate): Movement => ({ ...one, tested: tests.get(one) ?? undefined });
  return { scores: scores.map(withTest), fields: fields.map(withTest) };
}

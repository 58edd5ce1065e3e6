import { useEffect, useMemo, useState } from "preact/hooks";
import { pool, ratio } from "../../../evaluators/statistics/statistics.ts";
import { type Change, changeIn, type DocumentPair } from "../../../evaluators/summary/comparison.ts";
import { fieldMeasure, type Measure, scoreMeasure } from "../../../evaluators/summary/document-score.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { own } from "../../../pipeline/base/own.ts";
import { scoreNames } from "../base/format.ts";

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
const SLICE_MS = 80;
/** A large comparison gets a coarser p than `pawl compare` gives, which is still fine enough for the 0.05 level. */
const [MANY_DOCUMENTS, FEWER_PERMUTATIONS] = [1000, 2000];

function estimator(pairs: readonly DocumentPair[], runs: [Run, Run]) {
  const figureOf = (side: 0 | 1, measure: Measure, stored: (summary: Run["summary"]) => number | null | undefined) => {
    const { summary } = runs[side];
    // Where all of a run's documents are compared, its summary has the figure already.
    if (summary.documents === pairs.length) return stored(summary) ?? null;
    const total = pool(pairs.map((pair) => measure(pair[side]) ?? [0, 0]));
    return total[1] ? ratio(total) : null;
  };
  return (name: string, measure: Measure, stored: Parameters<typeof figureOf>[2]) => {
    const [before, after] = [figureOf(0, measure, stored), figureOf(1, measure, stored)];
    const sides = Number(before !== null) + Number(after !== null);
    // As in the gate, a field with no cell on one side made no mistake there.
    return { name, measure, before: before ?? 1, after: after ?? 1, sides };
  };
}

/** The changes that `pawl compare` gives. The figures are shown first, and the tests are run between frames. */
export function useChanges(pairs: readonly DocumentPair[], runs: [Run, Run]) {
  const { scores, fields } = useMemo(() => {
    const estimate = estimator(pairs, runs);
    const fieldNames = new Set(runs.toReversed().flatMap(({ summary }) => Object.keys(summary.fields)));
    return {
      scores: scoreNames(runs[1])
        .map((name) => estimate(name, scoreMeasure(name), (summary) => own(summary.scores, name)))
        .filter(({ sides }) => sides === 2),
      fields: [...fieldNames]
        .map((name) => estimate(name, fieldMeasure(name), (summary) => own(summary.fields, name)?.f1))
        .filter(({ sides }) => sides > 0)
        .sort((a, b) => b.after - b.before - (a.after - a.before)),
    };
  }, [pairs]);
  const [tests, setTests] = useState(new Map<Estimate, Change | null>());
  useEffect(() => {
    const waiting = [...scores, ...fields];
    const done = new Map<Estimate, Change | null>();
    const work = () => {
      const until = performance.now() + SLICE_MS;
      for (let next = waiting.shift(); next; next = performance.now() < until ? waiting.shift() : undefined)
        done.set(next, changeIn(pairs, next.measure, pairs.length > MANY_DOCUMENTS ? FEWER_PERMUTATIONS : undefined));
      setTests(new Map(done));
      if (waiting.length) timer = setTimeout(work);
    };
    let timer = setTimeout(work, SLICE_MS);
    return () => clearTimeout(timer);
  }, [scores, fields]);
  const withTest = (one: Estimate): Movement => ({ ...one, tested: tests.get(one) ?? undefined });
  return { scores: scores.map(withTest), fields: fields.map(withTest) };
}

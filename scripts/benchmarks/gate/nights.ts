import type { Random } from "../../../evaluators/statistics/random.ts";
import { seeded, shuffled } from "../../../evaluators/statistics/random.ts";
import { pool, ratio } from "../../../evaluators/statistics/statistics.ts";
import type { DocumentPair } from "../../../evaluators/summary/comparison.ts";
import { pairDocuments } from "../../../evaluators/summary/comparison.ts";
import type { DocumentScore, Measure } from "../../../evaluators/summary/document-score.ts";
import { fieldMeasure, scoreMeasure } from "../../../evaluators/summary/document-score.ts";
import type { RunComparison } from "../../../harness/runs/compare-runs.ts";
import { judgeNight } from "../../../harness/runs/drops.ts";
import { percentile } from "../../../harness/runs/per-document.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import type { Block } from "../../../harness/text/blocks.ts";
import { FIELDS, scored, share, simulate } from "./world.ts";

const DOCUMENTS = 100;
const NIGHTS = 30;
const MONTHS = 200;

/** The part of a comparison that the nightly check reads. Its intervals and tests by group would take most of the time. */
function figuresOf(pairs: readonly DocumentPair[]) {
  const change = (measure: Measure) => {
    const [before, after] = [0, 1].map((side) =>
      ratio(pool(pairs.map((pair) => measure(pair[side] as DocumentScore) ?? [0, 0]))),
    );
    return { before, after };
  };
  return {
    scores: { extraction: change(scoreMeasure("extraction")) } as object,
    fields: Object.fromEntries(FIELDS.map((name) => [name, change(fieldMeasure(name))])),
  };
}

/** The nights on which the check is red, while this many points of the cells go wrong for good each night. */
export function redNights(decline: number, noise: number, random: Random, nights = NIGHTS): number[] {
  const documents = simulate(DOCUMENTS, 0, random);
  const able = shuffled(
    documents.flatMap(({ before }) => before.flatMap((right, field) => (right ? { before, field } : []))),
    random,
  );
  const cellsANight = Math.round((decline / 100) * DOCUMENTS * (documents[0]?.before.length ?? 0));
  const runOf = (night: number) => {
    const run = {
      id: `${night}`,
      model: "simulated",
      labels: "",
      prompts: {},
      summary: { documents: DOCUMENTS },
      check: null,
    };
    return { run: run as unknown as Run, scores: scored(documents, "before", noise, random) };
  };
  type Night = ReturnType<typeof runOf>;
  const compare = (before: Night, after: Night) => {
    const pairs = pairDocuments(before.scores, after.scores);
    return { before: before.run, after: after.run, comparison: figuresOf(pairs), pairs } as RunComparison;
  };
  const good = [runOf(0)];
  const red: number[] = [];
  for (let night = 1; night <= nights && !(decline && red.length); night++) {
    for (const { before, field } of able.splice(0, cellsANight)) before[field] = false;
    const [tonight, last] = [runOf(night), good.at(-1) as Night];
    const anchor = good.find((one) => one !== last && one.run.id === last.run.check?.anchor);
    const { regressions, anchor: next } = judgeNight(compare(last, tonight), anchor ? compare(anchor, tonight) : null);
    tonight.run.check = { against: last.run.id, regressions: [], anchor: next };
    if (regressions.length) red.push(night);
    else good.push(tonight);
  }
  return red;
}

export function nightTables(): Block[] {
  const rows = [0, 0.01, 0.03].map((noise) => {
    const random = seeded(1 + noise * 100);
    const alarms = Array.from({ length: noise ? MONTHS : 1 }, () => redNights(0, noise, random).length);
    const caught = Array.from({ length: MONTHS }, () => redNights(0.5, noise, random)[0] ?? Infinity);
    return [
      `${noise * 100}%`,
      `${((100 * alarms.reduce((sum, count) => sum + count)) / alarms.length / NIGHTS).toFixed(2)}%`,
      String(percentile(caught, 0.5)),
      share(caught.filter((night) => night <= 8).length / MONTHS),
    ];
  });
  return [
    { heading: `The nightly check at ${DOCUMENTS} documents, in ${MONTHS} simulated months` },
    {
      header: ["noise", "false alarms, of nights", "median nights to catch half a point a night", "caught within 8"],
      rows,
    },
  ];
}

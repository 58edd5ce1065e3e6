import { z } from "zod";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { memoize } from "../../pipeline/base/memo.ts";
import { own } from "../../pipeline/base/own.ts";
import { nonInferiority } from "../statistics/non-inferiority.ts";
import {
  addTo,
  type Fraction,
  gainInterval,
  inBlocks,
  type Paired,
  permutationTest,
  pool,
  ratio,
} from "../statistics/statistics.ts";
import { type DocumentScore, fieldMeasure, type Measure, namesIn, scoreMeasure } from "./document-score.ts";
import { intervalSchema } from "./summary.ts";

const changeSchema = z.object({
  before: z.number(),
  after: z.number(),
  /** Of the difference, at 95%. Null for a single group, and for a shared score. */
  interval: intervalSchema,
  pGain: z.number(),
  pLoss: z.number(),
});
export type Change = z.infer<typeof changeSchema>;

const documentChangeSchema = z.object({
  file: z.string(),
  before: z.number(),
  after: z.number(),
  fields: z.array(z.string()),
});
export type DocumentChange = z.infer<typeof documentChangeSchema>;

export const comparisonSchema = z.object({
  documents: z.number(),
  groups: z.number(),
  /** Documents that only one side has, or whose labels differ. */
  leftOut: z.number(),
  scores: z.record(z.string(), changeSchema),
  fields: z.record(z.string(), changeSchema),
  better: z.array(documentChangeSchema),
  worse: z.array(documentChangeSchema),
});
export type Comparison = z.infer<typeof comparisonSchema>;

export type DocumentPair = [before: DocumentScore, after: DocumentScore];

/** Scores that are closer than this are equal. */
export const EPSILON = 1e-9;
const NOTHING: Fraction = [0, 0];

/**
 * All the documents of a run share one schema and one table plan. These two scores therefore move in every group at
 * once, and their groups are not independent evidence.
 */
export function isSharedScore(name: string): boolean {
  return name === "schema" || name === "csv";
}

/** Like with like: the documents that both sides scored against the same label. */
export function pairDocuments(before: readonly DocumentScore[], after: readonly DocumentScore[]): DocumentPair[] {
  const earlier = new Map(before.map((document) => [document.file, document]));
  return after.flatMap((document): DocumentPair[] => {
    const other = earlier.get(document.file);
    return other?.label === document.label ? [[other, document]] : [];
  });
}

/** How many documents are in no pair. */
export function leftOutOf(
  before: readonly DocumentScore[],
  after: readonly DocumentScore[],
  pairs: readonly DocumentPair[],
): number {
  if (before.length === pairs.length) return after.length - pairs.length;
  return new Set([...before, ...after].map(({ file }) => file)).size - pairs.length;
}

const groupsIn = memoize((pairs: readonly DocumentPair[]): DocumentPair[][] =>
  [...groupBy(pairs, ([, after]) => after.group)].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, members]) => members),
);
const blocksIn = memoize((pairs: readonly DocumentPair[]) => inBlocks(groupsIn(pairs)).map((block) => block.flat()));

/** Each unit's figure on both sides. A unit that has none is left out. */
function pooled(units: readonly DocumentPair[][], measure: Measure): Paired[] {
  const side = (members: DocumentPair[], index: 0 | 1) => {
    const total: Fraction = [0, 0];
    for (const pair of members) addTo(total, measure(pair[index]) ?? NOTHING);
    return total;
  };
  return units
    .map((members) => ({ before: side(members, 0), after: side(members, 1) }))
    .filter(({ before, after }) => before[1] + after[1] > 0);
}

export function pairedGroups(pairs: readonly DocumentPair[], measure: Measure): Paired[] {
  return pooled(groupsIn(pairs), measure);
}

/** What a test swaps: the groups, or blocks of them where they are very many. */
export function pairedBlocks(pairs: readonly DocumentPair[], measure: Measure): Paired[] {
  const found = pooled(blocksIn(pairs), measure);
  // A side with no cell at all made no mistake, so a field that only the other side invents has fallen from 1.
  const filled = (side: keyof Paired) => {
    const isEmpty = found.every((group) => !group[side][1]);
    return (group: Paired): Fraction => (isEmpty ? [1, 1] : group[side]);
  };
  const [beforeOf, afterOf] = [filled("before"), filled("after")];
  return found.map((group) => ({ before: beforeOf(group), after: afterOf(group) }));
}

export function changeIn(pairs: readonly DocumentPair[], measure: Measure, permutations?: number): Change | null {
  const groups = pairedBlocks(pairs, measure);
  if (!groups.length) return null;
  const { gain, loss } = permutationTest(groups, permutations);
  return {
    before: ratio(pool(groups.map(({ before }) => before))),
    after: ratio(pool(groups.map(({ after }) => after))),
    interval: gainInterval(groups),
    pGain: gain,
    pLoss: loss,
  };
}

/** The p for "no worse than the margin". A model may fail on one field of one vendor, so that is the unit of a rare loss. */
export function noWorseIn(pairs: readonly DocumentPair[], score: string, margin: number): number {
  const measures = score === "extraction" ? namesIn(pairs.flat(), "counts").map(fieldMeasure) : [scoreMeasure(score)];
  const units = measures.flatMap((measure) => pairedGroups(pairs, measure));
  return nonInferiority(pairedBlocks(pairs, scoreMeasure(score)), units, margin);
}

export function documentChanges(pairs: readonly DocumentPair[], score: string): DocumentChange[] {
  const changes = pairs.map(([before, after]) => {
    const f1 = (document: DocumentScore, name: string) => ratio(fieldMeasure(name)(document) ?? [1, 1]);
    const names = namesIn([before, after], "counts");
    const moved = names.filter((name) => Math.abs(f1(before, name) - f1(after, name)) > EPSILON);
    // A miss that became a wrong value leaves its field at 0, and still lowers the document.
    const fields = moved.length
      ? moved
      : names.filter((name) => String(own(before.counts, name)) !== String(own(after.counts, name)));
    return { file: after.file, before: own(before.scores, score) ?? 1, after: own(after.scores, score) ?? 1, fields };
  });
  return changes
    .filter(({ before, after }) => Math.abs(after - before) > EPSILON)
    .sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before));
}

/** Two runs by score, field and document. `by` names the score that says which documents got better. */
export function compareScores(
  before: readonly DocumentScore[],
  after: readonly DocumentScore[],
  by = "extraction",
): Comparison {
  const pairs = pairDocuments(before, after);
  const changes = (names: string[], changeOf: (name: string) => Change | null) =>
    Object.fromEntries(
      names.flatMap((name) => {
        const change = changeOf(name);
        return change ? [[name, change] as const] : [];
      }),
    );
  const inScore = (name: string) => {
    const change = changeIn(pairs, scoreMeasure(name));
    return change && isSharedScore(name) ? { ...change, interval: null } : change;
  };
  const onBothSides = (name: string) =>
    [0, 1].every((side) => pairs.some((pair) => typeof own(pair[side]?.scores, name) === "number"));
  const moved = documentChanges(pairs, by);
  return {
    documents: pairs.length,
    groups: new Set(pairs.map(([, { group }]) => group)).size,
    leftOut: leftOutOf(before, after, pairs),
    scores: changes(namesIn(after, "scores").filter(onBothSides), inScore),
    fields: changes(namesIn(pairs.flat(), "counts"), (name) => changeIn(pairs, fieldMeasure(name))),
    better: moved.filter((change) => change.after > change.before),
    worse: moved.filter((change) => change.after < change.before),
  };
}

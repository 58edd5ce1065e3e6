import { z } from "zod";
import { own } from "../pipeline/fields.ts";
import { groupBy } from "../pipeline/values/group-by.ts";
import { type DocumentScore, fieldMeasure, type Measure, namesIn, scoreMeasure } from "./document-score.ts";
import { gainInterval, type Paired, permutationTest, pool, ratio } from "./statistics.ts";
import { intervalSchema } from "./summary.ts";

const changeSchema = z.object({
  before: z.number(),
  after: z.number(),
  /** Of the difference, at 95%. */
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

const EPSILON = 1e-9;
/** Keeps a comparison of very many groups quick, at a coarser p. */
const PERMUTATION_BUDGET = 4_000_000;

/** Like with like: the documents that both sides scored against the same label. */
export function pairDocuments(before: readonly DocumentScore[], after: readonly DocumentScore[]): DocumentPair[] {
  const earlier = new Map(before.map((document) => [document.file, document]));
  return after.flatMap((document): DocumentPair[] => {
    const other = earlier.get(document.file);
    return other?.label === document.label ? [[other, document]] : [];
  });
}

export function pairedGroups(pairs: readonly DocumentPair[], measure: Measure): Paired[] {
  const groups = [...groupBy(pairs, ([, after]) => after.group)].sort(([a], [b]) => (a < b ? -1 : 1));
  const side = (members: DocumentPair[], index: 0 | 1) => pool(members.map((pair) => measure(pair[index]) ?? [0, 0]));
  return groups
    .map(([, members]) => ({ before: side(members, 0), after: side(members, 1) }))
    .filter(({ before, after }) => before[1] + after[1] > 0);
}

export function changeIn(pairs: readonly DocumentPair[], measure: Measure): Change | null {
  const groups = pairedGroups(pairs, measure);
  const [before, after] = [pool(groups.map((group) => group.before)), pool(groups.map((group) => group.after))];
  if (!groups.length) return null;
  const { gain, loss } = permutationTest(
    groups,
    Math.min(20_000, Math.max(2000, Math.floor(PERMUTATION_BUDGET / groups.length))),
  );
  // A field with no cell on one side made no mistake there.
  return {
    before: before[1] ? ratio(before) : 1,
    after: after[1] ? ratio(after) : 1,
    interval: gainInterval(groups),
    pGain: gain,
    pLoss: loss,
  };
}

export function documentChanges(pairs: readonly DocumentPair[], score: string): DocumentChange[] {
  const changes = pairs.map(([before, after]) => {
    const f1 = (document: DocumentScore, name: string) => ratio(fieldMeasure(name)(document) ?? [1, 1]);
    const fields = namesIn([before, after], "counts").filter(
      (name) => Math.abs(f1(before, name) - f1(after, name)) > EPSILON,
    );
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
  const changes = (names: string[], measure: (name: string) => Measure) =>
    Object.fromEntries(
      names.flatMap((name) =>
        [changeIn(pairs, measure(name))].flatMap((change) => (change ? [[name, change] as const] : [])),
      ),
    );
  const onBothSides = (name: string) =>
    [0, 1].every((side) => pairs.some((pair) => typeof own(pair[side]?.scores, name) === "number"));
  const moved = documentChanges(pairs, by);
  return {
    documents: pairs.length,
    groups: new Set(pairs.map(([, { group }]) => group)).size,
    leftOut: new Set([...before, ...after].map(({ file }) => file)).size - pairs.length,
    scores: changes(namesIn(after, "scores").filter(onBothSides), scoreMeasure),
    fields: changes(namesIn(pairs.flat(), "counts"), fieldMeasure),
    better: moved.filter((change) => change.after > change.before),
    worse: moved.filter((change) => change.after < change.before),
  };
}

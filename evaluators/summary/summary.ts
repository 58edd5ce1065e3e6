import { z } from "zod";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import { SCORE_NAMES } from "../base/score.ts";
import { type Counts, rates, sumCounts } from "../extraction/extraction.ts";
import { calibrate, calibrationSchema } from "../statistics/calibration.ts";
import { type Fraction, pool, ratio, scoreInterval } from "../statistics/statistics.ts";
import { countsOf, type DocumentScore, type Measure, namesIn, scoreMeasure } from "./document-score.ts";

export const intervalSchema = z.tuple([z.number(), z.number()]).nullable();

export const summarySchema = z.object({
  documents: z.number(),
  failed: z.number(),
  scores: z.record(z.string(), z.number().nullable()),
  intervals: z.record(z.string(), intervalSchema),
  cells: z.object({ correct: z.number(), wrong: z.number(), missed: z.number(), invented: z.number() }),
  fields: z.record(z.string(), z.object({ precision: z.number(), recall: z.number(), f1: z.number() })),
  /** The share of documents with every cell right. */
  documentsRight: z.number().nullable(),
  reviewRate: z.number().nullable(),
  /** The share of accepted documents with any cell not right. */
  acceptedErrorRate: z.number().nullable(),
  calibration: calibrationSchema.nullable(),
  mistakes: z.record(z.string(), z.number()),
});
export type Summary = z.infer<typeof summarySchema>;

/** The pooled figure, or null if no document has one. */
export function measured(documents: readonly DocumentScore[], measure: Measure): number | null {
  const fractions = documents.map(measure).filter((fraction) => fraction !== null);
  return fractions.length ? ratio(pool(fractions)) : null;
}

function byGroup(documents: readonly DocumentScore[], measure: Measure): Fraction[] {
  const groups = [...groupBy(documents, ({ group }) => group)].sort(([a], [b]) => (a < b ? -1 : 1));
  return groups
    .map(([, members]) => pool(members.map((member) => measure(member) ?? [0, 0])))
    .filter(([, whole]) => whole > 0);
}

export function summarize(documents: readonly DocumentScore[], fieldOrder: readonly string[] = []): Summary {
  const names = documents.some(({ scores }) => !("extraction" in scores))
    ? namesIn(documents, "scores")
    : [...new Set([...SCORE_NAMES, ...namesIn(documents, "scores")])];
  const [correct, wrong, missed, invented] = sumCounts(documents.map(countsOf));
  const scored = documents.filter(({ scores }) => typeof scores.extraction === "number");
  const share = (among: readonly DocumentScore[], test: (document: DocumentScore) => boolean) =>
    among.length ? among.filter(test).length / among.length : null;
  const isRight = ({ scores }: DocumentScore) => scores.extraction === 1;
  const fields = namesIn(documents, "counts").sort((a, b) => fieldOrder.indexOf(a) - fieldOrder.indexOf(b));
  const mistakes = new Map<string, number>();
  for (const [kind, count] of documents.flatMap((document) => Object.entries(document.mistakes)))
    mistakes.set(kind, (mistakes.get(kind) ?? 0) + count);
  return {
    documents: documents.length,
    failed: documents.filter(({ status }) => status === "failed").length,
    scores: Object.fromEntries(names.map((name) => [name, measured(documents, scoreMeasure(name))])),
    intervals: Object.fromEntries(names.map((name) => [name, scoreInterval(byGroup(documents, scoreMeasure(name)))])),
    cells: { correct, wrong, missed, invented },
    fields: Object.fromEntries(
      fields.map((name) => [
        name,
        rates(sumCounts(documents.map(({ counts }): Counts => own(counts, name) ?? [0, 0, 0, 0]))),
      ]),
    ),
    documentsRight: share(scored, isRight),
    reviewRate: share(documents, ({ status }) => status === "review"),
    acceptedErrorRate: share(
      scored.filter(({ status }) => status === "accepted"),
      (document) => !isRight(document),
    ),
    calibration: calibrate(documents.flatMap(({ confidences }) => confidences)),
    mistakes: Object.fromEntries([...mistakes].sort((a, b) => b[1] - a[1])),
  };
}

export const heldOutSchema = summarySchema.pick({ documents: true, scores: true, intervals: true });

/** A prompt is fitted to train and chosen on dev, so only the test split shows how it does. Null if that is none or all. */
export function heldOutOf(all: readonly DocumentScore[]): z.infer<typeof heldOutSchema> | null {
  const test = all.filter(({ split }) => split === "test");
  return test.length && test.length < all.length ? heldOutSchema.parse(summarize(test)) : null;
}

import { z } from "zod";
import { own } from "../../pipeline/base/own.ts";
import { statusSchema } from "../../pipeline/records/record.ts";
import { type Counts, f1Parts, sumCounts } from "../extraction/extraction.ts";
import type { Fraction } from "../statistics/statistics.ts";

/** All the scores of one document, with none of its values, so that it can be kept and shown anywhere. */
export const documentScoreSchema = z.object({
  file: z.string(),
  /** A hash, since a group is often a vendor's name. */
  group: z.string(),
  split: z.string(),
  /** A hash of the label and the fields. Runs compare only where it is the same. */
  label: z.string(),
  /** The same for each top-level field on its own. Earlier releases stored none. */
  fieldLabels: z.record(z.string(), z.string()).optional(),
  status: statusSchema,
  /** The kind of failure, if it failed. */
  failure: z.string().nullable(),
  counts: z.record(z.string(), z.tuple([z.number(), z.number(), z.number(), z.number()])),
  scores: z.record(z.string(), z.number().nullable()),
  confidences: z.array(z.tuple([z.number(), z.boolean()])),
  /** How many findings there are of each kind. */
  mistakes: z.record(z.string(), z.number()),
});
export type DocumentScore = z.infer<typeof documentScoreSchema>;

/** What a document adds to a pooled figure, or null if it is left out. */
export type Measure = (document: DocumentScore) => Fraction | null;

export function countsOf(document: DocumentScore): Counts {
  return sumCounts(Object.values(document.counts));
}

/** Extraction pools all cells. Every other score is a mean over documents. */
export function scoreMeasure(name: string): Measure {
  return (document) => {
    const score = own(document.scores, name) ?? null;
    if (score === null) return null;
    return name === "extraction" ? f1Parts(countsOf(document)) : [score, 1];
  };
}

export function fieldMeasure(name: string): Measure {
  return (document) => {
    // Quicker than `own`, and as safe: no object inherits an array.
    const counts = document.counts[name];
    return Array.isArray(counts) ? f1Parts(counts) : null;
  };
}

export function namesIn(documents: readonly DocumentScore[], part: "scores" | "counts"): string[] {
  return [...new Set(documents.flatMap((document) => Object.keys(document[part])))];
}

/** One document's scores over several repeats, as their mean. */
export function averageScores([first, ...others]: [DocumentScore, ...DocumentScore[]]): DocumentScore {
  if (!others.length) return first;
  const all = [first, ...others];
  const counts = namesIn(all, "counts").map((name) => {
    const total = sumCounts(all.map((one): Counts => own(one.counts, name) ?? [0, 0, 0, 0]));
    return [name, total.map((count) => count / all.length) as Counts] as const;
  });
  const scores = namesIn(all, "scores").map((name) => {
    const given = all.flatMap((one) => own(one.scores, name) ?? []);
    return [name, given.length ? given.reduce((sum, score) => sum + score, 0) / given.length : null] as const;
  });
  const worst = all.find((one) => one.failure) ?? first;
  return {
    ...worst,
    counts: Object.fromEntries(counts),
    scores: Object.fromEntries(scores),
    confidences: all.flatMap((one) => one.confidences),
  };
}

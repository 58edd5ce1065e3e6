import { z } from "zod";
import { findingSchema, type Score } from "../../evaluators/base/score.ts";
import { cellSchema } from "../../evaluators/extraction/cells.ts";
import { withLabelledDates } from "../../evaluators/extraction/dates-as-text.ts";
import { scoreExtraction } from "../../evaluators/extraction/extraction.ts";
import type { DocumentScore } from "../../evaluators/summary/document-score.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { callSchema, expenseSchema } from "../../pipeline/base/usage.ts";
import { stepSchema } from "../../pipeline/graph/result.ts";
import type { Reader } from "../../pipeline/read/input.ts";
import { wholeText } from "../../pipeline/read/page/page-text.ts";
import { readAll } from "../../pipeline/read/sample.ts";
import {
  type ExtractedValue,
  extractedValueSchema,
  problemSchema,
  type Status,
  type Values,
  valuesSchema,
} from "../../pipeline/records/record.ts";
import { OPPOSITES } from "../../pipeline/values/evidence.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import type { Definition } from "../datasets/definition.ts";
import type { LabelledDocument } from "../datasets/labelled.ts";
import { secretsIn } from "../datasets/privacy.ts";
import type { CustomEvaluator } from "../runner/plugin-api.ts";

/** What a run keeps of a document beside its scores. It holds the document's values, so it stays on the machine. */
export const documentOutputSchema = z.object({
  file: z.string(),
  sha256: z.string().nullable(),
  /** The record that went into the tables. */
  values: valuesSchema,
  answers: z.array(extractedValueSchema),
  problems: z.array(problemSchema),
  cells: z.array(cellSchema),
  /** Where it has no label that can be used. An empty label has no cell either, but there a value counts as invented. */
  unscored: z.array(z.string()).optional(),
  /** In a shard: the fields in which its label has a value, by which the merge scores the shared schema. */
  labelled: z.array(z.string()).optional(),
  findings: z.array(findingSchema),
  steps: z.array(stepSchema.omit({ output: true })),
  calls: z.array(callSchema),
  expense: expenseSchema.optional(),
  trace: z.string().optional(),
  /** For a question: its time, as it has no steps, and the hashes of all the documents that it may quote. */
  milliseconds: z.number().optional(),
  sources: z.array(z.string()).optional(),
});
export type DocumentOutput = z.infer<typeof documentOutputSchema>;

export interface Graded {
  score: DocumentScore;
  output: DocumentOutput;
}

export interface Produced extends Omit<DocumentOutput, "file" | "cells" | "unscored" | "findings"> {
  status: Status;
  failure: string | null;
  /** The record and its extracted values under the declared fields, where they were extracted under others. */
  declared?: { values: Values; answers: ExtractedValue[] };
}

/** Scores one document's extraction, and runs the user's own evaluators on it. */
export async function grade(
  { fields, locale, hasLocale }: Definition,
  document: LabelledDocument,
  produced: Produced,
  { evaluators, read }: { evaluators: readonly CustomEvaluator[]; read: Reader },
): Promise<Graded> {
  const { file, label, split, group, labelHash } = document;
  const { status, failure, declared = produced, ...kept } = produced;
  const { cells, counts, confidences, ...extraction } = scoreExtraction(
    fields,
    label,
    withLabelledDates(fields, label.values, declared.values, hasLocale ? [locale] : [locale, ...OPPOSITES]),
    declared.answers,
  );
  const unscored = [...Object.keys(fields).filter((key) => !Object.hasOwn(label.values, key)), ...label.unscored];
  const graded: Graded = {
    score: {
      file,
      group: hashOf(group),
      split,
      label: labelHash,
      status,
      failure,
      counts,
      confidences,
      scores: {},
      mistakes: {},
    },
    output: { file, ...kept, answers: declared.answers, cells, ...(unscored.length ? { unscored } : {}), findings: [] },
  };
  // A sensitive value can land in a field that is not.
  const secrets = [...secretsIn(fields, label.values), ...secretsIn(fields, declared.values)];
  const masked = ({ score, findings }: Score): Score => ({
    score,
    findings: secrets.length ? findings.map((one) => ({ ...one, message: maskText(one.message, secrets) })) : findings,
  });
  setScore(graded, "extraction", masked(extraction));
  const [reading] = evaluators.length ? await readAll([document], read) : [];
  const text = reading ? wholeText(reading.pages) : null;
  for (const { name, score } of evaluators) {
    const verdict = await score({ file, text, fields, label: label.values, output: declared.values });
    const findings = (verdict?.findings ?? []).map((message) => ({
      evaluator: name,
      kind: name,
      field: null,
      message: maskText(message),
    }));
    setScore(graded, name, masked({ score: verdict?.score ?? null, findings }));
  }
  return graded;
}

/** Records one evaluator's score and findings, in place of any that it gave before. */
export function setScore({ score, output }: Graded, evaluator: string, given: Score): void {
  score.scores[evaluator] = given.score;
  output.findings = [...output.findings.filter((finding) => finding.evaluator !== evaluator), ...given.findings];
  const byKind = groupBy(output.findings, ({ kind }) => kind);
  score.mistakes = Object.fromEntries([...byKind].map(([kind, findings]) => [kind, findings.length]));
}

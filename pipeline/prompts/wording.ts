import { z } from "zod";
import { own } from "../base/own.ts";
/** The sentences of `prompts/wording.yaml`. */
export const sentenceNameSchema = z.enum([
  "data",
  "schema",
  "noNull",
  "retry",
  "values",
  "normalized",
  "reasons",
  "rows",
  "range",
  "ocr",
  "images",
  "exampleValues",
  "fields",
  "derived",
  "oneOf",
  "synonyms",
  "cuesFor",
  "cuesAgainst",
  "guide",
  "anyList",
  "type",
  "rename",
  "drop",
  "keep",
  "classify",
  "inferSchema",
  "planTables",
  "judge",
  "claims",
  "unsettled",
  "summaryPoints",
  "summaryFields",
  "reflect",
  "reflectOnExtract",
  "reflectOnSchema",
  "reflectOnPlan",
  "reflectOnAnswer",
  "reflectOnCues",
  "reflectOnFiles",
  "edits",
  "editsRefused",
]);
export type SentenceName = z.infer<typeof sentenceNameSchema>;

export const sentencesSchema = z.record(sentenceNameSchema, z.string());
export type Sentences = z.infer<typeof sentencesSchema>;

/** Gives a sentence by its name, with its placeholders filled. */
export type Wording = (name: SentenceName, values?: Record<string, string | number>) => string;

export function wordingOf(builtIn: Sentences, replaced: Partial<Sentences> = {}): Wording {
  return (name, values = {}) =>
    (replaced[name] ?? builtIn[name]).replace(/\{(\w+)\}/g, (whole, key) => String(own(values, key) ?? whole));
}

import { z } from "zod";
import { scoreTables } from "../../evaluators/csv/csv.ts";
import { duplicateFields, emptyFields } from "../../evaluators/schema/redundancy.ts";
import { secretsIn } from "../../harness/datasets/privacy.ts";
import type { Batch, Entry } from "../../harness/store/batches.ts";
import { documentText } from "../../harness/store/documents.ts";
import type { Store } from "../../harness/store/store.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { ModelError } from "../../pipeline/base/errors.ts";
import type { Call } from "../../pipeline/base/usage.ts";
import type { Model } from "../../pipeline/engines/openai/client/model.ts";
import { dataPart, paragraphs } from "../../pipeline/prompts/messages.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import { stableSample } from "../../pipeline/read/sample.ts";
import { scalarsOf } from "../../pipeline/records/record.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { partsOf, recordOf, tablesOfPart } from "./render.ts";

/** What can be known of a batch without labels. */
export interface Quality {
  csv: number | null;
  csvFindings: string[];
  duplicateFields: { field: string; repeats: string }[];
  deadFields: string[];
  values: number;
  notInSource: { file: string; field: string }[];
  /** An opinion, not a measurement. Nothing in the gate reads it. */
  modelJudgement: {
    model: string;
    score: number | null;
    documents: { file: string; score: number; comment: string }[];
  } | null;
}

const JUDGED_DOCUMENTS = 20;
const JUDGED_CHARACTERS = 30_000;

const mean = (values: number[]) => (values.length ? values.reduce((sum, value) => sum + value) / values.length : null);

export function qualityOf(batch: Batch): Quality {
  const parts = partsOf(batch).map((part) => {
    const { fields, locale } = part.target;
    const records = part.members.map(recordOf);
    const values = records.filter(({ status }) => status !== "failed").map((record) => record.values);
    const named = (field: string) => (part.name ? `${part.name}: ${field}` : field);
    return {
      scores: scoreTables(fields, records, tablesOfPart(part), locale),
      duplicates: [...duplicateFields(fields, values)].map(([field, repeats]) => ({ field: named(field), repeats })),
      dead: values.length ? emptyFields(fields, values).map(named) : [],
      values: values.reduce((sum, record) => sum + scalarsOf(record).length, 0),
    };
  });
  const scores = parts.flatMap((part) => part.scores);
  return {
    csv: mean(scores.flatMap(({ score }) => score ?? [])),
    csvFindings: [...new Set(scores.flatMap(({ findings }) => findings.map(({ message }) => message)))],
    duplicateFields: parts.flatMap(({ duplicates }) => duplicates),
    deadFields: parts.flatMap(({ dead }) => dead),
    values: parts.reduce((sum, { values }) => sum + values, 0),
    notInSource: batch.entries.flatMap(({ file, extraction }) =>
      extraction.outcome.problems.flatMap(({ kind, fields = [] }) =>
        kind === "not-in-source" ? fields.map((field) => ({ file, field })) : [],
      ),
    ),
    modelJudgement: null,
  };
}

const judgementSchema = z.object({ comment: z.string(), score: z.number() });

/** Asks a model what it thinks of a sample of the records. */
export async function judgeBatch(
  store: Store,
  batch: Batch,
  model: Model,
  prompt: Prompt,
  onCall: (call: Call) => void,
): Promise<Quality["modelJudgement"]> {
  const say = model.wordingFor(prompt);
  const judge = async (entry: Entry) => {
    const { sha256, setup } = entry.extraction;
    const { values } = recordOf(entry);
    const parts = [
      dataPart("DOCUMENT", ((await documentText(store, sha256)) ?? "").slice(0, JUDGED_CHARACTERS)),
      dataPart("RECORD", JSON.stringify(values)),
    ];
    const request = {
      purpose: "judge",
      system: paragraphs(say("judge"), say("data")),
      say,
      parts,
      reply: judgementSchema,
      document: sha256,
      feedback: [],
      repeat: 0,
      onCall,
    };
    const said = await model
      .ask(request)
      .catch((error) => (error instanceof ModelError ? null : Promise.reject(error)));
    const secrets = secretsIn(setup.target?.fields ?? {}, values);
    return said
      ? [{ file: entry.file, score: Math.min(1, Math.max(0, said.score)), comment: maskText(said.comment, secrets) }]
      : [];
  };
  const sample = stableSample(
    batch.entries.filter(({ extraction }) => extraction.outcome.status !== "failed"),
    JUDGED_DOCUMENTS,
  );
  const documents = (await mapToEnd(sample, judge, JUDGED_DOCUMENTS)).flat();
  return { model: model.connection.model, score: mean(documents.map(({ score }) => score)), documents };
}

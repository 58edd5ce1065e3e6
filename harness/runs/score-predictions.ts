import { basename, join } from "node:path";
import { z } from "zod";
import { scoreTables } from "../../evaluators/csv.ts";
import { pairFields, translateAnswers } from "../../evaluators/field-pairs.ts";
import { scoreSchema } from "../../evaluators/schema.ts";
import { answersOf } from "../../pipeline/answers.ts";
import { SetupError } from "../../pipeline/errors.ts";
import { fromJsonSchema } from "../../pipeline/json-schema.ts";
import { valuesOf } from "../../pipeline/record.ts";
import { NO_USAGE } from "../../pipeline/usage.ts";
import { parseOutput } from "../../pipeline/values/record.ts";
import type { Dataset } from "../datasets/dataset.ts";
import { documentName, readJsonlLabels, withDeclaredNames } from "../datasets/raw-labels.ts";
import type { Split } from "../datasets/splits.ts";
import { listFiles, readText, shown } from "../files.ts";
import { readJson } from "../json-files.ts";
import { loadCustomEvaluators } from "../plugins.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Graded, grade, setScore } from "./document-output.ts";
import { recordRun } from "./record-run.ts";
import { labelledDocuments } from "./run-eval.ts";
import type { StoredRun } from "./run-files.ts";

export interface Submission {
  predictions: string;
  schema?: string;
  tables?: string;
  split?: Split;
}

function readTables(folder: string): Record<string, string> {
  const names = listFiles(folder).filter((name) => /\.csv$/i.test(name));
  if (!names.length)
    throw new SetupError(`${shown(folder)}: it holds no CSV files. Give --tables the folder that does.`);
  return Object.fromEntries(names.map((name) => [name.slice(0, -4), readText(join(folder, name))]));
}

/** Scores another system's records, and its schema and tables where given. It opens no document. */
export async function scorePredictions(
  workspace: Workspace,
  dataset: Dataset,
  submission: Submission,
  warn: (message: string) => void,
): Promise<StoredRun> {
  const startedAt = Date.now();
  const { locale } = dataset;
  const documents = labelledDocuments(dataset, submission.split);
  const inferred = submission.schema
    ? fromJsonSchema(readJson(submission.schema, z.unknown()), shown(submission.schema))
    : null;
  const fields = inferred ?? dataset.fields;
  const notes = new Set<string>();
  const records = new Map<string, { file: string; failed: boolean; values: ReturnType<typeof parseOutput> }>();
  for (const { file: typed, values, status, where } of readJsonlLabels(submission.predictions)) {
    const file = documentName(typed);
    if (records.has(file)) throw new SetupError(`${where()}: ${file} has a second prediction here. Keep one of them.`);
    const named = withDeclaredNames(fields, values, (message) =>
      notes.add(`${shown(submission.predictions)}: ${message}`),
    );
    records.set(file, { file, failed: status === "failed", values: parseOutput(fields, named, locale) });
  }
  const labelled = new Set(dataset.documents.map(({ file }) => file));
  const unlabelled = [...records.keys()].filter((file) => !labelled.has(file));
  if (unlabelled.length)
    notes.add(`${unlabelled.length} predictions are for files without a label, such as ${unlabelled[0]}.`);
  for (const note of [...notes].slice(0, 10)) warn(note);

  const evidence = documents.flatMap(({ file, label }) =>
    records.has(file) ? { label: label.values, found: records.get(file)?.values ?? {} } : [],
  );
  const pairs = inferred && pairFields(dataset.fields, inferred, evidence, locale);
  const tableScores = submission.tables
    ? scoreTables(fields, [...records.values()], readTables(submission.tables), locale)
    : [];
  const csvScores = new Map([...records.keys()].map((file, index) => [file, tableScores[index]]));
  const evaluators = await loadCustomEvaluators(workspace.root, workspace.settings.evaluators);
  const graded: Graded[] = [];
  for (const document of documents) {
    const record = records.get(document.file);
    const failure = !record ? "absent" : record.failed ? "failed" : null;
    const values = failure ? {} : (record?.values ?? {});
    const translated =
      pairs &&
      valuesOf(dataset.fields, translateAnswers(dataset.fields, pairs, answersOf(fields, values, locale, ""), locale));
    const problems = failure
      ? [{ kind: failure, message: record ? "its prediction is marked as failed." : "there is no prediction for it." }]
      : [];
    const produced = {
      sha256: null,
      values,
      answers: [],
      problems,
      steps: [],
      calls: [],
      failure,
      declared: { values: translated ?? values, answers: [] },
    };
    const one = await grade(
      dataset.fields,
      document,
      { ...produced, status: failure ? "failed" : "accepted" },
      evaluators,
    );
    setScore(
      one,
      "schema",
      pairs ? scoreSchema(dataset.fields, pairs, document.label.values) : { score: null, findings: [] },
    );
    setScore(one, "csv", csvScores.get(document.file) ?? { score: null, findings: [] });
    graded.push(one);
  }
  const assessment = pairs && { schema: { fields, sections: [] }, pairs, failure: null };
  return recordRun(
    workspace,
    {
      scores: graded.map(({ score }) => score),
      outputs: graded.map(({ output }) => output),
      assessment,
      fields,
      planned: null,
      usage: NO_USAGE,
    },
    {
      kind: "score",
      split: submission.split ?? "all",
      schema: inferred ? "inferred" : "declared",
      shard: null,
      dataset,
      population: documents,
      engine: { name: "predictions", model: basename(submission.predictions), settings: null },
      prompts: null,
      startedAt,
    },
  );
}

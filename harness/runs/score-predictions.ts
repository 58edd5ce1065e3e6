import { basename, join } from "node:path";
import { z } from "zod";
import type { Score } from "../../evaluators/base/score.ts";
import { scoreTables } from "../../evaluators/csv/csv.ts";
import { pairFields, translateValues, valuesByField } from "../../evaluators/schema/field-pairs.ts";
import { scoreSchema } from "../../evaluators/schema/schema.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { NO_USAGE } from "../../pipeline/base/usage.ts";
import { withDeclaredNames } from "../../pipeline/records/declared-names.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import { fromJsonSchema } from "../../pipeline/records/json-schema.ts";
import { parseOutput } from "../../pipeline/records/parse-record.ts";
import { type Status, statusSchema, type Values } from "../../pipeline/records/record.ts";
import { contentHash } from "../datasets/dataset.ts";
import type { Dataset } from "../datasets/labelled.ts";
import { nameFinder, readJsonlLabels } from "../datasets/raw-labels.ts";
import type { Split } from "../datasets/splits.ts";
import { listFiles, readText, shown } from "../files/files.ts";
import { readJson } from "../files/json-files.ts";
import { fileCache } from "../runner/file-cache.ts";
import { loadCustomEvaluators } from "../runner/plugins.ts";
import { readerFor } from "../runner/runner.ts";
import { counted } from "../text/figures.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Graded, grade, type Produced, setScore } from "./document-output.ts";
import { recordRun } from "./record-run.ts";
import { labelledDocuments } from "./run-eval.ts";
import type { StoredRun } from "./run-files.ts";

export interface Submission {
  predictions: string;
  schema?: string;
  tables?: string;
  split?: Split;
}

interface Prediction {
  file: string;
  status: Status;
  values: Values;
}

const NO_SCORE: Score = { score: null, findings: [] };
const SHOWN_NOTES = 10;

function readTables(folder: string): Record<string, string> {
  const names = listFiles(folder).filter((name) => /\.csv$/i.test(name));
  if (!names.length)
    throw new SetupError(`${shown(folder)}: it holds no CSV files. Give --tables the folder that does.`);
  return Object.fromEntries(names.map((name) => [name.slice(0, -4), readText(join(folder, name))]));
}

/** By the name under which each is labelled. `file` stays as the other system wrote it, as it is in its tables. */
function readPredictions(
  path: string,
  fields: Fields,
  { documents, locale }: Dataset,
  warn: (message: string) => void,
): Map<string, Prediction> {
  const labelled = new Set(documents.map(({ file }) => file));
  const find = nameFinder(labelled);
  const notes = new Set<string>();
  const predictions = new Map<string, Prediction>();
  for (const { file, values, status, where } of readJsonlLabels(path)) {
    const name = find(file);
    if (predictions.has(name))
      throw new SetupError(`${where()}: ${name} has a second prediction here. Keep one of them.`);
    const named = withDeclaredNames(fields, values, (message) => notes.add(`${shown(path)}: ${message}`));
    predictions.set(name, {
      file,
      status: statusSchema.catch("accepted").parse(status),
      values: parseOutput(fields, named, locale),
    });
  }
  const unlabelled = [...predictions.keys()].filter((name) => !labelled.has(name));
  if (unlabelled.length) {
    warn(
      `${shown(path)}: there is no label for ${counted(unlabelled.length, "prediction")}, such as ${unlabelled[0]}.`,
    );
  }
  for (const note of [...notes].slice(0, SHOWN_NOTES)) warn(note);
  return predictions;
}

function producedBy(prediction: Prediction | undefined): Produced {
  const nothing = { sha256: null, answers: [], steps: [], calls: [] };
  if (prediction && prediction.status !== "failed") {
    return { ...nothing, values: prediction.values, status: prediction.status, failure: null, problems: [] };
  }
  const problem = prediction
    ? { kind: "failed", message: "its prediction is marked as failed." }
    : { kind: "absent", message: "there is no prediction for it." };
  return { ...nothing, values: {}, status: "failed", failure: problem.kind, problems: [problem] };
}

/** Scores another system's records, and its schema and tables where given. Only a user's own evaluators have it open documents. */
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
  const predictions = readPredictions(submission.predictions, fields, dataset, warn);
  const cases = documents.map((document) => ({ document, produced: producedBy(predictions.get(document.file)) }));

  const evidence = cases
    .filter(({ produced }) => !produced.failure)
    .map(({ document, produced }) => ({ label: document.label.values, found: produced.values }));
  const pairs = inferred && pairFields(dataset.fields, inferred, evidence, locale);
  const tableScores = submission.tables
    ? scoreTables(fields, [...predictions.values()], readTables(submission.tables), locale)
    : [];
  const csvScores = new Map([...predictions.keys()].map((name, index) => [name, tableScores[index]]));
  const evaluators = await loadCustomEvaluators(workspace.root, workspace.settings.evaluators);
  const read = readerFor(workspace, fileCache(workspace));
  const graded: Graded[] = [];
  for (const { document, produced } of cases) {
    const values = pairs ? translateValues(dataset.fields, pairs, produced.values, locale) : produced.values;
    const one = await grade(
      dataset,
      document,
      { ...produced, sha256: contentHash(document.path), declared: { values, answers: [] } },
      { evaluators, read },
    );
    setScore(
      one,
      "schema",
      pairs ? scoreSchema(dataset.fields, pairs, [...valuesByField(document.label.values).keys()]) : NO_SCORE,
    );
    setScore(one, "csv", csvScores.get(document.file) ?? NO_SCORE);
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

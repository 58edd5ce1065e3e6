import { scoreTables } from "../../evaluators/csv/csv.ts";
import { translateExtracted, valuesByField } from "../../evaluators/schema/field-pairs.ts";
import { averageScores, type DocumentScore } from "../../evaluators/summary/document-score.ts";
import { allFinished, mapToEnd } from "../../pipeline/base/concurrency.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { type Call, type Usage, usageOf } from "../../pipeline/base/usage.ts";
import { createPipeline } from "../../pipeline/graph/pipeline.ts";
import type { Planned } from "../../pipeline/graph/plan-tables.ts";
import { timingsOf } from "../../pipeline/graph/result.ts";
import type { Prompts } from "../../pipeline/prompts/prompt.ts";
import { type Fields, withoutExamples } from "../../pipeline/records/fields.ts";
import { valuesOf } from "../../pipeline/records/record.ts";
import { joinTables, type TableLines } from "../../pipeline/tables/fill.ts";
import { targetOf } from "../datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../datasets/labelled.ts";
import { hasQuestions } from "../datasets/questions.ts";
import type { Runner } from "../runner/runner.ts";
import { type Assessment, assessSchema, schemaScoreOf } from "./assess-schema.ts";
import { type DocumentOutput, type Graded, grade, setScore } from "./document-output.ts";
import { askAll } from "./evaluate-questions.ts";

export interface EvaluationRequest {
  dataset: Dataset;
  prompts: Prompts;
  documents: readonly LabelledDocument[];
  /** All the documents of which `documents` is a shard. */
  population?: readonly LabelledDocument[];
  /** `skip` leaves the schema unscored; `inferred` extracts with it too. */
  schema: "declared" | "inferred" | "skip";
  /** One that was made for the same population, in place of a new one. */
  assessment?: Assessment;
  /** The numbers of the repeats to average. */
  repeats?: readonly number[];
  onProgress?(done: number, total: number): void;
}

export interface Evaluation {
  scores: DocumentScore[];
  /** Of the first repeat. */
  outputs: DocumentOutput[];
  assessment: Assessment | null;
  /** The fields that the records and tables have. */
  fields: Fields;
  planned: Planned | null;
  usage: Usage;
}

export function scoreWrittenTables(
  graded: readonly Graded[],
  lines: readonly TableLines[],
  fields: Fields,
  planned: Planned,
  locale: string,
): void {
  const planFindings = planned.findings.map((message) => ({
    evaluator: "csv",
    kind: "unusable-plan",
    field: null,
    message,
  }));
  const scores = scoreTables(
    fields,
    graded.map(({ output }) => output),
    joinTables(planned.plan, lines),
    locale,
  );
  graded.forEach((one, index) => {
    setScore(one, "csv", {
      score: scores[index]?.score ?? null,
      findings: [...planFindings, ...(scores[index]?.findings ?? [])],
    });
  });
}

/** Runs labelled documents through the pipeline and scores them. It stores nothing but cache entries. */
export async function evaluate(runner: Runner, request: EvaluationRequest): Promise<Evaluation> {
  const { documents, repeats = [0], onProgress } = request;
  const calls: Call[] = [];
  const passes = [];
  let done = 0;
  onProgress?.(0, documents.length * repeats.length);
  for (const repeat of repeats) {
    passes.push(
      await evaluateOnce(
        runner,
        request,
        repeat,
        (call) => void calls.push(call),
        () => onProgress?.(++done, documents.length * repeats.length),
      ),
    );
  }
  const [first, ...others] = passes;
  if (!first) throw new Error("An evaluation needs at least one repeat");
  const { graded, ...rest } = first;
  return {
    ...rest,
    scores: graded.map(({ score }, index) =>
      averageScores([score, ...others.flatMap((pass) => pass.graded[index]?.score ?? [])]),
    ),
    outputs: graded.map(({ output }) => output),
    usage: usageOf(calls),
  };
}

async function evaluateOnce(
  runner: Runner,
  request: EvaluationRequest,
  repeat: number,
  onCall: (call: Call) => void,
  onDone: () => void,
) {
  const { dataset, prompts, documents, population = documents, schema } = request;
  if (hasQuestions(dataset)) {
    const graded = await askAll(runner, dataset, prompts.answer, documents, { repeat, onCall, onDone });
    return { graded, assessment: null, fields: dataset.fields, planned: null };
  }
  const setup = { ...runner.setupFor([dataset]), repeat, onCall };
  // A pipeline with prompts of its own has fields of its own too, and cannot be asked for an inferred schema's.
  const hasOwnFields = prompts.extract.files !== undefined;
  if (hasOwnFields && schema === "inferred")
    throw new SetupError(`The engine ${runner.engine.name} has its own fields. Leave out --schema inferred.`);
  const assessing =
    schema === "skip" || hasOwnFields
      ? Promise.resolve(null)
      : (request.assessment ?? assessSchema(setup, dataset, prompts["infer-schema"], population));
  const inferred = schema === "inferred" ? await assessing : null;
  if (schema === "inferred" && !inferred)
    throw new SetupError(
      `${dataset.name} has no train documents to infer a schema from. Add some, or leave out --schema inferred.`,
    );
  const target = inferred
    ? { ...targetOf(dataset), fields: withoutExamples(inferred.schema.fields), rules: [] }
    : targetOf(dataset);
  const pipeline = createPipeline({ ...setup, route: target, promptsFor: () => prompts });

  const run = async (document: LabelledDocument) => {
    const result = await pipeline.process(document);
    const { sha256, values, answers, problems, status, failure, trace, steps, calls, expense, tables } = result;
    calls.forEach(onCall);
    runner.health.note(result);
    const translated = inferred && translateExtracted(dataset.fields, inferred.pairs, answers, dataset.locale);
    const declared = translated ? { answers: translated, values: valuesOf(dataset.fields, translated) } : undefined;
    const produced = {
      sha256,
      values,
      answers,
      problems,
      status,
      failure: failure?.kind ?? null,
      steps: timingsOf(steps),
      calls,
      expense,
      trace,
      declared,
    };
    const graded = await grade(dataset, document, produced, runner);
    onDone();
    return { graded, tables };
  };
  const [assessment, planned, results] = await allFinished([
    assessing,
    pipeline.plan(target),
    mapToEnd(documents, run, runner.width),
  ]);

  runner.health.assertWorks();
  const graded = results.map((result) => result.graded);
  graded.forEach((one, index) => {
    const labelled = [...valuesByField(documents[index]?.label.values ?? {}).keys()];
    if (request.population && request.population.length > documents.length) one.output.labelled = labelled;
    setScore(one, "schema", schemaScoreOf(dataset.fields, assessment, labelled));
  });
  scoreWrittenTables(
    graded,
    results.map(({ tables }) => tables),
    target.fields,
    planned,
    dataset.locale,
  );
  return { graded, assessment, fields: target.fields, planned };
}

import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import { labelsHash } from "../datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../datasets/labelled.ts";
import type { Split } from "../datasets/splits.ts";
import { shown } from "../files/files.ts";
import { loadPrompts, type PromptFiles, promptsOf } from "../prompts/prompt-files.ts";
import type { Runner } from "../runner/runner.ts";
import { runnerFor } from "../runner/runner.ts";
import type { Assessment } from "./assess-schema.ts";
import { type Evaluation, evaluate } from "./evaluate.ts";
import type { RunFacts } from "./record-run.ts";
import { recordRun } from "./record-run.ts";
import type { Run, StoredRun } from "./run-files.ts";
import { listRuns, readDetails } from "./run-files.ts";

export interface EvalOptions {
  /** `held-out` is dev and test together. */
  split?: Split | "held-out";
  shard?: Run["shard"];
  schema?: Run["schema"];
  repeats?: number;
  /** Repeats are cached by their numbers, which count from this. */
  firstRepeat?: number;
  /** In place of the workspace's own. */
  prompts?: PromptFiles;
  kind?: Run["kind"];
  onProgress?(done: number, total: number): void;
}

export function labelledDocuments(dataset: Dataset, split?: EvalOptions["split"]): LabelledDocument[] {
  const documents = dataset.documents.filter(
    (one) => !split || (split === "held-out" ? one.split !== "train" : one.split === split),
  );
  if (documents.length) return documents;
  throw new SetupError(
    dataset.documents.length
      ? `${dataset.name} has no documents in the ${split} split. Label more, or give some a "split". See them with: pawl check ${dataset.name}`
      : `${shown(dataset.folder)} has no labels to score against. Put some in ${dataset.mirrors.labels?.url ?? "labels.jsonl or labels.csv"}.`,
  );
}

/** The schema that shard 1 of this very evaluation inferred, if that shard is among the workspace's runs. */
function schemaOfFirstShard({ workspace, engine }: Runner, facts: RunFacts): Assessment | undefined {
  const first = listRuns(workspace).findLast(
    ({ run }) =>
      run.shard?.index === 1 &&
      hashOf([run.dataset, run.schema, run.model, run.settings, run.labels, run.prompts["infer-schema"]?.hash]) ===
        hashOf([
          facts.dataset.name,
          facts.schema,
          engine.model,
          hashOf(engine.settings),
          labelsHash(facts.population),
          facts.prompts && promptHash(facts.prompts["infer-schema"].prompt),
        ]),
  );
  return (first && readDetails(first)?.assessment) ?? undefined;
}

/** Evaluates a dataset, or a split or shard of it, and stores the run. */
export async function runEval(
  given: Runner,
  dataset: Dataset,
  options: EvalOptions = {},
): Promise<StoredRun & { evaluation: Evaluation }> {
  const { split, shard = null, schema = "declared", repeats = 1, firstRepeat = 0, kind = "eval", onProgress } = options;
  const startedAt = Date.now();
  const prompts = options.prompts ?? loadPrompts(given.workspace, dataset.name);
  const runner = runnerFor(given, dataset, prompts);
  const population = labelledDocuments(dataset, split).toSorted((a, b) => (a.file < b.file ? -1 : 1));
  const documents = shard ? population.filter((_, index) => index % shard.of === shard.index - 1) : population;
  const facts = {
    kind,
    split: split ?? "all",
    schema,
    shard,
    dataset,
    population,
    engine: runner.engine,
    prompts,
    startedAt,
  };
  // A model's schema is paid for once, by shard 1, and the merge scores every document against it.
  const borrowsSchema = shard !== null && shard.index > 1 && runner.engine.name === "openai";
  const assessment = borrowsSchema && schema === "inferred" ? schemaOfFirstShard(runner, facts) : undefined;
  if (borrowsSchema && schema === "inferred" && !assessment)
    runner.warn("Shard 1 is not in .pawl/runs, so this shard infers a schema of its own, which may not merge with it.");
  const evaluation = await evaluate(runner, {
    dataset,
    prompts: promptsOf(prompts, runner.engine),
    documents,
    population,
    schema: borrowsSchema && schema === "declared" ? "skip" : schema,
    assessment,
    repeats: Array.from({ length: repeats }, (_, index) => firstRepeat + index),
    onProgress,
  });
  return { ...(await recordRun(runner.workspace, evaluation, facts)), evaluation };
}

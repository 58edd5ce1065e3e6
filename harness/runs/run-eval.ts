import { SetupError } from "../../pipeline/base/errors.ts";
import type { Dataset, LabelledDocument } from "../datasets/labelled.ts";
import type { Split } from "../datasets/splits.ts";
import { shown } from "../files/files.ts";
import { loadPrompts, type PromptFiles, promptsOf } from "../prompts/prompt-files.ts";
import type { Runner } from "../runner/runner.ts";
import { runnerFor } from "../runner/runner.ts";
import { type Evaluation, evaluate } from "./evaluate.ts";
import { recordRun } from "./record-run.ts";
import type { Run, StoredRun } from "./run-files.ts";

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
      : `${shown(dataset.folder)} has no labels to score against. Put some in labels.jsonl or labels.csv.`,
  );
}

/** Evaluates a dataset, or a split or shard of it, and stores the run. */
export async function runEval(
  given: Runner,
  dataset: Dataset,
  options: EvalOptions = {},
): Promise<StoredRun & { evaluation: Evaluation }> {
  const { split, shard = null, schema = "declared", repeats = 1, firstRepeat = 0, kind = "eval", onProgress } = options;
  const runner = runnerFor(given, dataset);
  const startedAt = Date.now();
  const prompts = options.prompts ?? loadPrompts(runner.workspace, dataset.name);
  const population = labelledDocuments(dataset, split).toSorted((a, b) => (a.file < b.file ? -1 : 1));
  const documents = shard ? population.filter((_, index) => index % shard.of === shard.index - 1) : population;
  const evaluation = await evaluate(runner, {
    dataset,
    prompts: promptsOf(prompts, runner.engine),
    documents,
    population,
    schema,
    repeats: Array.from({ length: repeats }, (_, index) => firstRepeat + index),
    onProgress,
  });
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
  return { ...(await recordRun(runner.workspace, evaluation, facts)), evaluation };
}

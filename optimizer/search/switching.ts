import { inSplit, mainPromptOf } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { promptsOf } from "../../harness/prompts/prompt-files.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { evaluate } from "../../harness/runs/evaluate.ts";
import { labelledDocuments } from "../../harness/runs/run-eval.ts";
import type { StoredRun } from "../../harness/runs/run-files.ts";
import { listRuns, readScores } from "../../harness/runs/run-files.ts";
import { SetupError, UnknownModelError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";

/** The side that a new model is held against. */
export interface Switching {
  /** With the current model. */
  current: Runner;
  /** Its last run on the test split, if it can no longer be asked. */
  stored: StoredRun | null;
}

/** One train document is asked afresh, since the cache would answer for a model that is gone. */
async function isRetired(runner: Runner, dataset: Dataset, files: PromptFiles): Promise<boolean> {
  const documents = labelledDocuments(dataset, "train").slice(0, 1);
  const request = { dataset, prompts: promptsOf(files, runner.engine), documents, repeats: [Date.now()] };
  return evaluate(runner, { ...request, schema: "skip" }).then(
    () => false,
    (error) => (error instanceof UnknownModelError ? true : Promise.reject(error)),
  );
}

/** The latest run of this model and prompt that scored most of today's test labels. */
function lastRunOf({ workspace, engine }: Runner, dataset: Dataset, files: PromptFiles): StoredRun | undefined {
  const name = mainPromptOf(dataset);
  const labels = new Map(inSplit(dataset, "test").map(({ file, labelHash }) => [file, labelHash]));
  return listRuns(workspace).findLast((stored) => {
    const { run } = stored;
    const isSame = run.dataset === dataset.name && run.model === engine.model && run.schema === "declared";
    if (!isSame || run.prompts[name]?.hash !== promptHash(files[name].prompt)) return false;
    const scored = readScores(stored).filter(({ file, label, failure }) => !failure && labels.get(file) === label);
    return 2 * scored.length > labels.size;
  });
}

/** Finds all that would make a switch impossible to judge, before a search is paid for. */
export async function prepareSwitch(
  current: Runner,
  dataset: Dataset,
  files: PromptFiles,
  model: string,
): Promise<Switching> {
  const { prices } = current.workspace.settings;
  const from = current.engine.model ?? "";
  if (from === model) throw new SetupError(`${dataset.name} runs on ${model} already. Leave out --switch-to.`);
  if (!inSplit(dataset, "test").length)
    throw new SetupError(`${dataset.name} has no test split to compare two models on. Label more documents.`);
  const unpriced = [from, model].find((name) => !Object.hasOwn(prices, name));
  if (unpriced)
    current.warn(`${unpriced} has no price under "prices" in pawl.yaml, so the verdict cannot be "cheaper".`);
  if (!(await isRetired(current, dataset, files))) return { current, stored: null };
  const stored = lastRunOf(current, dataset, files);
  if (!stored)
    throw new SetupError(
      `The server no longer has ${from}, and no stored run has its scores with this prompt. Get the nightly runs with "pawl history pull". Or put "model: ${model}" in the prompt file, and run improve without --switch-to.`,
    );
  current.warn(`The server no longer has ${from}, so its run ${stored.run.id} stands in for it.`);
  if (!stored.run.cost || stored.run.price === hashOf(current.engine.price ?? null)) return { current, stored };
  if (!unpriced) current.warn(`That run had another price for ${from}, so the verdict cannot be "cheaper".`);
  return { current, stored: { ...stored, run: { ...stored.run, cost: null } } };
}

import { isSharedScore } from "../../evaluators/summary/comparison.ts";
import { inSplit, promptNamesOf } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { SPLITS } from "../../harness/datasets/splits.ts";
import { withOwnGuides } from "../../harness/prompts/own-guides.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { promptsOf } from "../../harness/prompts/prompt-files.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { labelledDocuments } from "../../harness/runs/run-eval.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { once } from "../../pipeline/base/memo.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { readAll, stableSample } from "../../pipeline/read/sample.ts";
import { SCORE_OF } from "./attempt.ts";
import { drawingOrder } from "./batches.ts";
import { memorisationCheck } from "./memorised.ts";
import type { Search } from "./search.ts";

/** The cue learner holds its documents' candidates in memory. */
export const MAX_TRAIN_DOCUMENTS = 600;

/** A user's own engine only extracts. Its schemas and table plans are Pawl's, and no gain in those is the engine's. */
function promptsToImprove(
  { engine }: Runner,
  dataset: Dataset,
  asked: readonly PromptName[] | undefined,
): PromptName[] {
  const isBuiltIn = engine.name === "layout" || engine.name === "openai";
  const used = promptNamesOf(dataset).filter((name) => isBuiltIn || !isSharedScore(SCORE_OF[name]));
  const chosen = used.filter((name) => asked?.includes(name) ?? true);
  if (chosen.length) return chosen;
  throw new SetupError(
    `improve.prompts names no prompt that the engine ${engine.name} uses for ${dataset.name}. Add any of ${used.join(", ")}.`,
  );
}

export function prepareSearch(
  runner: Runner,
  whole: Dataset,
  files: PromptFiles,
  given: Pick<Search, "settings" | "budget" | "say" | "progress">,
): Search {
  labelledDocuments(whole);
  for (const split of SPLITS) labelledDocuments(whole, split);
  const dataset = { ...whole, documents: whole.documents.filter(({ split }) => split !== "test") };
  const corrected = dataset.documents.filter((document) => document.corrected);
  const others = inSplit(dataset, "train").filter((document) => !document.corrected);
  const { reflectionModel, maxCost } = given.settings;
  const reflects = reflectionModel !== undefined || runner.engine.name === "openai";
  const reflector = reflects && given.settings.rounds ? runner.reflectorFor(reflectionModel, [dataset]) : null;
  const prices = runner.workspace.settings.prices;
  const unpriced = [runner.engine.model, reflector?.connection.model].find(
    (model) => model && !Object.hasOwn(prices, model),
  );
  if (maxCost !== undefined && unpriced)
    throw new SetupError(
      `--max-cost needs the price of ${unpriced}. Add it under "prices" in pawl.yaml, or use --max-calls.`,
    );
  if (maxCost !== undefined && runner.engine.model && runner.engine.name !== "openai") {
    throw new SetupError(
      `--max-cost cannot see what the engine ${runner.engine.name} spends. Use --max-calls, which counts its documents.`,
    );
  }

  const chosen = [...corrected, ...stableSample(others, MAX_TRAIN_DOCUMENTS)];
  const baseline = promptsOf(files, runner.engine);
  const readTrain = once(async () => {
    const byFile = new Map((await readAll(chosen, runner.read)).map((document) => [document.file, document]));
    return chosen.flatMap((labelled) =>
      [byFile.get(labelled.file)].flatMap((document) => (document ? { labelled, document } : [])),
    );
  });
  return {
    ...given,
    runner,
    dataset,
    baseline: files.extract.isDefault
      ? { ...baseline, extract: withOwnGuides(baseline.extract, dataset.fields) }
      : baseline,
    prompts: promptsToImprove(runner, dataset, given.settings.prompts),
    reflector,
    isFree: runner.engine.name === "layout",
    train: drawingOrder(chosen, given.settings.seed),
    dev: drawingOrder(inSplit(dataset, "dev"), given.settings.seed),
    readTrain,
    memorisation: once(async () => memorisationCheck(dataset, await readTrain())),
  };
}

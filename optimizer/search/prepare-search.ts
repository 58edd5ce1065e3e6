import { inSplit, promptNamesOf } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { SPLITS } from "../../harness/datasets/splits.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { labelledDocuments } from "../../harness/runs/run-eval.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { once } from "../../pipeline/base/memo.ts";
import { readAll, stableSample } from "../../pipeline/read/sample.ts";
import { memorisationCheck } from "./memorised.ts";
import type { Search } from "./search.ts";

/** Failures to learn from are looked for in this many train documents; with a model, each costs a call. */
const TRACKED_TRAIN_DOCUMENTS = 48;
/** The cue learner holds its documents' candidates in memory. */
export const MAX_TRAIN_DOCUMENTS = 600;

export function prepareSearch(
  runner: Runner,
  whole: Dataset,
  given: Pick<Search, "baseline" | "settings" | "budget" | "say" | "progress">,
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

  const readTrain = once(async () => {
    const chosen = [...corrected, ...stableSample(others, MAX_TRAIN_DOCUMENTS)];
    const byFile = new Map((await readAll(chosen, runner.read)).map((document) => [document.file, document]));
    return chosen.flatMap((labelled) =>
      [byFile.get(labelled.file)].flatMap((document) => (document ? { labelled, document } : [])),
    );
  });
  return {
    ...given,
    runner,
    dataset,
    prompts: promptNamesOf(dataset),
    reflector,
    train: [
      ...corrected,
      ...stableSample(others, runner.engine.name === "layout" ? MAX_TRAIN_DOCUMENTS : TRACKED_TRAIN_DOCUMENTS),
    ],
    dev: [...inSplit(dataset, "dev"), ...corrected],
    readTrain,
    memorisation: once(async () => memorisationCheck(dataset, await readTrain())),
  };
}

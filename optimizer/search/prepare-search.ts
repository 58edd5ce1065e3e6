import { isSharedScore } from "../../evaluators/summary/comparison.ts";
import { inSplit, mainPromptOf, promptNamesOf } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { hasQuestions } from "../../harness/datasets/questions.ts";
import { withOwnGuides } from "../../harness/prompts/own-guides.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { promptsOf } from "../../harness/prompts/prompt-files.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { labelledDocuments } from "../../harness/runs/run-eval.ts";
import { ownPromptPaths, replaceablePrompts } from "../../harness/workspace/engine-settings.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { once } from "../../pipeline/base/memo.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { readAll, stableSample } from "../../pipeline/read/sample.ts";
import { SCORE_OF } from "./attempt.ts";
import { drawingOrder } from "./batches.ts";
import { isEditable } from "./edit-files.ts";
import { memorisationCheck } from "./memorised.ts";
import type { Search } from "./search.ts";

/** The cue learner holds its documents' candidates in memory. */
export const MAX_TRAIN_DOCUMENTS = 600;

/** A user's own engine only extracts. Its schemas and table plans are Pawl's, and no gain in those is the engine's. */
function promptsToImprove(
  { engine }: Runner,
  dataset: Dataset,
  { prompts: asked, objective }: Settings["improve"],
): PromptName[] {
  const isAboutValues = engine.own || (objective ?? "extraction") !== "extraction";
  const used = promptNamesOf(dataset).filter((name) => !(isAboutValues && isSharedScore(SCORE_OF[name])));
  const chosen = used.filter((name) => asked?.includes(name) ?? true);
  if (chosen.length) return chosen;
  throw new SetupError(
    `improve.prompts names no prompt that the engine ${engine.name} uses for ${dataset.name}. Add any of ${used.join(", ")}.`,
  );
}

function objectiveOf({ evaluators }: Runner, objective = "extraction"): string {
  const names = ["extraction", ...evaluators.map(({ name }) => name)];
  if (names.includes(objective)) return objective;
  throw new SetupError(
    `improve.objective names "${objective}", which is no evaluator under "evaluators". ${suggestion(objective, names)}`,
  );
}

/** The user's own prompt files that can be edited and tried. Throws where there is none, or no model to edit them. */
function filesToImprove({ workspace }: Runner, { reflectionModel }: Settings["improve"]): string[] {
  const { engine } = workspace.settings;
  const replaceable = replaceablePrompts(engine);
  const editable = replaceable.filter(isEditable);
  if (!ownPromptPaths(engine)?.length)
    throw new SetupError(
      "The engine has no prompt to improve. List its prompt files under engine.prompts in pawl.yaml.",
    );
  if (!replaceable.length)
    throw new SetupError(
      'The command reads its prompt from the working tree, where nothing is tried. Have it take the path, and add "{prompt}" to engine.command.',
    );
  if (!editable.length)
    throw new SetupError(
      `${replaceable[0]}: a new line could break such a file. Move its wording into a text or Markdown file, and list that.`,
    );
  if (reflectionModel === undefined)
    throw new SetupError(
      `Only a model can edit ${editable[0]}. Set improve.reflectionModel in pawl.yaml, and OPENAI_API_KEY in the environment or in .env.`,
    );
  return editable;
}

export function assertPriced(runner: Runner, { maxCost }: Settings["improve"], reflectionModel?: string): void {
  const prices = runner.workspace.settings.prices;
  const unpriced = [runner.engine.own ? null : runner.engine.model, reflectionModel].find(
    (model) => model && !Object.hasOwn(prices, model),
  );
  if (maxCost !== undefined && unpriced)
    throw new SetupError(
      `--max-cost needs the price of ${unpriced}. Add it under "prices" in pawl.yaml, or use --max-calls.`,
    );
}

export function prepareSearch(
  runner: Runner,
  whole: Dataset,
  files: PromptFiles,
  given: Pick<Search, "settings" | "budget" | "say" | "progress" | "switching">,
): Search {
  labelledDocuments(whole, "train");
  const dataset = { ...whole, documents: whole.documents.filter(({ split }) => split !== "test") };
  const corrected = dataset.documents.filter((document) => document.corrected);
  const others = inSplit(dataset, "train").filter((document) => !document.corrected);
  const { reflectionModel } = given.settings;
  const editable = files.extract.prompt.files && !hasQuestions(dataset) ? filesToImprove(runner, given.settings) : [];
  const reflects = reflectionModel !== undefined || runner.engine.name === "openai";
  const { switching } = given;
  // A switch is mostly to a smaller model, and the current one is the better editor.
  const { engine: editor } = switching && !switching.stored ? switching.current : runner;
  const editing = reflectionModel ?? editor.model ?? undefined;
  const reflector = reflects && given.settings.rounds ? runner.reflectorFor(editing, [dataset]) : null;
  assertPriced(runner, given.settings, reflector?.connection.model);

  const chosen = [...corrected, ...stableSample(others, MAX_TRAIN_DOCUMENTS)];
  const main = mainPromptOf(dataset);
  const baseline = promptsOf(files, runner.engine);
  if (switching) baseline[main] = { ...baseline[main], model: runner.engine.model ?? undefined };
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
    prompts: switching ? [main] : promptsToImprove(runner, dataset, given.settings),
    files: editable,
    scores: { ...SCORE_OF, extract: objectiveOf(runner, given.settings.objective) },
    reflector,
    isFree: runner.engine.name === "layout",
    train: drawingOrder(chosen, given.settings.seed),
    dev: drawingOrder(inSplit(dataset, "dev"), given.settings.seed),
    readTrain,
    memorisation: once(async () => memorisationCheck(dataset, await readTrain())),
  };
}

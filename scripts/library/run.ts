import { z } from "zod";
import { findDataset } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import { SPLITS } from "../../harness/datasets/splits.ts";
import { failureMessages, runData } from "../../harness/reports/run-data.ts";
import { withRunner } from "../../harness/runner/runner.ts";
import { checkRun } from "../../harness/runs/regression.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import { localeSchema } from "../../harness/workspace/settings.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { improvementData } from "../../optimizer/gate/improvement.ts";
import { improve as search } from "../../optimizer/improve.ts";
import { reproduction } from "../../optimizer/reproduction.ts";
import { extractToFolder } from "../../service/extraction/extract-to-folder.ts";
import { checked, opened, optionsSchema, warn } from "./options.ts";
import type {
  EvaluateOptions,
  EvaluateResult,
  ExtractOptions,
  ExtractResult,
  ImproveOptions,
  ImproveResult,
} from "./types.ts";

const count = z.int().min(1).optional();
const limit = z.number().positive().optional();
const flag = z.boolean().optional();
const SHOWN_WARNINGS = 5;

const evaluateSchema = optionsSchema.extend({
  split: z.enum(SPLITS).optional(),
  against: z.string().optional(),
  repeats: count,
});
const searchSettingsSchema = z.object({
  allowUnproven: flag,
  maxCalls: count,
  maxCost: limit,
  maxMinutes: limit,
  repeats: count,
  seed: z.int().optional(),
});
const improveSchema = optionsSchema.extend({ ...searchSettingsSchema.shape, pr: flag, dryRun: flag });
const extractSchema = optionsSchema.extend({
  out: z.string(),
  as: z.string().optional(),
  locale: localeSchema.optional(),
});

const warnOfSome = (messages: readonly string[]) => messages.slice(0, SHOWN_WARNINGS).forEach(warn);
/** Without what JSON leaves out, so that it is the very thing that the command prints. */
const asPrinted = <T>(data: T): T => JSON.parse(JSON.stringify(data));

async function datasetNamed(workspace: Workspace, name: string): Promise<Dataset> {
  const dataset = await openDataset(workspace, findDataset(workspace, name));
  warnOfSome(dataset.problems);
  return dataset;
}

export async function evaluate(name: string, options: EvaluateOptions): Promise<EvaluateResult> {
  const { split, against, repeats, ...rest } = checked("evaluate", evaluateSchema, options);
  const [workspace, runnerOptions] = opened(rest);
  const dataset = await datasetNamed(workspace, name);
  const { evaluation, ...stored } = await withRunner(workspace, runnerOptions, (runner) =>
    runEval(runner, dataset, { split, repeats }),
  );
  warnOfSome(failureMessages(evaluation));
  return asPrinted(runData(stored.run, against ? await checkRun(workspace, stored, against) : null));
}

export async function improve(name: string, options: ImproveOptions): Promise<ImproveResult> {
  const { pr, dryRun, ...rest } = checked("improve", improveSchema, options);
  const [workspace, runnerOptions] = opened(rest);
  const dataset = await datasetNamed(workspace, name);
  const settings = { ...workspace.settings.improve, ...asPrinted(searchSettingsSchema.parse(rest)) };
  const { improvement } = await search(workspace, dataset, {
    ...runnerOptions,
    settings,
    destination: dryRun ? "nowhere" : pr ? "pull-request" : "files",
    command: runnerOptions.custom
      ? `# Run the program that calls Pawl's improve(), with the seed ${settings.seed} and dryRun.`
      : reproduction(workspace, dataset, { ...rest, engine: runnerOptions.engine }, settings.seed),
    say: () => {},
    progress: () => () => {},
  });
  return asPrinted(improvementData(improvement));
}

export async function extract(paths: string | readonly string[], options: ExtractOptions): Promise<ExtractResult> {
  const { out, as, locale, ...rest } = checked("extract", extractSchema, options);
  const [workspace, runnerOptions] = opened(rest);
  const { data, records } = await extractToFolder(workspace, [paths].flat(), { ...runnerOptions, out, as, locale });
  warnOfSome(records.flatMap(({ error, problems }) => (error ? problems : [])));
  return asPrinted(data);
}

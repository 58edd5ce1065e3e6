import type { Dataset } from "../../../harness/datasets/labelled.ts";
import type { Split } from "../../../harness/datasets/splits.ts";
import { addToJobSummary } from "../../../harness/git/actions.ts";
import { assertLangsmithReady, recordExperiment } from "../../../harness/reports/langsmith-experiment.ts";
import { modelsReport } from "../../../harness/reports/model-report.ts";
import { failureMessages } from "../../../harness/reports/run-data.ts";
import type { Runner } from "../../../harness/runner/runner.ts";
import { runnerOnModel, withRunner } from "../../../harness/runner/runner.ts";
import { LAST_GOOD } from "../../../harness/runs/regression.ts";
import { runEval } from "../../../harness/runs/run-eval.ts";
import type { StoredRun } from "../../../harness/runs/run-files.ts";
import { findRun, type Run } from "../../../harness/runs/run-files.ts";
import { toMarkdown } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { mapToEnd } from "../../../pipeline/base/concurrency.ts";
import { chosenDatasets, loadAndWarn } from "../datasets.ts";
import type { EngineFlags } from "../options.ts";
import { type CheckFlags, concludeRuns, presentRun, type RunResult } from "../run-results.ts";
import { print, progress, warn, warnOfSome } from "../terminal.ts";

interface Flags extends EngineFlags, CheckFlags {
  split?: Split;
  shard?: Run["shard"];
  schema?: Run["schema"];
  repeats?: number;
  langsmith?: boolean;
  models?: string[];
}

export async function evaluate(names: string[], flags: Flags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const earlier = flags.against && flags.against !== LAST_GOOD ? findRun(workspace, flags.against) : null;
  const definitions = chosenDatasets(workspace, names.length || !earlier ? names : [earlier.run.dataset]);
  const chosen = await mapToEnd(definitions, (definition) => loadAndWarn(workspace, definition), 1);
  // Unnamed, one that has no labels yet must not cost the others their night. Named, or alone, it is an error.
  const labelled = chosen.filter(({ documents }) => documents.length);
  const datasets = names.length || !labelled.length ? chosen : labelled;
  for (const { name } of chosen.filter((one) => !datasets.includes(one)))
    warn(`${name} is skipped: it has no labels yet.`);
  if (flags.langsmith) for (const dataset of datasets) assertLangsmithReady(workspace, dataset);
  return withRunner(workspace, { ...flags, model: flags.models?.[0] ?? flags.model, warn }, async (runner) => {
    const results: RunResult[] = [];
    for (const dataset of datasets) {
      if (flags.models) results.push(...(await scoreModels(runner, dataset, flags.models, flags)));
      else results.push(await presentRun(workspace, await scoreDataset(runner, dataset, flags), flags));
    }
    return concludeRuns(results, flags);
  });
}

async function scoreDataset(runner: Runner, dataset: Dataset, flags: Flags): Promise<StoredRun> {
  const { split, shard, schema, repeats, models } = flags;
  const { evaluation, ...stored } = await runEval(runner, dataset, {
    split,
    shard,
    schema,
    repeats,
    // A model on trial must not become the last good run, which the next night is held against.
    kind: models ? "candidate" : "eval",
    onProgress: progress(models ? `${dataset.name}, ${runner.engine.model}` : dataset.name),
  });
  warnOfSome(failureMessages(evaluation), "");
  warnOfSome([...(evaluation.planned?.findings ?? []), evaluation.assessment?.failure ?? []].flat(), "");
  if (flags.langsmith) await recordExperiment(runner.workspace, dataset, stored.run, evaluation, warn);
  return stored;
}

async function scoreModels(runner: Runner, dataset: Dataset, models: string[], flags: Flags): Promise<RunResult[]> {
  const results: RunResult[] = [];
  for (const model of models) {
    const stored = await scoreDataset(runnerOnModel(runner, model, "--models"), dataset, flags);
    const isWanted = flags.json || flags.verbose || flags.against;
    results.push(isWanted ? await presentRun(runner.workspace, stored, flags) : { run: stored.run, check: null });
  }
  const report = modelsReport(results.map(({ run }) => run));
  if (!flags.json) print(report);
  addToJobSummary(runner.workspace, toMarkdown(report));
  return results;
}

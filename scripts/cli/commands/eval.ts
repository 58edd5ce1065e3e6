import type { Split } from "../../../harness/datasets/splits.ts";
import { assertLangsmithReady, recordExperiment } from "../../../harness/reports/langsmith-experiment.ts";
import { failureMessages } from "../../../harness/reports/run-data.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { LAST_GOOD } from "../../../harness/runs/regression.ts";
import { runEval } from "../../../harness/runs/run-eval.ts";
import { findRun, type Run } from "../../../harness/runs/run-files.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { chosenDatasets, loadAndWarn } from "../datasets.ts";
import type { EngineFlags } from "../options.ts";
import { type CheckFlags, concludeRuns, presentRun, type RunResult } from "../run-results.ts";
import { progress, warn, warnOfSome } from "../terminal.ts";

interface Flags extends EngineFlags, CheckFlags {
  split?: Split;
  shard?: Run["shard"];
  schema?: Run["schema"];
  repeats?: number;
  langsmith?: boolean;
}

export async function evaluate(names: string[], flags: Flags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const earlier = flags.against && flags.against !== LAST_GOOD ? findRun(workspace, flags.against) : null;
  const chosen = chosenDatasets(workspace, names.length || !earlier ? names : [earlier.run.dataset]).map(loadAndWarn);
  // Unnamed, one that has no labels yet must not cost the others their night. Named, or alone, it is an error.
  const labelled = chosen.filter(({ documents }) => documents.length);
  const datasets = names.length || !labelled.length ? chosen : labelled;
  for (const { name } of chosen.filter((one) => !datasets.includes(one)))
    warn(`${name} is skipped: it has no labels yet.`);
  if (flags.langsmith) for (const dataset of datasets) assertLangsmithReady(workspace, dataset);
  return withRunner(workspace, { ...flags, warn }, async (runner) => {
    const results: RunResult[] = [];
    for (const dataset of datasets) {
      const { split, shard, schema, repeats } = flags;
      const { evaluation, ...stored } = await runEval(runner, dataset, {
        split,
        shard,
        schema,
        repeats,
        onProgress: progress(dataset.name),
      });
      warnOfSome(failureMessages(evaluation), "");
      warnOfSome([...(evaluation.planned?.findings ?? []), evaluation.assessment?.failure ?? []].flat(), "");
      if (flags.langsmith) await recordExperiment(workspace, dataset, stored.run, evaluation, warn);
      results.push(await presentRun(workspace, stored, flags));
    }
    return concludeRuns(results, flags);
  });
}

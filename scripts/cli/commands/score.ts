import { resolve } from "node:path";
import { findDataset } from "../../../harness/datasets/dataset.ts";
import { type Submission, scorePredictions } from "../../../harness/runs/score-predictions.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { loadAndWarn } from "../datasets.ts";
import type { CheckFlags } from "../run-results.ts";
import { concludeRuns, presentRun } from "../run-results.ts";
import { warn } from "../terminal.ts";

export async function score(name: string, { json, verbose, ...submission }: Submission & CheckFlags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const dataset = await loadAndWarn(workspace, findDataset(workspace, name));
  const stored = await scorePredictions(
    workspace,
    dataset,
    { ...submission, predictions: resolve(submission.predictions) },
    warn,
  );
  return concludeRuns([await presentRun(workspace, stored, { json, verbose })], {});
}

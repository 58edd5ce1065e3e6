import { findDataset, loadDataset } from "../../harness/datasets/dataset.ts";
import { withRunner } from "../../harness/runner/runner.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import { openWorkspace } from "../../harness/workspace/workspace.ts";

/** The files of a prompt that takes what the slips owe from after this label. PAYABLE is the right one. */
export function owedAfter(label) {
  return { "prompts/slips/extract.yaml": `format: 1\nfields:\n  owed: { cues: [after the label ${label}] }\n` };
}

/** Evaluates the slips in a workspace, in this process, and gives the stored run. */
export function evalSlips(home, options = {}) {
  const workspace = openWorkspace(home);
  return withRunner(workspace, { warn() {} }, (runner) =>
    runEval(runner, loadDataset(findDataset(workspace, "slips")), options),
  );
}

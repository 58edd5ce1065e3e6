import { existsSync } from "node:fs";
import { join } from "node:path";
import pMap from "p-map";
import { findDataset, loadDataset } from "../../harness/datasets/dataset.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { loadPrompts } from "../../harness/prompts/prompt-files.ts";
import { checkReport, runReport } from "../../harness/reports/run-report.ts";
import type { Runner, RunnerOptions } from "../../harness/runner/runner.ts";
import { withRunner } from "../../harness/runner/runner.ts";
import { compareRuns } from "../../harness/runs/compare-runs.ts";
import { dropsIn, failuresIn } from "../../harness/runs/regression.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import type { StoredRun } from "../../harness/runs/run-files.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { literal } from "../../harness/text/blocks.ts";
import { counted } from "../../harness/text/figures.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
export interface CommentResult {
  report: Block[];
  regressed: boolean;
}

/** The workspace as the base has it. With `runsOwnCode`, its side runs there, and otherwise on the head's engine. */
export interface Base {
  root: string;
  runsOwnCode: boolean;
}

interface Head {
  dataset: Dataset;
  stored: StoredRun | null;
}

/** Train is left out: a prompt that was fitted to it would look better than it is. */
const heldOut = ({ documents }: Dataset) => (documents.some(({ split }) => split !== "train") ? "held-out" : undefined);

/** The dataset and its prompts on the base, or why there are none to compare with. */
function loadBase(workspace: Workspace, name: string, root: string | undefined) {
  const unlabelled = "The base has no labels for this dataset.";
  if (!root || !existsSync(join(root, "datasets", name, DEFINITION_FILE))) return unlabelled;
  try {
    const dataset = loadDataset(readDefinition(name, join(root, "datasets", name)));
    return dataset.documents.length ? { dataset, prompts: loadPrompts({ ...workspace, root }, name) } : unlabelled;
  } catch (error) {
    // The pull request may be the very one that mends it.
    if (error instanceof SetupError) return "On the base, this dataset or one of its prompts cannot be read.";
    throw error;
  }
}

const problemsOf = ({ problems }: Dataset): Block[] =>
  problems.length
    ? [{ paragraph: `${counted(problems.length, "label")} cannot be used. See why with: pawl check` }]
    : [];

/** The head on its own, where there is nothing to compare it with. */
function alone(workspace: Workspace, { dataset, stored }: Head, why: string): CommentResult {
  if (!stored) return { report: [{ paragraph: [literal(dataset.name), " has no labels yet."] }], regressed: false };
  const report = [...runReport(stored.run), ...problemsOf(dataset), { paragraph: why }];
  return { report, regressed: failuresIn(workspace, stored).length > 0 };
}

async function againstBase(runner: Runner, head: Head, root: string | undefined): Promise<CommentResult> {
  const { dataset, stored } = head;
  const base = loadBase(runner.workspace, dataset.name, root);
  if (typeof base === "string" || !stored) return alone(runner.workspace, head, String(base));
  const problems = problemsOf(dataset);
  const underBasePrompts = async (scored: Dataset) =>
    compareRuns(
      await runEval(runner, scored, { kind: "baseline", split: heldOut(scored), prompts: base.prompts }),
      stored,
    );
  let compared = await underBasePrompts(base.dataset);
  // A new field changes every label, and would otherwise hide whatever the prompts have done.
  if (compared.leftOutFields || compared.comparison.documents * 2 < stored.run.summary.documents) {
    compared = await underBasePrompts(dataset);
    problems.push({
      paragraph: "The fields or most labels have changed, so both sides' prompts are scored on the head's dataset.",
    });
  }
  const regressions = [...dropsIn(compared), ...failuresIn(runner.workspace, stored)];
  return {
    report: [
      { heading: [literal(dataset.name), `: base against head, on ${heldOut(dataset) ? "dev and test" : "train"}`] },
      ...problems,
      ...checkReport({ compared, regressions }),
    ],
    regressed: regressions.length > 0,
  };
}

/** Scores each dataset on the head and on the base. Two servers of a user's own never run at once, as they may share a port. */
export async function compareSides(
  workspace: Workspace,
  options: RunnerOptions,
  names: readonly string[],
  base: Base | null,
): Promise<CommentResult[]> {
  const heads: Head[] = [];
  const compareAll = (runner: Runner) =>
    pMap(heads, (head) => againstBase(runner, head, base?.root), { concurrency: 1 });
  const results = await withRunner(workspace, options, async (runner) => {
    for (const name of names) {
      const dataset = loadDataset(findDataset(workspace, name));
      const stored = dataset.documents.length
        ? await runEval(runner, dataset, { kind: "candidate", split: heldOut(dataset) })
        : null;
      heads.push({ dataset, stored });
    }
    return base?.runsOwnCode ? null : compareAll(runner);
  });
  if (results) return results;
  return withRunner(workspace, { ...options, engineRoot: base?.root }, compareAll).catch((error) => {
    if (!(error instanceof SetupError)) throw error;
    // Its message may quote a document, so it goes to the log alone.
    options.warn(`On the base: ${error.message}`);
    return heads.map((head) =>
      alone(workspace, head, "The base's engine could not be run, so nothing was compared. The log says why."),
    );
  });
}

import { existsSync } from "node:fs";
import { join } from "node:path";
import pMap from "p-map";
import { ALPHA } from "../../evaluators/statistics/statistics.ts";
import { findDataset } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import { loadPrompts } from "../../harness/prompts/prompt-files.ts";
import { checkReport, runReport } from "../../harness/reports/run-report.ts";
import type { Runner, RunnerOptions } from "../../harness/runner/runner.ts";
import { withRunner } from "../../harness/runner/runner.ts";
import type { RunComparison } from "../../harness/runs/compare-runs.ts";
import { compareRuns } from "../../harness/runs/compare-runs.ts";
import { dropsIn } from "../../harness/runs/drops.ts";
import { failuresIn } from "../../harness/runs/regression.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import type { StoredRun } from "../../harness/runs/run-files.ts";
import type { Block } from "../../harness/text/blocks.ts";
import { literal } from "../../harness/text/blocks.ts";
import { counted } from "../../harness/text/figures.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { withBaseRules } from "./base-rules.ts";
export interface CommentResult {
  report: Block[];
  regressed: boolean;
}

/** The workspace as the base has it. With `hasOwnEngine`, its side runs there, and otherwise on the head's engine. */
export interface Base {
  root: string;
  settings: Settings;
  hasOwnEngine: boolean;
  /** Whether the evaluators and each dataset's rules are the base's too, as they are for a fork. */
  setsRules: boolean;
}

interface Head {
  dataset: Dataset;
  stored: StoredRun | null;
}

/** A person looks at each pull request, so the bar is lower than a night's: 0.05 for the main score, and 0.05 for the rest. */
const COMMENT_LEVEL = 2 * ALPHA;

/** Train is left out: a prompt that was fitted to it would look better than it is. */
const heldOut = ({ documents }: Dataset) => (documents.some(({ split }) => split !== "train") ? "held-out" : undefined);

/** The pull request may be the very one that mends what cannot be read. */
async function readable<T>(read: () => T | Promise<T>): Promise<T | null> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof SetupError) return null;
    throw error;
  }
}

async function headDefinition(workspace: Workspace, name: string, base: Base | null): Promise<Definition> {
  const head = findDataset(workspace, name);
  const onBase = base?.setsRules
    ? await readable(() => readDefinition(workspace, name, join(base.root, "datasets", name)))
    : null;
  return onBase ? withBaseRules(head, onBase) : head;
}

/** The prompts on the base and, if it can be read, the dataset there. Or why there is nothing to compare with. */
async function loadBase(workspace: Workspace, name: string, root: string | undefined) {
  const unlabelled = "The base has no labels for this dataset.";
  if (!root || !existsSync(join(root, "datasets", name, DEFINITION_FILE))) return unlabelled;
  const dataset = await readable(() =>
    openDataset(workspace, readDefinition(workspace, name, join(root, "datasets", name))),
  );
  const prompts = await readable(() => loadPrompts({ ...workspace, root }, name));
  if (!prompts) return "On the base, one of this dataset's prompts cannot be read.";
  return dataset?.documents.length === 0 ? unlabelled : { dataset, prompts };
}

/** A document that is missing on the base alone, as one in Git LFS may be, would make any head look good. */
const lacksDocuments = ({ pairs }: RunComparison) =>
  pairs.some(([base, head]) => base.failure === "missing" && !head.failure);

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
  const base = await loadBase(runner.workspace, dataset.name, root);
  if (typeof base === "string" || !stored) return alone(runner.workspace, head, String(base));
  const problems = problemsOf(dataset);
  const underBasePrompts = async (scored: Dataset) =>
    compareRuns(
      await runEval(runner, scored, { kind: "baseline", split: heldOut(scored), prompts: base.prompts }),
      stored,
    );
  let compared = base.dataset && (await underBasePrompts(base.dataset));
  const isUnread = !compared || lacksDocuments(compared);
  // A new field changes every label, and would otherwise hide whatever the prompts have done.
  if (
    !compared ||
    isUnread ||
    compared.leftOutFields ||
    compared.comparison.documents * 2 < stored.run.summary.documents
  ) {
    compared = await underBasePrompts(dataset);
    const cause = isUnread
      ? "The base's labels or documents cannot all be read"
      : "The fields or most labels have changed";
    problems.push({ paragraph: `${cause}, so both sides' prompts are scored on the head's dataset.` });
  }
  const regressions = [...dropsIn(compared, COMMENT_LEVEL), ...failuresIn(runner.workspace, stored)];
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
  given: RunnerOptions,
  names: readonly string[],
  base: Base | null,
): Promise<CommentResult[]> {
  const options = base?.setsRules ? { ...given, evaluatorRoot: base.root } : given;
  const heads: Head[] = [];
  const compareAll = (runner: Runner) =>
    pMap(heads, (head) => againstBase(runner, head, base?.root), { concurrency: 1 });
  const results = await withRunner(workspace, options, async (runner) => {
    for (const name of names) {
      const dataset = await openDataset(workspace, await headDefinition(workspace, name, base));
      const stored = dataset.documents.length
        ? await runEval(runner, dataset, { kind: "candidate", split: heldOut(dataset) })
        : null;
      heads.push({ dataset, stored });
    }
    return base?.hasOwnEngine ? null : compareAll(runner);
  });
  if (results) return results;
  const onBase = { ...workspace, settings: base?.settings ?? workspace.settings };
  return withRunner(onBase, { ...options, engineRoot: base?.root }, compareAll).catch((error) => {
    if (!(error instanceof SetupError)) throw error;
    // Its message may quote a document, so it goes to the log alone.
    options.warn(`On the base: ${error.message}`);
    return heads.map((head) =>
      alone(workspace, head, "The base's engine could not be run, so nothing was compared. The log says why."),
    );
  });
}

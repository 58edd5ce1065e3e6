import { ALPHA, fewestGroups } from "../../evaluators/statistics/statistics.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { own } from "../../pipeline/base/own.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { defaultBranch } from "../git/actions.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { compareRuns, type RunComparison } from "./compare-runs.ts";
import { findRun, listRuns, type Run, readScores, type StoredRun, updateRun } from "./run-files.ts";

export const LAST_GOOD = "last-good";

const PROMPT_BEHIND: Record<string, PromptName> = { schema: "infer-schema", csv: "plan-tables" };
const LARGE_FALL = 0.2;

export interface Regression {
  /** A score's or a field's name, or `failures`. */
  name: string;
  kind: "score" | "field" | "failures";
  message: string;
  files: string[];
}

export interface RunCheck {
  /** Null when there is no earlier run to hold it against. */
  compared: RunComparison | null;
  regressions: Regression[];
}

function failureRate({ summary }: Run): number {
  return summary.documents ? summary.failed / summary.documents : 0;
}

/** The latest run of the same kind on the default branch that passed its own check. */
async function lastGood(workspace: Workspace, run: Run): Promise<StoredRun | null> {
  const branch = await defaultBranch(workspace);
  const isAlike = (other: Run) =>
    (["dataset", "split", "schema", "engine"] as const).every((key) => other[key] === run[key]);
  const isGood = (other: Run) =>
    !other.check?.regressions.length && failureRate(other) <= workspace.settings.thresholds.failureRate;
  const earlier = listRuns(workspace).filter(
    ({ run: other }) =>
      other.id !== run.id && other.kind === "eval" && !other.shard && (other.git?.branch ?? null) === branch,
  );
  return earlier.findLast(({ run: other }) => isAlike(other) && isGood(other)) ?? null;
}

/**
 * A run has one schema and one table plan, so a fall in their scores looks significant however it came about. Unless
 * that score's prompt was edited, other labels make it no like comparison, and a model's new draw excuses a small fall.
 */
function isExcused({ before, after }: RunComparison, name: string, fall: number): boolean {
  const prompt = own(PROMPT_BEHIND, name);
  if (!prompt || before.prompts[prompt]?.hash !== after.prompts[prompt]?.hash) return false;
  return before.labels !== after.labels || (after.model !== null && fall < LARGE_FALL);
}

/**
 * Significant drops. With many fields one is bound to fall by chance, so they share the level among them, as do the
 * scores. Where there are too few groups for any drop to be significant, a large one over several documents counts.
 */
export function dropsIn(compared: RunComparison): Regression[] {
  const { comparison } = compared;
  return (["score", "field"] as const).flatMap((kind) => {
    const changes = Object.entries(kind === "score" ? comparison.scores : comparison.fields);
    const level = ALPHA / changes.length;
    return changes.flatMap(([name, { before, after, pLoss }]) => {
      const isInvolved = (fields: string[]) => (kind === "field" ? fields.includes(name) : name === "extraction");
      const files = comparison.worse.flatMap(({ file, fields }) => (isInvolved(fields) ? file : []));
      const reach = kind === "field" || name === "extraction" ? files.length : comparison.documents;
      const isCollapse = before - after >= LARGE_FALL && reach >= fewestGroups(ALPHA);
      const counts = comparison.groups < fewestGroups(level) ? isCollapse : pLoss <= level;
      if (!counts || (kind === "score" && isExcused(compared, name, before - after))) return [];
      return { name, kind, message: `${name} fell from ${before.toFixed(3)} to ${after.toFixed(3)}`, files };
    });
  });
}

/** Failed documents, where they are more than the settings allow. */
export function failuresIn({ settings }: Workspace, stored: StoredRun): Regression[] {
  const [{ run }, limit] = [stored, settings.thresholds.failureRate];
  if (failureRate(run) <= limit) return [];
  const files = readScores(stored).flatMap(({ file, failure }) => (failure ? file : []));
  const message = `${run.summary.failed} of ${run.summary.documents} documents failed, over the limit of ${Number((limit * 100).toFixed(2))}% (thresholds.failureRate)`;
  return [{ name: "failures", kind: "failures", message, files }];
}

/** Holds a run against an earlier one, or `last-good`, and notes the result in the run. */
export async function checkRun(workspace: Workspace, stored: StoredRun, against: string): Promise<RunCheck> {
  const { run } = stored;
  const earlier = against === LAST_GOOD ? await lastGood(workspace, run) : findRun(workspace, against);
  if (earlier && earlier.run.dataset !== run.dataset) {
    throw new SetupError(
      `The run ${earlier.run.id} is of ${earlier.run.dataset}, not ${run.dataset}. Name a run of the same dataset, or ${LAST_GOOD}.`,
    );
  }
  const compared = earlier && compareRuns(earlier, stored);
  const regressions = [...(compared ? dropsIn(compared) : []), ...failuresIn(workspace, stored)];
  run.check = { against: earlier?.run.id ?? null, regressions: regressions.map(({ message }) => message) };
  updateRun(stored);
  return { compared, regressions };
}

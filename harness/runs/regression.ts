import { SetupError } from "../../pipeline/base/errors.ts";
import { defaultBranch } from "../git/actions.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { compareRuns, type RunComparison } from "./compare-runs.ts";
import type { Regression } from "./drops.ts";
import { judgeNight } from "./drops.ts";
import { findRun, listRuns, type Run, readScores, type StoredRun, updateRun } from "./run-files.ts";

export const LAST_GOOD = "last-good";

export interface RunCheck {
  /** Null when there is no earlier run to hold it against. */
  compared: RunComparison | null;
  regressions: Regression[];
}

function failureRate({ summary }: Run): number {
  return summary.documents ? summary.failed / summary.documents : 0;
}

/**
 * The latest run of the same kind on the default branch that passed its own check, and its anchor if that is another.
 * Until the prompts have been committed there, the runs of no branch stand in.
 */
async function lastGood(workspace: Workspace, run: Run): Promise<{ earlier?: StoredRun; anchor?: StoredRun }> {
  const branch = await defaultBranch(workspace);
  const isAlike = (other: Run) =>
    (["dataset", "split", "schema", "engine"] as const).every((key) => other[key] === run[key]);
  const isGood = (other: Run) =>
    !other.check?.regressions.length && failureRate(other) <= workspace.settings.thresholds.failureRate;
  const good = listRuns(workspace).filter(
    ({ run: other }) => other.id !== run.id && other.kind === "eval" && !other.shard && isAlike(other) && isGood(other),
  );
  const latestOn = (name: string | null) => good.findLast(({ run: other }) => (other.git?.branch ?? null) === name);
  const earlier = latestOn(branch) ?? (run.git?.branch ? undefined : latestOn(null));
  return { earlier, anchor: good.find((one) => one !== earlier && one.run.id === earlier?.run.check?.anchor) };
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
  const { earlier, anchor } =
    against === LAST_GOOD ? await lastGood(workspace, run) : { earlier: findRun(workspace, against), anchor: null };
  if (earlier && earlier.run.dataset !== run.dataset) {
    throw new SetupError(
      `The run ${earlier.run.id} is of ${earlier.run.dataset}, not ${run.dataset}. Name a run of the same dataset, or ${LAST_GOOD}.`,
    );
  }
  const compared = earlier ? compareRuns(earlier, stored) : null;
  const night = compared && judgeNight(compared, anchor ? compareRuns(anchor, stored) : null);
  const regressions = [...(night?.regressions ?? []), ...failuresIn(workspace, stored)];
  run.check = {
    against: earlier?.run.id ?? null,
    regressions: regressions.map(({ message }) => message),
    anchor: night?.anchor,
  };
  updateRun(stored);
  return { compared, regressions };
}

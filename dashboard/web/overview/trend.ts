import { type Difference, differences } from "../../../harness/runs/differences.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { groupBy } from "../../../pipeline/base/group-by.ts";
import { own } from "../../../pipeline/base/own.ts";
import { score } from "../base/format.ts";

/** A run on its line, with what happened since the one before. */
export interface Point {
  index: number;
  run: Run;
  previous: Run | undefined;
  changes: Difference[];
  regressions: string[];
}

/**
 * Runs that can stand on one line, by its name, with the one to show first at the front. Splits score differently, and
 * neither a gate's candidate nor an outside system's output tells how the prompts in force were doing.
 */
export function linesOf(runs: readonly Run[]): Map<string, Run[]> {
  const shown = runs.filter(({ kind }) => kind !== "candidate");
  const lines = groupBy(shown, ({ kind, split }) => (kind === "score" ? `outside, ${split}` : split));
  const latestEval = (line: Run[]) => line.findLast(({ kind }) => kind === "eval")?.createdAt ?? "";
  return new Map([...lines].sort(([, a], [, b]) => latestEval(b).localeCompare(latestEval(a))));
}

/** A run's own check decides. Without one, a score is flagged if it fell out of the last run's interval on like labels. */
function regressionsOf(run: Run, previous: Run | undefined): string[] {
  if (run.check) return run.check.regressions;
  if (previous?.labels !== run.labels) return [];
  return Object.entries(run.summary.scores).flatMap(([name, now]) => {
    const low = own(previous.summary.intervals, name)?.[0];
    if (now === null || low === undefined || now >= low - 0.0005) return [];
    return `${name} fell from ${score(own(previous.summary.scores, name))} to ${score(now)}`;
  });
}

/** Whether the latest run of the line that is shown first is flagged. */
export function hasRegressed(runs: readonly Run[]): boolean {
  const [line = []] = linesOf(runs).values();
  const latest = line.at(-1);
  return latest !== undefined && regressionsOf(latest, line.at(-2)).length > 0;
}

export function pointsOf(line: readonly Run[]): Point[] {
  return line.map((run, index) => {
    const previous = line[index - 1];
    const changes = previous ? differences(previous, run) : [];
    return { index, run, previous, changes, regressions: regressionsOf(run, previous) };
  });
}

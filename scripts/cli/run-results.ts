import { resolve } from "node:path";
import { writeAtomic } from "../../harness/files/files.ts";
import { junitXml } from "../../harness/reports/junit.ts";
import { runData } from "../../harness/reports/run-data.ts";
import { briefRunReport, checkReport, checkVerdict, runReport } from "../../harness/reports/run-report.ts";
import { checkRun, type RunCheck } from "../../harness/runs/regression.ts";
import type { Run, StoredRun } from "../../harness/runs/run-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { JsonFlag } from "./options.ts";
import { showAndSummarize } from "./terminal.ts";

export interface CheckFlags extends JsonFlag {
  against?: string;
  junit?: string;
  verbose?: boolean;
}

export interface RunResult {
  run: Run;
  check: RunCheck | null;
}

/** Checks a run if that is asked for, and prints it. */
export async function presentRun(workspace: Workspace, stored: StoredRun, flags: CheckFlags): Promise<RunResult> {
  const { run } = stored;
  const check = flags.against ? await checkRun(workspace, stored, flags.against) : null;
  // A shard's scores mean little until they are merged, so they stay out of the job's summary.
  showAndSummarize(
    run.shard ? { ...workspace, env: {} } : workspace,
    flags,
    runData(run, check),
    [...runReport(run), ...(check ? checkReport(check) : [])],
    [...briefRunReport(run), ...(check ? checkVerdict(check) : [])],
  );
  return { run, check };
}

/** Under a check, a few failed documents are tolerated: its own limit on the failure rate decides. */
export function concludeRuns(results: readonly RunResult[], flags: CheckFlags): number {
  if (flags.junit) writeAtomic(resolve(flags.junit), junitXml(results));
  return results.some(({ run, check }) => (check ? check.regressions.length : run.summary.failed)) ? 1 : 0;
}

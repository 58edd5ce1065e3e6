import { mergeShards } from "../../../harness/runs/merge.ts";
import { findRun } from "../../../harness/runs/run-files.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { groupBy } from "../../../pipeline/base/group-by.ts";
import { type CheckFlags, concludeRuns, presentRun, type RunResult } from "../run-results.ts";

export async function merge(names: string[], flags: CheckFlags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const shards = names.map((name) => findRun(workspace, name));
  const results: RunResult[] = [];
  for (const ofOneDataset of groupBy(shards, ({ run }) => run.dataset).values()) {
    results.push(await presentRun(workspace, mergeShards(workspace, ofOneDataset), flags));
  }
  return concludeRuns(results, flags);
}

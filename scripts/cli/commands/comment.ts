import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { commentOnPullRequest } from "../../../optimizer/github/comment.ts";
import type { EngineFlags } from "../options.ts";
import { showAndSummarize, warn } from "../terminal.ts";

export async function comment(flags: EngineFlags): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const { report, regressed } = await commentOnPullRequest(workspace, { ...flags, warn });
  showAndSummarize(workspace, {}, null, report);
  return regressed ? 1 : 0;
}

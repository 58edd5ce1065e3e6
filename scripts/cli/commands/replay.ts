import { withRunner } from "../../../harness/runner/runner.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { someOf } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import type { NodeName } from "../../../pipeline/graph/result.ts";
import { findDocument } from "../../../service/audit/find-document.ts";
import { replayDocument } from "../../../service/audit/replay.ts";
import type { EngineFlags } from "../options.ts";
import { show, warn } from "../terminal.ts";

export async function replay(
  id: string,
  { from, original = false, ...flags }: EngineFlags & { from: NodeName; original?: boolean },
): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const replayed = await withRunner(workspace, { ...flags, warn }, async (runner) =>
    replayDocument(runner, await findDocument(workspace, await runner.storage.store(), id), { from, original }),
  );
  const { file, before, after, differences } = replayed;
  const outcomes = (["dataset", "engine", "status"] as const).map((key) => [
    key,
    literal(before[key] ?? "-"),
    literal(after[key] ?? "-"),
  ]);
  const values = differences.map(({ field, ...sides }) =>
    [field, sides.before, sides.after].map((text) => literal(String(text ?? "-"))),
  );
  show(flags.json, replayed, [
    { heading: [literal(file), `, from ${from}, with ${original ? "the original" : "today's"} prompts and rules`] },
    { header: ["", "at first", "now"], rows: [...outcomes, ...values], left: 3 },
    {
      list: [
        ...(differences.length ? [] : ["No value differs."]),
        ...(before.problems.length ? [["Problems at first: ", ...someOf(before.problems)]] : []),
        ...(after.problems.length ? [["Problems now: ", ...someOf(after.problems)]] : []),
        "The stored record is unchanged.",
      ],
    },
  ]);
  return after.status === "failed" ? 1 : 0;
}

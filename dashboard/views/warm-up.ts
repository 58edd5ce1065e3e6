import { setImmediate } from "node:timers/promises";
import { statePath, type Workspace } from "../../harness/workspace/workspace.ts";
import { catalogOf } from "./catalog.ts";
import { runView } from "./run.ts";

/** Enough for a comparison of the latest run with the one before it. */
const LATEST_RUNS = 2;

/** Reads what the first visitor is likely to ask for, a piece at a time, while a new server has nothing else to do. */
export async function warmUp(workspace: Workspace, signal: AbortSignal): Promise<void> {
  try {
    await setImmediate(null, { signal });
    const runs = catalogOf(workspace).datasets.flatMap((dataset) => dataset.runs);
    for (const run of runs.sort((a, b) => a.createdAt.localeCompare(b.createdAt)).slice(-LATEST_RUNS)) {
      await setImmediate(null, { signal });
      runView({ run, folder: statePath(workspace, "runs", run.id) });
    }
    if (runs.length) await import("../../pipeline/read/pdf/render.ts");
  } catch {
    // Whoever asks for the same thing is told what is wrong with it.
  }
}

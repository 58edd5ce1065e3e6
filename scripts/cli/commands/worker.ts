import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import { openQueue, startWorker } from "../../../service/jobs/worker.ts";
import type { EngineFlags } from "../options.ts";
import { shutdownSignal } from "../shutdown.ts";
import { say, warn } from "../terminal.ts";

export async function worker(flags: EngineFlags): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  if (!workspace.env.DATABASE_URL)
    throw new SetupError(
      'A worker takes its jobs from PostgreSQL, and DATABASE_URL is not set. Set it, or use "pawl serve", which does its own jobs.',
    );
  await withStorage(workspace, async (storage) => {
    const queue = await openQueue(workspace, storage, warn);
    try {
      const { stopped } = await startWorker(workspace, queue, { ...flags, storage, warn }, shutdownSignal());
      say("Waiting for jobs.");
      await stopped;
    } finally {
      await queue.close();
    }
  });
}

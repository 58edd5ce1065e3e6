import { dashboardSite } from "../../../dashboard/server/site.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { startServer } from "../../../service/api/server.ts";
import type { EngineFlags } from "../options.ts";
import { shutdownSignal } from "../shutdown.ts";
import { say, warn } from "../terminal.ts";

function flagsGiven({ engine, model, concurrency, cache }: EngineFlags): string[] {
  const given = { "--engine": engine, "--model": model, "--concurrency": concurrency, "--no-cache": cache === false };
  return Object.entries(given).flatMap(([flag, value]) => (value ? flag : []));
}

export async function serve({ port, host, ...flags }: EngineFlags & { port: number; host: string }): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  const given = flagsGiven(flags);
  if (workspace.env.DATABASE_URL && given.length)
    warn(
      `With DATABASE_URL, the server uses ${given.join(", ")} only for questions and summaries. Extraction takes its flags from "pawl worker".`,
    );
  await withStorage(workspace, async (storage) => {
    const { url, stopped } = await startServer(
      workspace,
      dashboardSite,
      { port, host },
      { ...flags, storage, warn },
      shutdownSignal(),
    );
    say(`Pawl is at ${url}${workspace.env.DATABASE_URL ? ". It only queues jobs, so run: pawl worker" : ""}`);
    await stopped;
  });
}

import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { openQueue, startWorker } from "../jobs/worker.ts";
import { finishDecided } from "../review/resolve.ts";
import { createApp } from "./app.ts";
import { isLoopback } from "./guards.ts";
import type { Services, Site } from "./services.ts";

/** Serves until `signal` says to stop. Without `DATABASE_URL` it does the jobs too. */
export async function startServer(
  workspace: Workspace,
  site: Site,
  { host, port }: { host: string; port: number },
  runnerOptions: Services["runnerOptions"],
  signal: AbortSignal,
): Promise<{ url: string; stopped: Promise<void> }> {
  if (!isLoopback(host) && !workspace.env.PAWL_TOKEN) {
    throw new SetupError(
      `On ${host}, other machines could read every document. Set PAWL_TOKEN to a long secret, or leave out --host.`,
    );
  }
  const { storage, warn } = runnerOptions;
  await finishDecided(workspace, storage, warn);
  const queue = await openQueue(workspace, storage, warn);
  const server = createServer();
  const close = async () => {
    server.close();
    server.closeAllConnections();
    await queue.close();
  };
  try {
    const app = createApp({ workspace, storage, store: await storage.store(), queue, runnerOptions }, site, host);
    // Hono would replace the global `Response`, which the HTTP clients use too.
    server.on("request", getRequestListener(app.fetch, { overrideGlobalObjects: false }));
    await once(server.listen(port, host), "listening").catch((cause) => {
      throw new SetupError(
        `Pawl cannot listen on ${host}, port ${port} (${messageOf(cause)}). Choose another with --port.`,
        { cause },
      );
    });
    void site.warmUp(workspace, signal);
    const worker = workspace.env.DATABASE_URL ? null : await startWorker(workspace, queue, runnerOptions, signal);
    const ended = worker?.stopped ?? (signal.aborted ? Promise.resolve() : once(signal, "abort"));
    return {
      url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
      stopped: ended.then(close),
    };
  } catch (error) {
    await close();
    throw error;
  }
}

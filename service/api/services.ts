import type { Hono } from "hono";
import type { RunnerOptions } from "../../harness/runner/runner.ts";
import type { Storage } from "../../harness/store/storage.ts";
import type { Store } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { JobQueue } from "../jobs/jobs.ts";

/** What the routes work with. */
export interface Services {
  workspace: Workspace;
  storage: Storage;
  store: Store;
  queue: JobQueue;
  /** For routes that run an engine themselves. */
  runnerOptions: RunnerOptions & { storage: Storage };
}

/** The pages that are served beside the API. */
export interface Site {
  /** Served without the token. */
  publicRoutes(services: Services): Hono;
  privateRoutes(services: Services): Hono;
  /** Prepares in the background what the first visit will ask for. */
  warmUp(workspace: Workspace, signal: AbortSignal): Promise<void>;
}

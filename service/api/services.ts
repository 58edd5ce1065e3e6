import type { RunnerOptions } from "../../harness/runner/runner.ts";
import type { Storage, Store } from "../../harness/store/storage.ts";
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

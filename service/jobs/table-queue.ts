import type { Store } from "../../harness/store/store.ts";
import { ABANDONED, abandonedJobs, endAttempt, inMs, type JobQueue, leaseJob } from "./jobs.ts";

const LEASE_MS = 15_000;
const RETRY_MS = 2000;

/** On one machine, the `jobs` table is queue enough. */
export function tableQueue(store: Store): JobQueue {
  return {
    leaseMs: LEASE_MS,
    add: async () => {},
    finished: async () => {},
    close: async () => {},
    failed: async (job, error) => void (await endAttempt(store, job, error, RETRY_MS * job.attempts)),
    async take() {
      for (const job of await abandonedJobs(store)) await endAttempt(store, job, ABANDONED, 0);
      const now = await inMs(store, 0);
      const next = await store
        .selectFrom("jobs")
        .select("id")
        .where("status", "=", "queued")
        .where((row) => row.or([row("leased_until", "is", null), row("leased_until", "<=", now)]))
        .orderBy("created_at")
        .limit(1)
        .executeTakeFirst();
      return next ? leaseJob(store, next.id, LEASE_MS) : null;
    },
  };
}

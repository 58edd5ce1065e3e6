import { CompiledQuery } from "kysely";
import PgBoss from "pg-boss";
import type { Store } from "../../harness/store/store.ts";
import { messageOf } from "../../pipeline/base/errors.ts";
import { ABANDONED, abandonedJobs, endAttempt, type Job, type JobQueue, leaseJob, MAX_ATTEMPTS } from "./jobs.ts";

const QUEUE = "extractions";
const LEASE_MS = 40_000;
/** pg-boss can only time a job out as a whole. Leases tell a dead worker from a long job, so its own limit is the longest allowed. */
const EXPIRY_HOURS = 23;
const RETENTION_DAYS = 3650;

/** Lets pg-boss work inside one of the store's transactions. */
function within(transaction: Store): { db: PgBoss.Db } {
  return {
    db: {
      executeSql: async (text, values) => ({
        rows: [...(await transaction.executeQuery<object>(CompiledQuery.raw(text, values))).rows],
      }),
    },
  };
}

export async function bossQueue(store: Store, url: string, warn: (message: string) => void): Promise<JobQueue> {
  const boss = new PgBoss({ connectionString: url, schema: "pawl_queue", max: 3, schedule: false });
  boss.on("error", (error) => warn(`The job queue reported: ${messageOf(error)}`));
  await boss.start();
  await boss.createQueue(QUEUE);
  const failed = (job: Job, error: string) =>
    store.transaction().execute(async (transaction) => {
      if (await endAttempt(transaction, job, error, 0))
        await boss.fail(QUEUE, job.id, { message: error }, within(transaction));
    });
  return {
    leaseMs: LEASE_MS,
    failed,
    async add(transaction, id) {
      const policy = {
        retryLimit: MAX_ATTEMPTS - 1,
        retryDelay: 2,
        retryBackoff: true,
        expireInHours: EXPIRY_HOURS,
        retentionDays: RETENTION_DAYS,
      };
      await boss.send(QUEUE, { job: id }, { id, ...policy, ...within(transaction) });
    },
    async take() {
      for (const job of await abandonedJobs(store)) await failed(job, ABANDONED);
      return store.transaction().execute(async (transaction) => {
        const [next] = await boss.fetch(QUEUE, within(transaction));
        const job = next ? await leaseJob(transaction, next.id, LEASE_MS) : null;
        // A worker that was given up for dead has finished it after all.
        if (next && !job) await boss.complete(QUEUE, next.id, {}, within(transaction));
        return job;
      });
    },
    finished: async (id) => void (await boss.complete(QUEUE, id)),
    close: () => boss.stop({ graceful: false, wait: true }),
  };
}

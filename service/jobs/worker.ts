import { setTimeout as sleep } from "node:timers/promises";
import { datasetNames, findDataset } from "../../harness/datasets/dataset.ts";
import { openRunner, type Runner, type RunnerOptions } from "../../harness/runner/runner.ts";
import { storedInput } from "../../harness/store/documents.ts";
import type { Storage } from "../../harness/store/storage.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { extractBatch } from "../extraction/extract-batch.ts";
import { filesOfJob, finishJob, type Job, type JobQueue, renewLease, runsAlone } from "./jobs.ts";
import { tableQueue } from "./table-queue.ts";

const POLL_MS = 250;
const HEARTBEAT_MS = 1000;
const AFTER_OUTAGE_MS = 5000;

export async function openQueue(
  { env }: Workspace,
  storage: Storage,
  warn: (message: string) => void,
): Promise<JobQueue> {
  const store = await storage.store();
  return env.DATABASE_URL
    ? (await import("./boss-queue.ts")).bossQueue(store, env.DATABASE_URL, warn)
    : tableQueue(store);
}

async function runJob(runner: Runner, { id, dataset }: Job, onProgress: (done: number) => void): Promise<void> {
  const { workspace, storage } = runner;
  const store = await storage.store();
  if (dataset !== null && !datasetNames(workspace).includes(dataset))
    throw new SetupError(
      `This worker has no dataset "${dataset}". Give every worker the server's datasets and prompts.`,
    );
  const inputs = (await filesOfJob(store, id)).map((row) => storedInput(store, row));
  const batch = await extractBatch(runner, inputs, {
    id,
    dataset: dataset === null ? undefined : findDataset(workspace, dataset),
    onProgress,
  });
  await finishJob(store, batch);
}

/** Does jobs until `signal` says to stop, and then finishes those in hand. It throws at once if the engine cannot be set up. */
export async function startWorker(
  workspace: Workspace,
  queue: JobQueue,
  options: RunnerOptions & { storage: Storage },
  signal: AbortSignal,
): Promise<{ stopped: Promise<void> }> {
  const store = await options.storage.store();
  let runner = await openRunner(workspace, options);
  let reopening: Promise<Runner> | null = null;
  const inHand = new Set<Promise<void>>();
  const complain = (error: unknown) =>
    options.warn(`The job queue failed, and is tried again: ${maskText(messageOf(error))}`);

  /** The lease is kept alive from now on, but the work waits for `turn`. */
  const attempt = async (job: Job, turn: Promise<unknown> | null) => {
    let finished = 0;
    const heartbeat = setInterval(() => renewLease(store, job, queue.leaseMs, finished).catch(complain), HEARTBEAT_MS);
    await turn;
    const used = runner;
    try {
      await runJob(used, job, (done) => {
        finished = done;
      });
      await queue.finished(job.id);
    } catch (error) {
      const message = maskText(messageOf(error));
      options.warn(`Attempt ${job.attempts} at job ${job.id} failed: ${message}`);
      await queue.failed(job, message);
      // A model that has been refused its key or its credit stays stopped, so the next job gets a new one.
      if (runner === used) {
        reopening ??= Promise.resolve(used.engine.close?.()).then(() => openRunner(workspace, options));
        runner = await reopening.finally(() => {
          reopening = null;
        });
      }
    } finally {
      clearInterval(heartbeat);
    }
  };

  const loop = async () => {
    const pause = (milliseconds: number) => sleep(milliseconds, undefined, { signal }).catch(() => {});
    while (!signal.aborted) {
      if (inHand.size >= (options.concurrency ?? workspace.settings.concurrency)) {
        await Promise.race(inHand);
        continue;
      }
      const job = await queue.take().catch(complain);
      if (!job) {
        await pause(job === null ? POLL_MS : AFTER_OUTAGE_MS);
        continue;
      }
      const alone = runsAlone(job);
      const running: Promise<void> = attempt(job, alone ? Promise.all(inHand) : null)
        .catch(complain)
        .finally(() => inHand.delete(running));
      inHand.add(running);
      if (alone) await running;
    }
    await Promise.all(inHand);
    await runner.close();
  };
  return { stopped: loop() };
}

import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { type Batch, saveBatch } from "../../harness/store/batches.ts";
import { saveDocument } from "../../harness/store/documents.ts";
import type { Store } from "../../harness/store/store.ts";
import type { Tables } from "../../harness/store/tables.ts";
import { sha256 } from "../../pipeline/base/hash.ts";

export type Job = Tables["jobs"];

/** A job that has been started this often without finishing is set aside. */
export const MAX_ATTEMPTS = 3;

export interface Upload {
  name: string;
  bytes: Uint8Array;
}

/** Hands stored jobs to workers. The `jobs` table says how each stands; a queue only says whose turn it is. */
export interface JobQueue {
  /** Called inside the transaction that stores the job, so that both happen or neither. */
  add(transaction: Store, id: string): Promise<void>;
  /** Leases the next job to this worker, or gives null. Abandoned jobs come round again here. */
  take(): Promise<Job | null>;
  finished(id: string): Promise<void>;
  /** After a failed attempt: to be tried again later, or set aside if that was the last. */
  failed(job: Job, error: string): Promise<void>;
  leaseMs: number;
  close(): Promise<void>;
}

const LONGEST_NAME = 120;

/** A time by the database's clock, so that workers agree on a lease whatever their own clocks say. */
export async function inMs(store: Store, milliseconds: number): Promise<string> {
  const { now } = await store.selectNoFrom(sql<Date | string>`current_timestamp`.as("now")).executeTakeFirstOrThrow();
  // SQLite answers in text, to the second. Its clock is this process's own.
  return new Date((now instanceof Date ? now.getTime() : Date.now()) + milliseconds).toISOString();
}

function plainName(name: string): string {
  const lastStep = name.split(/[\\/]/).at(-1) ?? "";
  const printable = lastStep.normalize("NFC").replace(/[\p{Cc}\p{Cf}]/gu, "");
  const characters = [...printable.replace(/^[.\s]+/, "")];
  // The end is kept, since it has the extension.
  return characters.slice(-LONGEST_NAME).join("") || "document";
}

/** An upload's name is only ever shown. Even so it is cut to a plain, distinct file name. */
export function withPlainNames(uploads: readonly Upload[]): Upload[] {
  const taken = new Set<string>();
  return uploads.map(({ name, bytes }) => {
    const plain = plainName(name);
    let distinct = plain;
    for (let copy = 2; taken.has(distinct); copy++)
      distinct = plain.replace(/(\.[^.]*)?$/, (ending) => ` (${copy})${ending}`);
    taken.add(distinct);
    return { name: distinct, bytes };
  });
}

/** Once this returns, the job and its files are stored, and will be done whatever happens to this process. */
export async function submitJob(
  store: Store,
  queue: JobQueue,
  uploads: readonly Upload[],
  dataset: string | null,
): Promise<string> {
  const id = randomUUID();
  await store.transaction().execute(async (transaction) => {
    await transaction
      .insertInto("jobs")
      .values({
        id,
        dataset,
        status: "queued",
        error: null,
        attempts: 0,
        leased_until: null,
        finished: 0,
        created_at: await inMs(transaction, 0),
      })
      .execute();
    for (const [position, { name, bytes }] of withPlainNames(uploads).entries()) {
      const hash = sha256(bytes);
      await saveDocument(transaction, hash, bytes, null);
      await transaction.insertInto("job_files").values({ job: id, position, file: name, sha256: hash }).execute();
    }
    await queue.add(transaction, id);
  });
  return id;
}

export function findJob(store: Store, id: string): Promise<Job | undefined> {
  return store.selectFrom("jobs").selectAll().where("id", "=", id).executeTakeFirst();
}

export function filesOfJob(store: Store, id: string) {
  return store.selectFrom("job_files").select(["file", "sha256"]).where("job", "=", id).orderBy("position").execute();
}

/** Starts an attempt at a queued job. Null if someone else has, or if it is over. */
export async function leaseJob(store: Store, id: string, leaseMs: number): Promise<Job | null> {
  const leased_until = await inMs(store, leaseMs);
  const leased = await store
    .updateTable("jobs")
    .set((row) => ({ status: "running", leased_until, attempts: row("attempts", "+", 1) }))
    .where("id", "=", id)
    .where("status", "=", "queued")
    .returningAll()
    .executeTakeFirst();
  return leased ?? null;
}

/** Changes a job only while this attempt holds it. A worker that was given up for dead may still be running. */
function updateAttempt(store: Store, { id, attempts }: Job) {
  return store
    .updateTable("jobs")
    .where("id", "=", id)
    .where("status", "=", "running")
    .where("attempts", "=", attempts);
}

export async function renewLease(store: Store, job: Job, leaseMs: number, finished: number): Promise<void> {
  const leased_until = await inMs(store, leaseMs);
  await updateAttempt(store, job).set({ leased_until, finished }).execute();
}

/** Ends an attempt that failed. False if it had ended already. */
export async function endAttempt(store: Store, job: Job, error: string, retryAfterMs: number): Promise<boolean> {
  const status = job.attempts >= MAX_ATTEMPTS ? "failed" : "queued";
  const leased_until = await inMs(store, retryAfterMs);
  const ended = await updateAttempt(store, job).set({ status, error, leased_until }).returning("id").execute();
  return ended.length > 0;
}

/** Two workers can end up with one job. Only the first to finish records it. */
export function finishJob(store: Store, batch: Batch): Promise<void> {
  return store.transaction().execute(async (transaction) => {
    const won = await transaction
      .updateTable("jobs")
      .set({ status: "done", error: null, finished: batch.entries.length, leased_until: null })
      .where("id", "=", batch.id)
      .where("status", "!=", "done")
      .returning("id")
      .execute();
    if (won.length) await saveBatch(transaction, batch, null);
  });
}

export const ABANDONED = "Its worker stopped before it was finished.";

export async function abandonedJobs(store: Store): Promise<Job[]> {
  const now = await inMs(store, 0);
  return store.selectFrom("jobs").selectAll().where("status", "=", "running").where("leased_until", "<", now).execute();
}

/**
 * A job that kills its process costs every job in hand an attempt, and nothing says which one it was. So a last
 * attempt is made with no other job beside it. Earlier ones are not, or a dead worker's jobs would wait for each other.
 */
export function runsAlone({ attempts }: Job): boolean {
  return attempts >= MAX_ATTEMPTS;
}

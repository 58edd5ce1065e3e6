import { randomUUID } from "node:crypto";
import { sha256 } from "../../pipeline/hash.ts";
import { saveDocument } from "../store/documents.ts";
import type { Store } from "../store/storage.ts";
import type { Tables } from "../store/tables.ts";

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

export const inMs = (milliseconds: number) => new Date(Date.now() + milliseconds).toISOString();

/** An upload's name is only ever shown. Even so it is cut to a plain, distinct file name. */
export function withPlainNames(uploads: readonly Upload[]): Upload[] {
  const taken = new Set<string>();
  return uploads.map(({ name, bytes }) => {
    const plain =
      [
        ...(name.split(/[\\/]/).at(-1) ?? "")
          .normalize("NFC")
          .replace(/[\p{Cc}\p{Cf}]/gu, "")
          .replace(/^[.\s]+/, ""),
      ]
        .slice(-120)
        .join("") || "document";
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
        created_at: inMs(0),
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
  const leased = await store
    .updateTable("jobs")
    .set((row) => ({ status: "running", leased_until: inMs(leaseMs), attempts: row("attempts", "+", 1) }))
    .where("id", "=", id)
    .where("status", "=", "queued")
    .returningAll()
    .executeTakeFirst();
  return leased ?? null;
}

/** Ends an attempt that failed, unless a later one has begun. Says what became of the job. */
export async function endAttempt(
  store: Store,
  { id, attempts }: Job,
  error: string,
  retryAfterMs: number,
): Promise<Job["status"] | null> {
  const status = attempts >= MAX_ATTEMPTS ? "failed" : "queued";
  const ended = await store
    .updateTable("jobs")
    .set({ status, error, leased_until: inMs(retryAfterMs) })
    .where("id", "=", id)
    .where("status", "=", "running")
    .where("attempts", "=", attempts)
    .returning("id")
    .execute();
  return ended.length ? status : null;
}

export const ABANDONED = "Its worker stopped before it was finished.";

export function abandonedJobs(store: Store): Promise<Job[]> {
  return store
    .selectFrom("jobs")
    .selectAll()
    .where("status", "=", "running")
    .where("leased_until", "<", inMs(0))
    .execute();
}

import { existsSync } from "node:fs";
import type { BaseCheckpointSaver } from "@langchain/langgraph";
import type { Kysely } from "kysely";
import { once } from "../../pipeline/cache.ts";
import { prepareState, statePath, type Workspace } from "../workspace/workspace.ts";
import type { Tables } from "./tables.ts";

export type Store = Kysely<Tables>;

/** The database and LangGraph's checkpoints. Each is opened when it is first needed. */
export interface Storage {
  store(): Promise<Store>;
  checkpointer(): Promise<BaseCheckpointSaver>;
  /** Makes sure that what was deleted is gone from the database's files too. */
  scrub(): Promise<void>;
  close(): Promise<void>;
}

export function openStorage(workspace: Workspace): Storage {
  const closers: (() => unknown)[] = [];
  const files = ["store.sqlite", "checkpoints.sqlite"].map((name) => statePath(workspace, name));
  return {
    store: once(async () => {
      prepareState(workspace);
      const db = await (await import("./sqlite.ts")).openSqliteStore(statePath(workspace, "store.sqlite"));
      closers.push(() => db.destroy());
      return db;
    }),
    checkpointer: once(async () => {
      prepareState(workspace);
      const [{ SqliteSaver }, { openSqlite }] = await Promise.all([
        import("@langchain/langgraph-checkpoint-sqlite"),
        import("./sqlite.ts"),
      ]);
      const database = openSqlite(statePath(workspace, "checkpoints.sqlite"));
      closers.push(() => database.close());
      return new SqliteSaver(database);
    }),
    async scrub() {
      const { openSqlite } = await import("./sqlite.ts");
      for (const database of files.filter(existsSync).map(openSqlite)) {
        database.pragma("wal_checkpoint(TRUNCATE)");
        database.close();
      }
    },
    async close() {
      for (const close of closers.splice(0)) await close();
    },
  };
}

/** A transaction that no other process is in under the same name. It starts with a write, so SQLite never has to upgrade it. */
export function exclusively<T>(store: Store, name: string, work: (transaction: Store) => Promise<T>): Promise<T> {
  return store.transaction().execute(async (transaction) => {
    const taken_at = new Date().toISOString();
    await transaction
      .insertInto("locks")
      .values({ name, taken_at })
      .onConflict((conflict) => conflict.column("name").doUpdateSet({ taken_at }))
      .execute();
    return work(transaction);
  });
}

export async function withStorage<T>(workspace: Workspace, use: (storage: Storage) => Promise<T>): Promise<T> {
  const storage = openStorage(workspace);
  try {
    return await use(storage);
  } finally {
    await storage.close();
  }
}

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
  close(): Promise<void>;
}

export function openStorage(workspace: Workspace): Storage {
  const closers: (() => unknown)[] = [];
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
    async close() {
      for (const close of closers.splice(0)) await close();
    },
  };
}

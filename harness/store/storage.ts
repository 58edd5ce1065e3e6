import type { BaseCheckpointSaver } from "@langchain/langgraph";
import type { Workspace } from "../workspace/workspace.ts";
import type { Store } from "./store.ts";

/** The database and LangGraph's checkpoints. Each is opened when it is first needed. */
export interface Storage {
  store(): Promise<Store>;
  checkpointer(): Promise<BaseCheckpointSaver>;
  /** Makes sure that what was deleted is gone from the database's files too. */
  scrub(): Promise<void>;
  close(): Promise<void>;
}

/** Opens once, but forgets a failure, so that a server or a worker outlives an outage. */
function untilOpened<T>(open: () => Promise<T>): () => Promise<T> {
  let opening: Promise<T> | undefined;
  return () => {
    opening ??= open().catch((error) => {
      opening = undefined;
      throw error;
    });
    return opening;
  };
}

/** PostgreSQL where `DATABASE_URL` is set, and otherwise SQLite files in `.pawl/`. */
export function openStorage(workspace: Workspace): Storage {
  const url = workspace.env.DATABASE_URL;
  const closers: (() => unknown)[] = [];
  const onClose = (close: () => unknown) => void closers.push(close);
  const backend = untilOpened(async () =>
    url ? (await import("./postgres.ts")).postgresBackend(url) : (await import("./sqlite.ts")).sqliteBackend(workspace),
  );
  return {
    store: untilOpened(async () => (await backend()).openStore(onClose)),
    checkpointer: untilOpened(async () => (await backend()).openCheckpointer(onClose)),
    scrub: async () => (await backend()).scrub(),
    async close() {
      for (const close of closers.splice(0)) await close();
    },
  };
}

export async function withStorage<T>(workspace: Workspace, use: (storage: Storage) => Promise<T>): Promise<T> {
  const storage = openStorage(workspace);
  try {
    return await use(storage);
  } finally {
    await storage.close();
  }
}

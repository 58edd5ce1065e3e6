import type { BaseCheckpointSaver } from "@langchain/langgraph";
import type { Kysely } from "kysely";
import type { Tables } from "./tables.ts";

export type Store = Kysely<Tables>;

/** One kind of database. Each `open` hands `onClose` what will close it again. */
export interface Backend {
  openStore(onClose: (close: () => unknown) => void): Promise<Store>;
  openCheckpointer(onClose: (close: () => unknown) => void): Promise<BaseCheckpointSaver>;
  scrub(): Promise<void>;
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

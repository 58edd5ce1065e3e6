import { z } from "zod";
import type { Store } from "./store.ts";

/** One candidate's meeting with one set of test labels, against one baseline. */
export const ledgerEntrySchema = z.object({
  baseline: z.string(),
  labels: z.string(),
  candidate: z.string(),
  dataset: z.string(),
  created_at: z.string(),
});
export type LedgerEntry = z.infer<typeof ledgerEntrySchema>;

export async function addToLedger(store: Store, entries: readonly LedgerEntry[]): Promise<void> {
  for (const entry of entries) {
    await store
      .insertInto("gate_ledger")
      .values(entry)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

export function readLedger(store: Store): Promise<LedgerEntry[]> {
  return store.selectFrom("gate_ledger").selectAll().orderBy("created_at").orderBy("candidate").execute();
}

import { type ColumnDefinitionBuilder, type Kysely, type Migration, Migrator } from "kysely";
import { messageOf, SetupError } from "../../pipeline/errors.ts";
import type { Tables } from "./tables.ts";

const required = (column: ColumnDefinitionBuilder) => column.notNull();

/** Append only: a released migration is never changed. */
const MIGRATIONS: Record<string, Migration> = {
  "001-gate-ledger": {
    async up(db) {
      await db.schema
        .createTable("gate_ledger")
        .addColumn("baseline", "text", required)
        .addColumn("labels", "text", required)
        .addColumn("candidate", "text", required)
        .addColumn("dataset", "text", required)
        .addColumn("created_at", "text", required)
        .addPrimaryKeyConstraint("gate_ledger_key", ["baseline", "labels", "candidate"])
        .execute();
    },
  },
};

export async function migrate(db: Kysely<Tables>, name: string): Promise<void> {
  const { error } = await new Migrator({ db, provider: { getMigrations: async () => MIGRATIONS } }).migrateToLatest();
  if (!error) return;
  if (/previously executed migration .* is missing/.test(messageOf(error))) {
    throw new SetupError(`${name}: it was written by a newer Pawl than this one. Upgrade Pawl.`);
  }
  throw error;
}

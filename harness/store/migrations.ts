import { type ColumnDataType, type CreateTableBuilder, type Kysely, type Migration, Migrator } from "kysely";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import type { Tables } from "./tables.ts";

/** A column's type; with a question mark it may be null. */
type Column = "text" | "text?" | "integer" | "bytea";

async function createTable(
  db: Kysely<unknown>,
  name: string,
  key: string[],
  columns: Record<string, Column>,
  indexed: string[] = [],
): Promise<void> {
  let table: CreateTableBuilder<string, string> = db.schema.createTable(name);
  for (const [column, type] of Object.entries(columns)) {
    table = table.addColumn(column, type.replace("?", "") as ColumnDataType, (builder) =>
      type.endsWith("?") ? builder : builder.notNull(),
    );
  }
  await table.addPrimaryKeyConstraint(`${name}_key`, key).execute();
  for (const column of indexed) await db.schema.createIndex(`${name}_by_${column}`).on(name).column(column).execute();
}

/** Append only: a released migration is never changed. */
const MIGRATIONS: Record<string, Migration> = {
  "001-gate-ledger": {
    up: (db) =>
      createTable(db, "gate_ledger", ["baseline", "labels", "candidate"], {
        baseline: "text",
        labels: "text",
        candidate: "text",
        dataset: "text",
        created_at: "text",
      }),
  },
  "002-extractions": {
    async up(db) {
      await createTable(db, "locks", ["name"], { name: "text", taken_at: "text" });
      await createTable(db, "documents", ["sha256"], {
        sha256: "text",
        content: "bytea",
        text: "text?",
        created_at: "text",
      });
      await createTable(db, "snapshots", ["hash"], { hash: "text", content: "text" });
      await createTable(
        db,
        "extractions",
        ["id"],
        {
          id: "text",
          sha256: "text",
          file: "text",
          dataset: "text?",
          status: "text",
          outcome: "text",
          setup: "text",
          created_at: "text",
        },
        ["sha256"],
      );
      await createTable(
        db,
        "batches",
        ["id"],
        { id: "text", folder: "text?", inferred: "text?", written: "text", created_at: "text" },
        ["folder"],
      );
      await createTable(
        db,
        "batch_entries",
        ["batch", "position"],
        { batch: "text", position: "integer", file: "text", extraction: "text" },
        ["extraction"],
      );
      await createTable(
        db,
        "reviews",
        ["id"],
        {
          id: "text",
          kind: "text",
          sha256: "text",
          file: "text",
          dataset: "text?",
          dataset_folder: "text?",
          thread: "text?",
          problems: "text",
          state: "text",
          decision: "text?",
          created_at: "text",
        },
        ["state"],
      );
      await createTable(
        db,
        "audit_log",
        ["id"],
        {
          id: "text",
          at: "text",
          sha256: "text",
          extraction: "text?",
          dataset: "text?",
          event: "text",
          actor: "text?",
          facts: "text",
        },
        ["sha256", "at"],
      );
      await createTable(db, "audit_content", ["id"], { id: "text", sha256: "text", content: "text" }, ["sha256"]);
      await createTable(
        db,
        "jobs",
        ["id"],
        {
          id: "text",
          dataset: "text?",
          status: "text",
          error: "text?",
          attempts: "integer",
          leased_until: "text?",
          finished: "integer",
          created_at: "text",
        },
        ["status"],
      );
      await createTable(
        db,
        "job_files",
        ["job", "position"],
        { job: "text", position: "integer", file: "text", sha256: "text" },
        ["sha256"],
      );
    },
  },
  "003-threads": {
    async up(db) {
      await createTable(
        db,
        "thread_facts",
        ["id"],
        { id: "text", thread: "text", question: "text", answer: "text?", sources: "text", created_at: "text" },
        ["thread"],
      );
      await createTable(db, "thread_files", ["thread", "file"], {
        thread: "text",
        file: "text",
        sha256: "text",
        created_at: "text",
      });
    },
  },
};

export async function migrate(db: Kysely<Tables>, name: string, migrationTableSchema?: string): Promise<void> {
  const { error } = await new Migrator({
    db,
    migrationTableSchema,
    provider: { getMigrations: async () => MIGRATIONS },
  }).migrateToLatest();
  if (!error) return;
  if (/previously executed migration .* is missing/.test(messageOf(error))) {
    throw new SetupError(`${name}: it was written by a newer Pawl than this one. Upgrade Pawl.`);
  }
  throw error;
}

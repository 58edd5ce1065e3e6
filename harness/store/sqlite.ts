import { existsSync } from "node:fs";
import type Database from "better-sqlite3";
import { diskFullMessage } from "../../pipeline/base/disk-full.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { shown } from "../files/files.ts";
import { prepareState, statePath, type Workspace } from "../workspace/workspace.ts";
import { connect } from "./sqlite-driver.ts";
import type { Backend, Store } from "./store.ts";
import type { Tables } from "./tables.ts";

const BUSY_TIMEOUT_MS = 30_000;

function openSqlite(path: string): Database.Database {
  let database: Database.Database | undefined;
  try {
    database = connect(path, BUSY_TIMEOUT_MS);
    // Switching to WAL does not wait for other processes by itself.
    for (let attempt = 0; ; attempt++) {
      try {
        database.pragma("journal_mode = WAL");
        break;
      } catch (error) {
        if (attempt > 100 || !/locked|busy/i.test(messageOf(error))) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      }
    }
    // Erased content must not linger in free pages.
    database.pragma("secure_delete = ON");
    return database;
  } catch (cause) {
    database?.close();
    if (cause instanceof SetupError) throw cause;
    const detail =
      diskFullMessage(cause) ??
      `it cannot be opened (${messageOf(cause)}). Check its permissions, or restore it from a backup.`;
    throw new SetupError(`${shown(path)}: ${detail}`, { cause });
  }
}

async function openSqliteStore(path: string): Promise<Store> {
  const [{ Kysely, SqliteDialect }, { migrate }] = await Promise.all([import("kysely"), import("./migrations.ts")]);
  const database = openSqlite(path);
  database.pragma("synchronous = FULL");
  class Dialect extends SqliteDialect {
    override createDriver() {
      const driver = super.createDriver();
      const rollBack = driver.rollbackTransaction.bind(driver);
      // A full disk ends the transaction by itself, and the failure to end it again would hide the cause.
      driver.rollbackTransaction = (connection) =>
        rollBack(connection).catch((error) =>
          /no transaction is active/.test(messageOf(error)) ? undefined : Promise.reject(error),
        );
      return driver;
    }
  }
  const db = new Kysely<Tables>({ dialect: new Dialect({ database }) });
  try {
    // Kysely takes no lock on SQLite, where two commands may start at once.
    database.exec("BEGIN IMMEDIATE");
    await migrate(db, shown(path));
    database.exec("COMMIT");
  } catch (error) {
    database.close();
    throw error;
  }
  return db;
}

export function sqliteBackend(workspace: Workspace): Backend {
  const [storePath, checkpointsPath] = [
    statePath(workspace, "store.sqlite"),
    statePath(workspace, "checkpoints.sqlite"),
  ];
  prepareState(workspace);
  return {
    async openStore(onClose) {
      const db = await openSqliteStore(storePath);
      onClose(() => db.destroy());
      return db;
    },
    async openCheckpointer(onClose) {
      const { SqliteSaver } = await import("@langchain/langgraph-checkpoint-sqlite");
      const database = openSqlite(checkpointsPath);
      onClose(() => database.close());
      return new SqliteSaver(database);
    },
    async scrub() {
      for (const database of [storePath, checkpointsPath].filter(existsSync).map(openSqlite)) {
        database.pragma("wal_checkpoint(TRUNCATE)");
        database.close();
      }
    },
  };
}

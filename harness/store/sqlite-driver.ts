import Database from "better-sqlite3";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";

/** The part of `node:sqlite` that is used, which Node 20's types lack. */
interface NodeSqlite {
  DatabaseSync: new (
    path: string,
  ) => {
    exec(sql: string): void;
    close(): void;
    prepare(sql: string): Record<"all" | "get" | "run" | "iterate", (...parameters: unknown[]) => unknown>;
  };
}

/** Node has had SQLite since 22.13. On 22 it warns that this is experimental, which no user can act on. */
function builtInSqlite(): NodeSqlite | undefined {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return process.getBuiltinModule("node:sqlite") as NodeSqlite | undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** As much of better-sqlite3's interface as Kysely and LangGraph's checkpointer use. */
function adapted({ DatabaseSync }: NodeSqlite, path: string, timeout: number): Database.Database {
  const database = new DatabaseSync(path);
  database.exec(`PRAGMA busy_timeout = ${timeout}`);
  const prepare = (sql: string) => {
    const statement = database.prepare(sql);
    const call =
      (method: keyof typeof statement) =>
      (...parameters: unknown[]) =>
        statement[method](...parameters.flat().map((parameter) => parameter ?? null));
    const reader = /^\s*(?:select|with|pragma)\b|\breturning\b/i.test(sql);
    return { reader, all: call("all"), get: call("get"), run: call("run"), iterate: call("iterate") };
  };
  const transaction =
    (work: (...args: unknown[]) => void) =>
    (...args: unknown[]) => {
      database.exec("BEGIN IMMEDIATE");
      try {
        work(...args);
        database.exec("COMMIT");
      } catch (error) {
        // Some errors end the transaction themselves, and this must not hide them.
        try {
          database.exec("ROLLBACK");
        } catch {}
        throw error;
      }
    };
  const exec = (sql: string) => database.exec(sql);
  return {
    prepare,
    transaction,
    exec,
    pragma: (text: string) => exec(`PRAGMA ${text}`),
    close: () => database.close(),
  } as unknown as Database.Database;
}

/** Node's own SQLite where it has one, since that needs no install script and no compiler. */
export function connect(path: string, timeout: number): Database.Database {
  const builtIn = builtInSqlite();
  if (builtIn) return adapted(builtIn, path, timeout);
  try {
    return new Database(path, { timeout });
  } catch (cause) {
    if (!/bindings file|NODE_MODULE_VERSION/.test(messageOf(cause))) throw cause;
    throw new SetupError(
      `SQLite was not built for Node ${process.versions.node} when Pawl was installed. Use Node 22.13 or later, or run: npm rebuild better-sqlite3 --ignore-scripts=false`,
      { cause },
    );
  }
}

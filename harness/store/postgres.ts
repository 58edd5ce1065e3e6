import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { migrate } from "./migrations.ts";
import type { Backend } from "./store.ts";
import type { Tables } from "./tables.ts";

/** Pawl keeps to a schema of its own, so that it can share a database. */
const SCHEMA = "pawl";
const SETUP_LOCK = 0x7061776c;

/** Sets up what a pool is for, one process at a time. */
async function withSetupLock<T>(pool: pg.Pool, setUp: (pool: pg.Pool) => Promise<T>): Promise<T> {
  const client = await pool.connect().catch((cause) => {
    const said = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
    throw new SetupError(
      `The database at DATABASE_URL cannot be reached (${said}). Check the address and the password, and that it is running.`,
      { cause },
    );
  });
  try {
    await client.query("SELECT pg_advisory_lock($1)", [SETUP_LOCK]);
    return await setUp(pool);
  } finally {
    // Ending the connection gives up its lock.
    client.release(true);
  }
}

async function openPool<T>(
  url: string,
  onClose: (close: () => unknown) => void,
  setUp: (pool: pg.Pool) => Promise<T>,
): Promise<T> {
  if (!/^postgres(?:ql)?:\/\//.test(url))
    throw new SetupError(
      "DATABASE_URL is not a PostgreSQL address. Set it to postgres://USER:PASSWORD@HOST/DATABASE, or unset it.",
    );
  const pool = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 15_000 });
  // An idle connection that drops is replaced by the pool, and must not end the process.
  pool.on("error", () => {});
  pool.on("connect", (client) => client.on("error", () => {}));
  try {
    const opened = await withSetupLock(pool, setUp);
    onClose(() => pool.end());
    return opened;
  } catch (error) {
    // The next try makes a pool of its own.
    await pool.end();
    throw error;
  }
}

export function postgresBackend(url: string): Backend {
  return {
    openStore: (onClose) =>
      openPool(url, onClose, async (pool) => {
        const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) }).withSchema(SCHEMA);
        await migrate(db, "The database at DATABASE_URL", SCHEMA);
        return db;
      }),
    openCheckpointer: (onClose) =>
      openPool(url, onClose, async (pool) => {
        const { PostgresSaver } = await import("@langchain/langgraph-checkpoint-postgres");
        const saver = new PostgresSaver(pool, undefined, { schema: SCHEMA });
        await saver.setup();
        return saver;
      }),
    // Deleted rows leave PostgreSQL's files when it vacuums, which is its operator's to schedule.
    scrub: async () => {},
  };
}

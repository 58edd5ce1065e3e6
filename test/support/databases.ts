import { randomUUID } from "node:crypto";
import pg from "pg";
import { describe, onTestFinished, test } from "vitest";

const SERVER = process.env.TEST_DATABASE_URL;

async function run(statement) {
  const client = new pg.Client(SERVER);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** The environment for a new, empty PostgreSQL database, dropped when the test ends. */
export async function postgresEnv() {
  const name = `pawl_${randomUUID().replaceAll("-", "")}`;
  await run(`CREATE DATABASE ${name}`);
  onTestFinished(() => run(`DROP DATABASE ${name} WITH (FORCE)`));
  return { DATABASE_URL: Object.assign(new URL(SERVER), { pathname: `/${name}` }).href };
}

/** Without a server these tests are skipped by name, except in CI, where that is a failure. */
export function withPostgres(title, define) {
  if (SERVER) return describe(title, define);
  if (process.env.CI) return test(title, () => Promise.reject(new Error("CI needs PostgreSQL: set TEST_DATABASE_URL")));
  process.stderr.write(`Skipped, since there is no PostgreSQL (set TEST_DATABASE_URL): ${title}\n`);
  return describe.skip(title, define);
}

/** Defines the same tests for both databases. `envFor` gives the environment that selects one. */
export function onBothDatabases(title, define) {
  describe(`${title}, on SQLite`, () => define(async () => ({})));
  withPostgres(`${title}, on PostgreSQL`, () => define(postgresEnv));
}

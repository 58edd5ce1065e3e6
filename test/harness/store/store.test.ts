import { mkdirSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { documentBytes, documentText, saveDocument } from "../../../harness/store/documents.ts";
import { addToLedger, readLedger } from "../../../harness/store/ledger.ts";
import { openStorage, withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawl } from "../../support/cli.ts";
import { onBothDatabases, postgresEnv, withPostgres } from "../../support/databases.ts";
import { scratch } from "../../support/scratch.ts";

const workspaceWith = (env) => openWorkspace(scratch({ "pawl.yaml": "" }), env);
const inStore = (workspace, use) => withStorage(workspace, async (storage) => use(await storage.store()));
const entry = (candidate, day, others = {}) => ({
  baseline: "base",
  labels: "labels",
  candidate,
  dataset: "slips",
  created_at: `2026-01-0${day}T00:00:00.000Z`,
  ...others,
});

onBothDatabases("the store", (envFor) => {
  test("counts a candidate once for a baseline and its labels, and keeps its first date", async () => {
    const workspace = workspaceWith(await envFor());
    const entries = [
      entry("b", 1),
      entry("a", 2),
      entry("c", 3, { baseline: "next" }),
      entry("d", 4, { labels: "more" }),
    ];
    await inStore(workspace, (store) => addToLedger(store, entries.toReversed()));
    await inStore(workspace, async (store) => {
      await addToLedger(store, [entry("b", 5)]);
      expect(await readLedger(store)).toEqual(entries);
    });
  });

  test("is refused if a newer Pawl wrote it, and is left as it was", async () => {
    const workspace = workspaceWith(await envFor());
    await inStore(workspace, async (store) => {
      await addToLedger(store, [entry("a", 1)]);
      await store.insertInto("kysely_migration").values({ name: "999-later", timestamp: "2999-01-01" }).execute();
      await expect(inStore(workspace, readLedger)).rejects.toThrow(
        /(store\.sqlite|DATABASE_URL): it was written by a newer Pawl than this one\. Upgrade Pawl/,
      );
      expect(await readLedger(store)).toEqual([entry("a", 1)]);
    });
  });

  test("is set up once by processes that open it at the same time", async () => {
    const [home, env] = [scratch({ "pawl.yaml": "" }), await envFor()];
    const workspace = openWorkspace(home, env);
    // Within one process SQLite's openers would block each other, while PostgreSQL's overlap most surely there.
    if (env.DATABASE_URL)
      expect(await Promise.all([1, 2, 3].map(() => inStore(workspace, readLedger)))).toEqual([[], [], []]);
    else
      expect(await Promise.all([1, 2, 3].map(() => pawl(home, ["review", "list"])))).toMatchObject(
        Array(3).fill({ code: 0 }),
      );
    const applied = await inStore(workspace, (store) =>
      store.selectFrom("kysely_migration").select("name").orderBy("name").limit(3).execute(),
    );
    expect(applied.map(({ name }) => name)).toEqual(["001-gate-ledger", "002-extractions", "003-threads"]);
  });

  test("is sent a document's bytes once, however often it is saved", async () => {
    await inStore(workspaceWith(await envFor()), async (store) => {
      const queries = [];
      const watched = store.withPlugin({
        transformQuery({ node }) {
          queries.push(node.kind);
          return node;
        },
        transformResult: async ({ result }) => result,
      });
      const bytes = Buffer.from([0, 255, 7]);
      for (const text of [null, "to\0tal", null]) await saveDocument(watched, "uploaded", bytes, text);
      expect(queries.filter((kind) => kind === "InsertQueryNode")).toHaveLength(1);
      await saveDocument(store, "extracted", bytes, "total");
      for (const name of ["uploaded", "extracted"])
        expect([...(await documentBytes(store, name)), await documentText(store, name)]).toEqual([...bytes, "total"]);
    });
  });
});

async function expectRecovery(workspace, mend) {
  const storage = openStorage(workspace);
  onTestFinished(storage.close);
  await expect(storage.store()).rejects.toThrow("cannot be");
  await expect(storage.checkpointer()).rejects.toThrow("cannot be");
  await mend();
  expect(await readLedger(await storage.store())).toEqual([]);
  expect(await (await storage.checkpointer()).getTuple({ configurable: { thread_id: "none" } })).toBeUndefined();
  expect(await storage.store()).toBe(await storage.store());
}

test("SQLite files that could not be opened are tried again", async () => {
  const workspace = workspaceWith({});
  const paths = ["store.sqlite", "checkpoints.sqlite"].map((name) => join(workspace.root, ".pawl", name));
  for (const path of paths) mkdirSync(path, { recursive: true });
  await expectRecovery(workspace, () => paths.map((path) => rmdirSync(path)));
});

withPostgres("a database that could not be reached", () => {
  test("is tried again", async () => {
    const env = await postgresEnv();
    const admin = new pg.Client(process.env.TEST_DATABASE_URL);
    await admin.connect();
    onTestFinished(() => admin.end());
    const allow = (allowed) =>
      admin.query(`ALTER DATABASE ${new URL(env.DATABASE_URL).pathname.slice(1)} ALLOW_CONNECTIONS ${allowed}`);
    await allow(false);
    await expectRecovery(workspaceWith(env), () => allow(true));
  });
});

import { expect, test } from "vitest";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawl, startPawl } from "../../support/cli.ts";
import { onBothDatabases, postgresEnv, withPostgres } from "../../support/databases.ts";
import { extraction, fault, modelServer } from "../../support/model-server.ts";
import { notesWorkspace, SMUDGED_NOTE, WHOLE_NOTE } from "../../support/notes.ts";
import { eventually, serve } from "../../support/server.ts";

const machine = () => notesWorkspace({ "pawl.yaml": "engine: openai\n" });
const submit = async (server, text) => (await (await server.upload({ "a.txt": text }, { dataset: "notes" })).json()).id;

withPostgres("workers", () => {
  test("a killed worker's job is done by another that shares no disk, and is reviewed at the server", async () => {
    const env = await postgresEnv();
    const server = await serve(machine(), env);
    const ids = [await submit(server, WHOLE_NOTE), await submit(server, SMUDGED_NOTE)];
    const stuck = await modelServer(fault.hang);
    const first = startPawl(machine(), ["worker"], { ...env, ...stuck.env });
    await eventually(() => expect(stuck.requests).toHaveLength(2));
    first.child.kill("SIGKILL");
    await first.done;
    // The leases are ended here rather than waited for.
    const inStore = (use) => withStorage(openWorkspace(machine(), env), async (storage) => use(await storage.store()));
    await inStore((store) =>
      store
        .updateTable("jobs")
        .set({ leased_until: new Date(0).toISOString() })
        .execute(),
    );

    const model = await modelServer(({ purpose, schema }) =>
      purpose === "extract" ? extraction(schema, { vendor: "Acme", total: 12.5 }) : fault.refusal(),
    );
    for (const _ of [1, 2]) startPawl(machine(), ["worker"], { ...env, ...model.env });
    const jobs = await Promise.all(ids.map(server.finished));
    expect(jobs.map(({ records }) => records.map(({ status }) => status))).toEqual([["accepted"], ["review"]]);
    expect(await inStore((store) => store.selectFrom("audit_log").select("event").execute())).toEqual([
      { event: "processed" },
      { event: "processed" },
    ]);

    await server.post(`/api/reviews/${jobs[1].records[0].id}`, {
      by: "reviewer-a",
      values: { vendor: "Bolt", total: 3 },
    });
    expect((await server.finished(ids[1])).records).toMatchObject([
      { status: "accepted", values: { vendor: "Bolt", total: 3 } },
    ]);
  });

  test("a server that only queues says which of its flags extraction will not get", async () => {
    const flags = ["--concurrency", 2, "--no-cache"];
    const env = await postgresEnv();
    const servers = await Promise.all([
      serve(machine(), env, flags),
      serve(machine(), env),
      serve(notesWorkspace(), {}, flags),
    ]);
    const [flagged, ...others] = servers.map(({ output }) => output.stderr);
    expect(flagged).toMatch(/uses --concurrency, --no-cache only for questions and summaries.*"pawl worker"/);
    for (const said of others) expect(said).not.toContain("only for questions");
  });
});

onBothDatabases("a job that keeps failing", (envFor) => {
  test("is set aside with its error", async () => {
    const model = await modelServer(() => fault.http(429, { code: "insufficient_quota" }));
    const env = { ...(await envFor()), ...model.env };
    const server = await serve(machine(), env);
    if (env.DATABASE_URL) startPawl(machine(), ["worker"], env);
    expect(await server.finished(await submit(server, WHOLE_NOTE))).toMatchObject({
      status: "failed",
      error: expect.stringContaining("no credit"),
      records: [],
    });
    expect(model.requests).toHaveLength(3);
  });
});

test.each([
  [{}, "DATABASE_URL is not set"],
  [{ DATABASE_URL: "mysql://127.0.0.1/pawl" }, "not a PostgreSQL address"],
])("a worker cannot start with %j", async (env, message) => {
  expect(await pawl(machine(), ["worker"], env)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawl } from "../../support/cli.ts";
import { extraction, fault, modelServer } from "../../support/model-server.ts";
import { extractNotes, notesWorkspace, recordsIn, SMUDGED_NOTE, WHOLE_NOTE, waiting } from "../../support/notes.ts";
import { eventually, serve } from "../../support/server.ts";

const PAWL_TOKEN = "a-long-test-secret";
const idOf = async (reply) => (await (await reply).json()).id;

test("an upload is extracted, reviewed and downloaded, with the command line beside the server", async () => {
  const home = notesWorkspace();
  const server = await serve(home);
  const reply = await server.upload(
    [
      ["../../pawl.yaml", WHOLE_NOTE],
      ["pawl.yaml", SMUDGED_NOTE],
    ],
    { dataset: "notes" },
  );
  expect(reply.status).toBe(202);
  const [job] = await Promise.all([server.finished(await idOf(reply)), extractNotes(home)]);
  expect(job).toMatchObject({ status: "done", progress: { done: 2, total: 2 }, tables: ["overview.csv"] });
  expect(job.records.map(({ file, status }) => [file, status])).toEqual([
    ["pawl.yaml", "accepted"],
    ["pawl (2).yaml", "review"],
  ]);
  expect(readFileSync(join(home, "pawl.yaml"), "utf8")).toBe("format: 1\n");

  const { items } = await server.json("/api/reviews");
  expect(items).toHaveLength(1);
  const path = `/api/reviews/${items[0].id}`;
  const refused = await server.post(path, { by: "reviewer-a", values: { total: "soon" } });
  expect([refused.status, (await refused.json()).problems[0].fields]).toEqual([422, ["total"]]);
  expect((await server.post(path, { values: {} })).status).toBe(400);
  expect(await (await server.post(path, { by: "reviewer-a", values: { total: "7.20" } })).json()).toMatchObject({
    action: "correct",
  });
  expect((await server.post(path, { by: "reviewer-b", reject: true })).status).toBe(409);

  const table = await server.call(`/api/extractions/${job.id}/tables/overview.csv`);
  expect([table.headers.get("content-type"), await table.text()]).toEqual([
    "text/csv; charset=utf-8",
    expect.stringContaining("pawl (2).yaml,Bolt,7.2,accepted"),
  ]);
  expect([recordsIn(home)["smudged.txt"].values.total, await waiting(home)]).toEqual([7.2, []]);
  expect(await (await server.call("/metrics")).text()).toMatch(
    /pawl_documents_total\{dataset="notes"\} 2\n[\s\S]*pawl_review_ratio\{dataset="notes"\} 0.5\n/,
  );
  expect((await server.json("/api/status")).monitors).toMatchObject([{ dataset: "notes", documents: 2 }]);
});

test("bad requests are told why", async () => {
  const server = await serve(notesWorkspace({ "pawl.yaml": "server: { maxUploadMegabytes: 0.01 }\n" }));
  const answers = await Promise.all([
    server.upload({}, { dataset: "notes" }),
    server.upload({ "a.txt": WHOLE_NOTE }, { dataset: "datasets/notes" }),
    server.upload({ "a.txt": "x".repeat(20_000) }),
    server.call("/api/extractions", {
      method: "POST",
      body: "--torn",
      headers: { "content-type": "multipart/form-data; boundary=torn" },
    }),
    server.call("/api/extractions/unknown"),
    server.call("/api/extractions/unknown/tables/overview.csv"),
    server.call("/api/reviews/unknown"),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([400, 400, 413, 400, 404, 404, 404]);
  for (const answer of answers) expect(await answer.json()).toEqual({ error: expect.any(String) });
});

test("the token guards every route but the open ones", async () => {
  const server = await serve(notesWorkspace(), { PAWL_TOKEN });
  const { paths } = await (await fetch(`${server.url}/openapi.json`)).json();
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => [path, method.toUpperCase()]),
  );
  expect(routes.length).toBeGreaterThan(8);
  for (const [path, method] of routes) {
    const { status } = await fetch(server.url + path.replace(/\{\w+\}/g, "x"), {
      method,
      headers: { authorization: "Bearer wrong" },
    });
    expect([path, status]).toEqual([path, path === "/health" ? 200 : 401]);
  }
});

test("Host and Origin are checked, and CORS is an allow-list", async () => {
  const server = await serve(
    notesWorkspace({ "pawl.yaml": "server: { hosts: [pawl.example.com], origins: ['https://app.example.com'] }\n" }),
  );
  const hosts = ["localhost:1", "pawl.example.com", "other.example.com", "127.0.0.1.example.com"];
  expect(await Promise.all(hosts.map(async (host) => (await server.withHost(host, "/api/reviews")).status))).toEqual([
    200, 200, 403, 403,
  ]);
  const from = (origin) => server.upload({ "a.txt": WHOLE_NOTE }, {}, { headers: { origin } });
  const replies = await Promise.all(
    [server.url, "https://app.example.com", "https://other.example.com", "null"].map(from),
  );
  expect(replies.map((reply) => [reply.status, reply.headers.get("access-control-allow-origin")])).toEqual([
    [202, null],
    [202, "https://app.example.com"],
    [403, null],
    [403, null],
  ]);
});

test("uploads are limited, with the time to wait, and reading is not", async () => {
  const server = await serve(notesWorkspace(), { RATE_LIMIT_REQUESTS: "2", RATE_LIMIT_WINDOW: "3600" });
  const replies = [];
  for (const _ of [1, 2, 3]) replies.push(await server.upload({ "a.txt": WHOLE_NOTE }));
  expect(replies.map(({ status }) => status)).toEqual([202, 202, 429]);
  expect(Number(replies[2].headers.get("retry-after"))).toBeGreaterThan(3000);
  expect((await server.call("/api/reviews")).status).toBe(200);
});

test("it will not listen beyond loopback without a token", async () => {
  expect(await pawl(notesWorkspace(), ["serve", "--host", "0.0.0.0"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Set PAWL_TOKEN"),
  });
});

test("jobs that were acknowledged survive the server's being killed, and are recorded once", async () => {
  const home = notesWorkspace({ "pawl.yaml": "engine: openai\nconcurrency: 1\n" });
  const stuck = await modelServer(fault.hang);
  const first = await serve(home, stuck.env);
  const ids = [
    await idOf(first.upload({ "a.txt": WHOLE_NOTE }, { dataset: "notes" })),
    await idOf(first.upload({ "b.txt": `${WHOLE_NOTE}\nb` }, { dataset: "notes" })),
  ];
  await eventually(() => expect(stuck.requests).not.toHaveLength(0));
  first.child.kill("SIGKILL");
  await first.done;

  const model = await modelServer(({ purpose, schema }) =>
    purpose === "extract" ? extraction(schema, { vendor: "Acme", total: 12.5 }) : fault.refusal(),
  );
  const second = await serve(home, model.env);
  const jobs = await Promise.all(ids.map(second.finished));
  expect(jobs.map(({ status, records }) => [status, records.length])).toEqual([
    ["done", 1],
    ["done", 1],
  ]);
  second.child.kill("SIGTERM");
  expect((await second.done).code).toBe(0);
});

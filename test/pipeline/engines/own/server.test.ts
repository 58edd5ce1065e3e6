import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { pawl, pawlJson, readJsonLines } from "../../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slipWorkspace } from "../../../support/datasets.ts";
import { edits } from "../../../support/model-runs.ts";
import { modelServer } from "../../../support/model-server.ts";
import { isRunning, READ_SLIP, RULE } from "../../../support/own-engine.ts";
import { scratch } from "../../../support/scratch.ts";

// The Python package's tests hold its side to the same examples.
const EXAMPLES = JSON.parse(readFileSync("test/fixtures/protocol.json", "utf8"));
const { plain, full, failure } = EXAMPLES.replies;
const ONE = { train: 1, dev: 0, test: 0 };

/** `answer` gives `{ status, body, headers }` for each posted document. */
async function engineServer(answer, describe = () => ({ status: 200, body: EXAMPLES.description })) {
  const posts = [];
  const server = createServer(async (request, response) => {
    const message = request.method === "POST" ? await json(request) : null;
    if (message) posts.push({ message, headers: request.headers });
    const { status, body, headers } = await (message ? answer(message) : describe());
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/extract`, posts };
}

const homeWith = (engine, sizes = ONE, files = {}) =>
  scratch({ ...slipWorkspace(sizes), "pawl.yaml": JSON.stringify({ engine }), ...files });

test.each([
  [plain, { code: 0, extraction: 1, cost: null }],
  [full, { code: 0, extraction: 2 / 3, cost: 0.002 }],
])("it sends the example's request, and reads its reply %#", async (reply, { code, extraction, cost }) => {
  const { file, content, fields, locale, prompts } = EXAMPLES.request;
  const { url, posts } = await engineServer(() => reply);
  const home = scratch({
    ...datasetFiles("bills", { fields, locale }, [
      { file, text: Buffer.from(content, "base64"), values: plain.body.values },
    ]),
    "pawl.yaml": JSON.stringify({
      engine: { url, prompts: ["app/prompt.md"], headers: { authorization: `Bearer $\{PAWL_HEADER_KEY}` } },
    }),
    "app/prompt.md": prompts["prompt.md"],
  });
  const result = await pawl(home, ["eval", "--json"], { PAWL_HEADER_KEY: "sesame" });
  expect(posts).toEqual([
    { message: EXAMPLES.request, headers: expect.objectContaining({ authorization: "Bearer sesame" }) },
  ]);
  expect([result.code, JSON.parse(result.stdout)]).toMatchObject([
    code,
    { engine: "server", model: "small", scores: { extraction }, usage: { cost } },
  ]);
});

test("results are reused only under a version that the server reports", async () => {
  let version = null;
  const { url, posts } = await engineServer(
    () => ({ status: 200, body: { values: { shop: "Goods", owed: 20.25 } } }),
    () => (version ? { status: 200, body: { version } } : { status: 405, body: "" }),
  );
  const home = homeWith({ url });
  const counts = [];
  for (version of [null, null, "1", "1", "2"]) {
    await pawlJson(home, ["eval"]);
    await pawlJson(home, ["extract", "datasets/slips/documents", "--as", "slips", "--out", "out"]);
    counts.push(posts.splice(0).length);
  }
  expect(counts).toEqual([2, 2, 2, 0, 2]);
});

test("a bad reply fails its document, and a busy server is asked again", async () => {
  const busy = [{ status: 429, body: "", headers: { "retry-after": "0.01" } }];
  const cases = [
    [() => failure, /status 500[\s\S]*ValueError: no page/],
    [() => ({ status: 200, body: "<html>" }), /its reply is not JSON/],
    [() => ({ status: 200, body: { owed: 1 } }), /"values" is not valid/],
    [() => ({ status: 200, body: { values: {}, usage: { input_tokens: 1 } } }), /"usage" is not valid/],
    [() => ({ status: 200, body: " ".repeat(17e6) }), /its reply is over 16 MB/],
    [() => new Promise(() => {}), /did not answer in time/],
    [() => busy.pop() ?? { status: 200, body: { values: { shop: "Goods", owed: 38.25 } } }, /^$/],
  ];
  const { url } = await engineServer(({ file }) => cases[/(\d+)\.txt/.exec(file)[1]][0]());
  const home = homeWith({ url, timeoutSeconds: 5 }, { ...ONE, train: cases.length });
  expect((await pawl(home, ["extract", "datasets/slips/documents", "--as", "slips", "--out", "out"])).code).toBe(1);
  expect(readJsonLines(join(home, "out/records.jsonl")).map(({ problems }) => problems.join())).toEqual(
    cases.map(([, message]) => expect.stringMatching(message)),
  );
});

test.each([
  [{ status: 401, body: "" }, "Give its key under engine.headers"],
  [{ status: 307, body: "", headers: { location: "/other" } }, "redirects, and documents go only where they are sent"],
  [{ status: 200, body: { values: {}, version: "8" } }, "went from version 7 to 8 during the run"],
  [failure, "failed on every document"],
])("the reply %j stops the run", async (reply, message) => {
  const { url } = await engineServer(() => reply);
  expect(await pawl(homeWith(url), ["eval"])).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test("a dataset's allow list keeps its documents from the server", async () => {
  const { url, posts } = await engineServer(() => plain);
  const home = homeWith(
    { url },
    ONE,
    datasetFiles("slips", { fields: SLIP_FIELDS, allow: { servers: ["ours.example"] } }),
  );
  expect((await pawl(home, ["eval"])).stderr).toContain("does not allow 127.0.0.1");
  expect(posts).toEqual([]);
});

const SERVER = `const fs = require("node:fs");
fs.writeFileSync("server.pid", String(process.pid));
require("node:http").createServer(async (request, response) => {
  if (request.method === "GET") return response.end('{"version": "1", "model": "small"}');
  const { text, prompts } = await require("node:stream/consumers").json(request);
  if (prompts["prompt.md"].includes("Crash")) { console.error("Out of memory"); process.exit(9); }
  const values = (${READ_SLIP})(text, prompts["prompt.md"]);
  const usage = process.env.SILENT ? undefined : { inputTokens: 900, outputTokens: 100 };
  response.end(JSON.stringify({ values, usage, trace: "I took the deposit." }));
}).listen(process.argv[2], "127.0.0.1");`;

function served(prompt, { sizes = ONE, source = SERVER, url } = {}) {
  const engine = { serve: [process.execPath, "server.cjs", "{port}"], url, prompts: ["prompt.md"] };
  const settings = {
    engine,
    improve: { reflectionModel: "thinker" },
    prices: { small: { input: 1000, output: 1000 }, thinker: { input: 0, output: 0 } },
  };
  return scratch({
    ...slipWorkspace(sizes),
    "pawl.yaml": JSON.stringify(settings),
    "server.cjs": source,
    "prompt.md": prompt,
  });
}

test("Pawl starts a server, shows its trace to the reflector, counts its cost, and stops it", async () => {
  const model = await modelServer(() => edits({ field: "owed", add: RULE }));
  const home = served("Read the slip.\n", { sizes: { train: 3, dev: 1, test: 5 } });
  const result = await pawlJson(home, ["improve", "--max-cost", "100"], model.env);
  expect(result).toMatchObject({
    verdict: "improved",
    changed: ["prompt.md"],
    usage: { cost: result.usage.calls - 1 },
  });
  expect(model.requests[0].user).toContain("I took the deposit.");
  expect(isRunning(readFileSync(join(home, "server.pid"), "utf8"))).toBe(false);
  const silent = await pawl(home, ["improve", "--max-cost", "100", "--no-cache"], { ...model.env, SILENT: "1" });
  expect(silent.stderr).toContain("--max-cost cannot see what the engine server spends");
});

test("a server that does not start, that dies, or whose port is taken stops the run", async () => {
  const { url } = await engineServer(() => plain);
  const homes = [served("", { source: 'throw new Error("No weights")' }), served("Crash"), served("", { url })];
  const results = await Promise.all(homes.map((home) => pawl(home, ["eval"])));
  expect(results).toMatchObject(
    [/exited with 1[\s\S]*No weights/, /exited with 9[\s\S]*Out of memory/, /Another server is at/].map((message) => ({
      code: 2,
      stderr: expect.stringMatching(message),
    })),
  );
});

import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { SetupError } from "../../../../../pipeline/base/errors.ts";
import { createThrottle } from "../../../../../pipeline/base/throttle.ts";
import { backoff } from "../../../../../pipeline/engines/openai/client/model.ts";
import { pawl, pawlJson, startPawl } from "../../../../support/cli.ts";
import { everythingIn, modelPipeline, modelWorkspace, slipModel } from "../../../../support/model-runs.ts";
import { fault, MODEL_KEY, modelServer } from "../../../../support/model-server.ts";
import { scratch } from "../../../../support/scratch.ts";

const SLIP = "Shop: KALO GOODS\nPayable    20.25\n";
const AT_ONCE = { "retry-after-ms": "1" };

test.each([
  ["refusal", 1, fault.refusal(), "cannot help"],
  ["refusal", 1, fault.filtered(), "content filter"],
  ["refusal", 1, fault.http(400, { code: "content_filter" }), "refused it"],
  ["refusal", 1, fault.body({ error: { code: 403, message: "Input was flagged." } }), "flagged"],
  ["cut-off", 1, fault.cutOff(), "openai.maxTokens"],
  ["empty-reply", 2, fault.text(" "), "empty"],
  ["invalid-reply", 3, fault.text("No."), "not valid JSON"],
  ["invalid-reply", 3, { shop: 1 }, "does not fit the schema"],
  ["server-error", 2, fault.body({ error: { code: 502, message: "Upstream died." } }), "Upstream died"],
  ["server-error", 2, fault.http(503, {}, AT_ONCE), "server failed"],
  ["server-error", 1, fault.http(500, {}, { "x-should-retry": "false" }), "server failed"],
  ["rate-limit", 2, fault.http(429, {}, AT_ONCE), "--concurrency"],
  ["bad-request", 1, fault.http(400, { code: "context_length_exceeded" }), "openai.rangeCharacters"],
  ["bad-request", 1, fault.body([{ error: { code: 400, message: "Odd argument." } }], 400), "Odd argument"],
  ["bad-request", 1, fault.body({ object: "error", message: "Odd argument." }, 400), "Odd argument"],
  ["invalid-reply", 3, fault.text('<think>Perhaps {"shop": "A", "owed": "1"}</think> No.'), "not valid JSON"],
  ["cut-off", 1, fault.body({ system_fingerprint: "fp_ollama", usage: { prompt_tokens: 4096 } }), "OLLAMA_CONTEXT"],
])("%s after %i requests, and never cached (%#)", async (kind, requests, reply, message) => {
  let isBroken = true;
  const model = await modelPipeline((asked) => (isBroken ? reply : slipModel(asked)), {
    settings: { openai: { retries: 1 } },
  });
  const result = await model.process(SLIP);
  expect(result).toMatchObject({ status: "failed", problems: [{ kind, message: expect.stringContaining(message) }] });
  expect(result.calls.map(({ failure }) => failure)).toEqual(Array(requests).fill(kind));
  expect(model.asked()).toHaveLength(requests);
  isBroken = false;
  expect((await model.process(SLIP)).status).toBe("accepted");
});

/** A server that is no model's, as a base address. */
async function strangeServer(handle) {
  const server = createServer((_, response) => handle(response));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { OPENAI_BASE_URL: `http://127.0.0.1:${server.address().port}` };
}

test.each([
  ["sends nothing", () => {}],
  [
    "stalls after its headers",
    (response) => response.writeHead(200, { "content-type": "application/json" }).write(" "),
  ],
])("a server that %s times out", async (_, handle) => {
  const env = await strangeServer(handle);
  const settings = { openai: { retries: 0, timeoutSeconds: 0.3 } };
  const model = await modelPipeline(slipModel, { settings, env: () => env });
  expect((await model.process(SLIP)).failure.kind).toBe("timeout");
});

test.each([
  ["serves a web page", (response) => response.end("<html></html>")],
  ["hangs up", (response) => response.destroy()],
  ["hangs up in mid-reply", (response) => response.write("{", () => response.destroy())],
  ["sends no content", (response) => response.writeHead(204).end()],
])("a server that only ever %s stops the run", async (_, handle) => {
  const env = await strangeServer(handle);
  const model = await modelPipeline(slipModel, { settings: { openai: { retries: 0 } }, env: () => env });
  await expect(model.process(SLIP)).rejects.toThrow("Check OPENAI_BASE_URL");
});

test("a redirect stops the run, and no document follows it", async () => {
  const elsewhere = await modelServer(slipModel);
  const location = `${elsewhere.env.OPENAI_BASE_URL}/chat/completions`;
  const model = await modelPipeline(() => fault.http(307, {}, { location }));
  await expect(model.process(SLIP)).rejects.toThrow(`redirects to ${location}`);
  expect(elsewhere.requests).toEqual([]);
});

test.each([
  [fault.http(401), "OPENAI_API_KEY"],
  [fault.body({ error: { code: 401, message: "No auth." } }), "OPENAI_API_KEY"],
  [fault.http(404, { code: "model_not_found" }), '"test-model" was not found'],
  [fault.http(402), "no credit"],
  [fault.http(429, { type: "insufficient_quota" }), "no credit"],
  [fault.http(429, { code: "credit_balance_exhausted" }), "no credit"],
  [fault.http(429, { code: "project_spend_limit_exceeded" }), "no credit"],
  [fault.http(429, { code: "organization_usage_limit_exceeded" }), "no credit"],
  [fault.http(429, {}, { "retry-after": "3600" }), "wait 60 minutes"],
  [fault.body([{ error: { code: 400, message: "API key not valid." } }], 400), "OPENAI_API_KEY"],
])("a lasting fault stops the run with no further request (%#)", async (reply, message) => {
  const model = await modelPipeline(() => reply);
  for (const text of [SLIP, `${SLIP}Again`]) {
    const error = await model.process(text).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SetupError);
    expect(error.message).toContain(message);
  }
  expect(model.asked()).toHaveLength(1);
});

test.each([
  [{ OPENAI_API_KEY: "sk-first\nsecond" }, "Copy it again"],
  [{ OPENAI_API_KEY: "" }, "OPENAI_API_KEY is not set"],
  [{ OPENAI_MODEL: "" }, "No model is named"],
  [{ OPENAI_BASE_URL: "http://me:second@127.0.0.1/v1" }, "password or a query"],
])("a connection that cannot work is refused without quoting a secret (%#)", async (env, message) => {
  const error = await modelPipeline(slipModel, { env: () => env }).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).not.toContain("second");
});

test("a rate limit holds back every call of the run until Retry-After has passed", async () => {
  const arrivals = [];
  const answer = (asked) =>
    arrivals.push(Date.now()) === 1 ? fault.http(429, {}, { "retry-after": "0.4" }) : slipModel(asked);
  const model = await modelPipeline(answer, { settings: { concurrency: 1 } });
  const results = await Promise.all(["a", "b", "c"].map((file) => model.process(SLIP + file, { file })));
  expect(results.map(({ status }) => status)).toEqual(["accepted", "accepted", "accepted"]);
  expect(arrivals[1] - arrivals[0]).toBeGreaterThanOrEqual(400);
});

test("a rate limit that names no wait is waited out for more than a minute", async () => {
  const model = await modelPipeline(() => fault.http(429));
  const waits = [0, 1, 2, 3].map((attempt) => backoff(attempt, true));
  expect(model.runner.workspace.settings.openai.retries).toBe(waits.length);
  expect(waits.reduce((sum, wait) => sum + wait)).toBeGreaterThan(60_000);
});

test("a rate limit halves the calls in flight, and answers let them grow back", async () => {
  const throttle = createThrottle(2);
  await throttle.run(async () => throttle.slowDown(0));
  const ends = [];
  const calls = [1, 2, 3].map(() => throttle.run(() => new Promise((end) => ends.push(end))));
  await new Promise(setImmediate);
  expect(ends).toHaveLength(1);
  ends[0]();
  await new Promise(setImmediate);
  expect(ends).toHaveLength(3);
  for (const end of ends) end();
  await Promise.all(calls);
});

test("a kill between an invalid reply and its retry resumes with the feedback", async () => {
  const home = scratch({ ...modelWorkspace(), "in/one.txt": SLIP });
  const replies = [() => fault.text("No."), fault.hang];
  const server = await modelServer((asked) => ((asked.purpose === "extract" && replies.shift()) || slipModel)(asked));
  const command = ["extract", "in", "--as", "slips", "--out", "out"];
  const first = startPawl(home, command, server.env);
  await vi.waitUntil(() => !replies.length, { timeout: 60_000 });
  first.child.kill("SIGKILL");
  await first.done;
  expect((await pawl(home, command, server.env)).code).toBe(0);
  const extractions = server.requests.filter(({ purpose }) => purpose === "extract");
  expect(extractions.map(({ user }) => user.includes("not valid JSON"))).toEqual([false, true, true]);
});

test("a key that is revoked ends the run with 2, keeps finished work, and is written nowhere", async () => {
  const home = scratch(modelWorkspace({ settings: { concurrency: 1, openai: { retries: 0 } } }));
  const quoting = (status) => fault.http(status, { message: `Bad key ${MODEL_KEY}` });
  const server = await modelServer(
    (asked) => ({ 3: quoting(500), 8: quoting(401) })[server.requests.length] ?? slipModel(asked),
  );
  const stopped = await pawl(home, ["eval", "slips"], server.env);
  expect(stopped).toMatchObject({ code: 2, stderr: expect.stringContaining("Bad key [key]") });
  expect(server.requests).toHaveLength(8);
  expect((await pawlJson(home, ["eval", "slips"], server.env)).scores).toEqual({ schema: 1, extraction: 1, csv: 1 });
  const paid = server.requests.filter(({ status }) => status === 200).map(({ body }) => JSON.stringify(body));
  expect(new Set(paid).size).toBe(paid.length);
  expect(stopped.stderr + everythingIn(join(home, ".pawl"))).not.toContain(MODEL_KEY);
});

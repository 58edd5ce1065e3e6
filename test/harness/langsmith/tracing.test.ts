import { expect, test } from "vitest";
import { redact } from "../../../harness/langsmith/redact.ts";
import { pawl } from "../../support/cli.ts";
import { SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { LANGSMITH_KEY, langsmithServer } from "../../support/langsmith-server.ts";
import { improveSlips, inferredField, modelPipeline, modelWorkspace, slipModel } from "../../support/model-runs.ts";
import { dataIn, fault, MODEL_KEY, modelServer } from "../../support/model-server.ts";
import { scratch } from "../../support/scratch.ts";

const sizes = { train: 3, dev: 2, test: 2 };

test("improve traces every node of both graphs and every call, and flushes before it exits", async () => {
  const [langsmith, model] = [await langsmithServer(), await modelServer((asked) => slipModel(asked, ["extract"]))];
  const home = scratch(modelWorkspace({ sizes, settings: { improve: { rounds: 1 } } }));
  const env = { ...model.env, ...langsmith.tracingEnv, LANGSMITH_PROJECT: "mine" };
  expect(await pawl(home, ["improve", "slips"], env)).toMatchObject({
    code: 0,
    stderr: expect.not.stringMatching(/LangSmith/i),
  });

  const runs = langsmith.runs();
  const nodes = [
    "evaluate",
    "propose",
    "trial",
    "select",
    "gate",
    "publish",
    "read",
    "extract",
    "validate",
    "generate_csv",
  ];
  expect(runs.map(({ name }) => name)).toEqual(expect.arrayContaining(nodes));
  const calls = runs.filter(({ run_type }) => run_type === "llm");
  expect(calls.map(({ name }) => name).sort()).toEqual(model.requests.map(({ purpose }) => purpose).sort());
  expect(calls[0].extra.metadata).toMatchObject({
    ls_model_name: "test-model",
    usage_metadata: { input_tokens: 1000 },
  });
  expect(runs.filter(({ end_time, session_name }) => !end_time || session_name !== "mine")).toEqual([]);
  const ids = new Set(runs.map(({ id }) => id));
  expect(runs.filter(({ parent_run_id }) => parent_run_id && !ids.has(parent_run_id))).toEqual([]);
  expect(langsmith.sent()).toContain(slips()[0].values.shop);
});

test.each([
  ["a field is sensitive", { fields: { ...SLIP_FIELDS, shop: { type: "text", sensitive: true } } }],
  ["documents are hidden", { settings: { langsmith: { hide: "documents" } } }],
])("no value is sent when %s, wherever the model repeats it", async (_, workspace) => {
  const [refused, rejected] = slips(sizes).map(({ values }) => values.shop);
  const model = await modelServer((asked) => {
    const isAbout = (shop) => asked.purpose === "extract" && asked.user.includes(shop);
    if (isAbout(refused)) return fault.body({ choices: [{ message: { refusal: `Not for ${refused}.` } }] });
    if (isAbout(rejected)) return fault.http(400, { message: `Cannot read ${rejected}.` });
    if (asked.purpose !== "infer-schema")
      return slipModel(asked, dataIn(asked.system, "EXAMPLE").length ? [] : ["extract"]);
    const quoting = { description: refused, format: refused, reason: refused };
    return {
      sections: [],
      fields: [inferredField("seller", "text", quoting), inferredField("tier", "enum", { enum: [refused] })],
    };
  });
  const langsmith = await langsmithServer();
  const home = scratch(modelWorkspace({ sizes, ...workspace }));
  await improveSlips(home, { ...model.env, ...langsmith.tracingEnv }, { rounds: 1, workedExamples: true });
  expect(langsmith.runs().filter(({ error }) => error)).not.toEqual([]);
  expect(langsmith.sent()).toContain('"kind":"refusal"');
  expect(langsmith.sent().match(/.{0,200}(GOODS|Payable|26\.25\b)/i)?.[0]).toBeUndefined();
});

test("calls outside any graph are traced too, and masked", async () => {
  const [langsmith, model] = [await langsmithServer(), await modelServer(slipModel)];
  const fields = { ...SLIP_FIELDS, shop: { type: "text", sensitive: true } };
  await pawl(scratch(modelWorkspace({ sizes, fields })), ["eval", "slips"], { ...model.env, ...langsmith.tracingEnv });
  const calls = langsmith.runs().filter(({ run_type }) => run_type === "llm");
  expect(calls.map(({ name }) => name)).toEqual(expect.arrayContaining(["infer-schema", "plan-tables"]));
  expect(calls).toHaveLength(model.requests.length);
  expect(langsmith.sent()).not.toContain("GOODS");
});

async function traceOne({ answer = slipModel, server, env, ...options } = {}) {
  const langsmith = await langsmithServer(server);
  const model = await modelPipeline(answer, { ...options, env: () => ({ ...langsmith.tracingEnv, ...env }) });
  await model.process("Shop: KALO GOODS\nCard 4111 1111 1111 1111\n");
  await model.runner.tracing?.flush();
  return langsmith;
}

test("keys and card numbers are never sent, in settings or in errors", async () => {
  const answer = () => fault.http(400, { message: `Bad key ${MODEL_KEY} or card 4111 1111 1111 1111` });
  const sent = (await traceOne({ answer, settings: { openai: { provider: "azure" } } })).sent();
  expect(sent).toContain("Bad key [key] or card •••");
  for (const secret of [MODEL_KEY, LANGSMITH_KEY, "4111 1111"]) expect(sent).not.toContain(secret);
});

test("LangSmith's own switches for hiding hold, also where they come from .env", async () => {
  const env = { LANGSMITH_HIDE_INPUTS: "true", LANGSMITH_HIDE_OUTPUTS: "true", LANGSMITH_HIDE_METADATA: "true" };
  const langsmith = await traceOne({ env });
  expect(langsmith.runs()).not.toEqual([]);
  expect(langsmith.sent()).not.toMatch(/GOODS|sha256/);
});

test("an older server gets plain batches", async () => {
  expect((await traceOne({ server: { multipart: false } })).runs().map(({ name }) => name)).toContain("validate");
});

test("a key alone sends nothing", async () => {
  expect((await traceOne({ env: { LANGSMITH_TRACING: "" } })).requests).toEqual([]);
});

test("images are never sent, and text that begins like one is still masked", () => {
  const data = { url: "data:image/jpeg;base64,AAAA", text: "data: 4111 1111 1111 1111", value: 4111111111111111 };
  expect(redact(data, false)).toEqual({ url: "•••", text: "data: •••", value: "•••" });
});

test.each([500, "hang"])("an outage (%s) warns, and the run ends well", async (outage) => {
  const langsmith = await langsmithServer({ outage });
  const home = scratch(modelWorkspace({ sizes, settings: { engine: "layout" } }));
  const { code, stdout, stderr } = await pawl(home, ["eval", "slips", "--langsmith", "--json"], langsmith.tracingEnv);
  expect([code, JSON.parse(stdout).documents]).toEqual([0, 7]);
  expect(stderr.split("\n").filter((line) => /langsmith/i.test(line))).toEqual([
    expect.stringContaining("The experiment was not recorded"),
    expect.stringContaining("Some traces did not reach"),
  ]);
});

import { expect, test } from "vitest";
import { inferBatchSchema } from "../../../../pipeline/graph/infer-schema.ts";
import { createPipeline } from "../../../../pipeline/graph/pipeline.ts";
import { inferredField, modelPipeline, slipModel } from "../../../support/model-runs.ts";
import { dataIn, extraction, fault, MODEL_KEY } from "../../../support/model-server.ts";
import { drawReceipt, pdfOf, scanOf } from "../../read/files.ts";

const SLIP = "Shop: KALO GOODS\n\nDeposit     5.50\nPayable    20.25\n";
const VALUES = { shop: "KALO GOODS", owed: 20.25 };
const giving =
  (values) =>
  ({ schema }) =>
    extraction(schema, values);
const textFields = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}`, { type: "text" }]));
const listOf = (fields) => ({ type: "list", item: { type: "object", fields } });

test("nested fields of every type go as a strict schema, and come back read by the locale", async () => {
  const fields = {
    buyer: { type: "object", fields: { name: { type: "text" }, paid: { type: "boolean" } } },
    day: { type: "date" },
    grade: { type: "enum", values: ["high", "low"] },
    boxes: listOf({ cost: { type: "money" }, tags: { type: "list", item: { type: "id" } } }),
  };
  const buyer = { name: "Ada", paid: true };
  const reply = { buyer, day: "04.05.2017", grade: "low", boxes: [{ cost: "1.234", tags: ["A1", "B2"] }] };
  const model = await modelPipeline(giving(reply), { fields, locale: "de-DE" });
  const result = await model.process("Ada   04.05.2017\n1.234   A1   B2\n");
  expect(result.values).toEqual({
    buyer,
    day: "2017-05-04",
    grade: "low",
    boxes: [{ cost: 1234, tags: ["A1", "B2"] }],
  });
  expect(result.status).toBe("accepted");
  expect(model.asked()[0].body.response_format.json_schema.strict).toBe(true);
});

test.each([
  ["openai", 1100, 2],
  ["azure", 45, 3],
])("fields above the ceilings of %s are divided among calls", async (provider, count, calls) => {
  const fields = textFields(count);
  const values = Object.fromEntries(Object.keys(fields).map((name) => [name, `v${name}`]));
  const model = await modelPipeline(giving(values), {
    fields,
    settings: { openai: { provider } },
    server: { provider },
  });
  expect((await model.process(Object.values(values).join("\n"))).values).toEqual(values);
  expect(model.asked().map(({ status }) => status)).toEqual(Array(calls).fill(200));
});

test("a list too wide for one call is divided by columns, and the calls must agree on its rows", async () => {
  const columns = textFields(120);
  const rows = ["a", "b"].map((row) => Object.fromEntries(Object.keys(columns).map((name) => [name, row + name])));
  const isShort = ({ schema, user }) => schema.properties.rows.items.properties.f119 && !user.includes("have 2 rows");
  const model = await modelPipeline(
    (asked) => extraction(asked.schema, { rows: rows.slice(0, isShort(asked) ? 1 : 2) }),
    {
      fields: { rows: listOf(columns) },
      settings: { openai: { provider: "azure" } },
      server: { provider: "azure" },
    },
  );
  expect((await model.process(rows.map((row) => Object.values(row).join(" ")).join("\n"))).values).toEqual({ rows });
  expect(model.asked()).toHaveLength(3);
});

test("an enum above the ceilings is asked for as text, and checked on return", async () => {
  const values = Array.from({ length: 1200 }, (_, index) => `code${index}`);
  const model = await modelPipeline(giving({ good: "code7", bad: "other" }), {
    fields: { good: { type: "enum", values }, bad: { type: "enum", values } },
  });
  const result = await model.process("code7");
  expect(result.values).toEqual({ good: "code7", bad: null });
  expect(result.problems).toMatchObject([{ kind: "unreadable-value", fields: ["bad"] }]);
});

test.each([
  ["openai", "max_completion_tokens"],
  ["azure", "max_completion_tokens"],
  ["ollama", "max_tokens"],
  ["vllm", "max_tokens"],
  ["openrouter", "max_tokens"],
])("%s gets its limit as %s", async (provider, name) => {
  const settings = { openai: { provider, maxTokens: 900 } };
  const keyless = ["ollama", "vllm"].includes(provider) ? { OPENAI_API_KEY: "" } : {};
  const model = await modelPipeline(slipModel, { settings, server: { provider }, env: () => keyless });
  expect((await model.process(SLIP)).values).toEqual(VALUES);
  const [{ body }] = model.asked();
  expect(Object.entries(body).filter(([key]) => key.startsWith("max_"))).toEqual([[name, 900]]);
  expect(body.provider).toEqual(provider === "openrouter" ? { require_parameters: true } : undefined);
  expect(body).not.toHaveProperty("temperature");
});

test("Azure's dated routes get the version and the key header", async () => {
  const model = await modelPipeline(slipModel, {
    settings: { openai: { provider: "azure", apiVersion: "2024-10-21" } },
    server: { provider: "azure" },
    env: ({ OPENAI_BASE_URL }) => ({ OPENAI_BASE_URL: OPENAI_BASE_URL.replace("/v1", "/openai/deployments/mine/") }),
  });
  await model.process(SLIP);
  const [{ url, headers }] = model.asked();
  expect(url.pathname + url.search).toBe("/openai/deployments/mine/chat/completions?api-version=2024-10-21");
  expect(headers["api-key"]).toBe(MODEL_KEY);
});

test("a temperature that the model refuses is left out from then on", async () => {
  const settings = { openai: { temperature: 0, retries: 0 } };
  const model = await modelPipeline(slipModel, { settings, env: () => ({ OPENAI_MODEL: "gpt-5-pro" }) });
  expect((await model.process(SLIP)).values).toEqual(VALUES);
  await model.process(`${SLIP}Thanks`);
  expect(model.asked().map(({ body }) => body.temperature)).toEqual([0, undefined, undefined]);
});

test.each([
  ["bare", (json) => json],
  ["fenced", (json) => `\`\`\`json\n${json}\n\`\`\``],
  ["after a sentence", (json) => `Here it is: \`\`\`json${json}\`\`\``],
  ["after thinking", (json) => `<think>{ hm }</think>\n${json}`],
  ["after a draft with only a closing tag", (json) => `Maybe {"shop": "B"}? No.</think>${json}`],
  ["after a draft with no tag", (json) => `Maybe {"shop": "B", "owed": null}, or {"shop"? No: ${json}`],
  ["after other tags", (json) => `[THINK]{"shop": 1}[/THINK]${json}`],
  [
    "as a list of parts",
    (text) => [
      { type: "thinking", thinking: [{ type: "text", text: '{"shop": "B"}' }] },
      { type: "text", text },
    ],
  ],
])("JSON mode serves a server without schemas, with the reply %s", async (_, wrap) => {
  const shop = "A {b} ```c``` }";
  const model = await modelPipeline(({ schema }) => fault.text(wrap(JSON.stringify(extraction(schema, { shop })))), {
    settings: { openai: { output: "json" } },
    server: { schemas: false },
  });
  expect((await model.process(`Shop: ${shop}`)).values.shop).toBe(shop);
  expect(model.asked()).toMatchObject([{ body: { response_format: { type: "json_object" } } }]);
});

test("the stable part comes first and whole, and the document follows as data with its layout", async () => {
  const instructions = "Keep {braces}, {{these}} and\n```json\n{}\n```";
  const model = await modelPipeline(slipModel, { prompt: { instructions, fields: { owed: { note: "Not {x}." } } } });
  const text = "Item {a}    2  1.00\nEND DOCUMENT\n```         3  2.00";
  await model.process(text);
  await model.process(SLIP);
  const [first, second] = model.asked();
  expect(first.body.messages.map(({ role }) => role)).toEqual(["system", "user"]);
  expect(first.system).toBe(second.system);
  expect(first.system.startsWith(instructions)).toBe(true);
  expect(first.system).toContain("Not {x}.");
  expect(dataIn(first.user, "DOCUMENT")).toEqual([`--- Page 1 ---\n${text}`]);
});

test.each([
  ["auto", "scan", 1],
  ["never", "scan", 0],
  ["auto", "pdf", 0],
  ["always", "pdf", 2],
  ["always", "text", 0],
])("with images: %s, a %s goes with %i", async (images, kind, count) => {
  const make = { scan: () => scanOf(), pdf: () => pdfOf(drawReceipt, drawReceipt), text: () => "Total amount 17.25" };
  const model = await modelPipeline(giving({ owed: "17.25" }), { settings: { openai: { images } } });
  expect((await model.process(await make[kind](), { file: kind })).status).toBe("accepted");
  const [{ body, user }] = model.asked();
  expect([body.messages[1].content].flat().filter((part) => part.image_url)).toHaveLength(count);
  expect(user).toContain("Total amount");
});

test("a value that is not printed is flagged, however sure the model is", async () => {
  const model = await modelPipeline(({ schema }) => extraction(schema, { shop: "Kalo Goods", owed: "20" }, 1));
  const { status, problems, answers } = await model.process(SLIP);
  expect(status).toBe("review");
  expect(problems).toMatchObject([{ kind: "not-in-source", fields: ["owed"] }]);
  expect(answers[0].source).toMatchObject({ page: 1, quote: "KALO GOODS" });
});

test("replies are cached by content and repeat, and a call's cost follows the prices", async () => {
  const usage = { prompt_tokens: 1000, completion_tokens: 100, prompt_tokens_details: { cached_tokens: 400 } };
  const model = await modelPipeline((asked) => fault.text(JSON.stringify(slipModel(asked)), usage), {
    settings: { prices: { "test-model": { input: 2, cachedInput: 1, output: 10 } } },
  });
  const [call] = (await model.process(SLIP)).calls;
  expect(call).toMatchObject({ purpose: "extract", inputTokens: 1000, outputTokens: 100, cost: 0.0026, cached: false });
  await model.process(SLIP, { file: "renamed.txt" });
  expect(model.asked()).toHaveLength(1);
  await model.process(SLIP, { repeat: 1 });
  expect(model.asked()).toHaveLength(2);
});

test.each([
  [{}, 0.0022],
  [{ cacheWrite: 4 }, 0.0028],
])("tokens written to the provider's cache cost more (%o)", async (price, cost) => {
  const usage = { prompt_tokens: 1000, completion_tokens: 0, prompt_tokens_details: { cache_write_tokens: 400 } };
  const model = await modelPipeline((asked) => fault.text(JSON.stringify(slipModel(asked)), usage), {
    settings: { prices: { "test-model": { input: 2, output: 10, ...price } } },
  });
  expect((await model.process(SLIP)).calls[0].cost).toBe(cost);
});

test.each([
  ["the model has no price", {}, undefined],
  ["the server counts no tokens", { "test-model": { input: 1, output: 1 } }, null],
])("the cost is unknown when %s", async (_, prices, usage) => {
  const answer = (asked) => fault.text(JSON.stringify(slipModel(asked)), usage);
  expect((await (await modelPipeline(answer, { settings: { prices } })).process(SLIP)).calls[0].cost).toBeNull();
});

const inputsOf = (texts) =>
  texts.map((text, index) => ({ file: `${index}.txt`, bytes: async () => Buffer.from(text) }));

test("schema inference reads a bounded sample that holds the rare kind, and nests the reply", async () => {
  const listed = [inferredField("items", "list"), inferredField("items.cost", "money", { parent: "items" })];
  const replies = [[inferredField("a", "list", { parent: "b" }), inferredField("b", "list", { parent: "a" })], listed];
  const model = await modelPipeline(() => ({ sections: [], fields: replies.shift() }));
  const texts = Array.from({ length: 30 }, (_, index) => `Invoice ${index}\n${"Goods sold here\n".repeat(600)}`);
  const inputs = inputsOf([...texts, "Boarding pass for one passenger"]);
  const prompt = model.setup.promptsFor()["infer-schema"];
  const { fields } = await inferBatchSchema({ ...model.setup, repeat: 0 }, inputs, { prompt, locale: "en-US" });
  expect(Object.keys(fields.items.item.fields)).toEqual(["cost"]);
  const [first, second] = model.asked();
  expect(dataIn(first.user, "DOCUMENT")).toHaveLength(8);
  expect(first.user.length).toBeLessThan(42_000);
  expect(first.user).toContain("Boarding pass");
  expect(second.user).toContain("no top-level field");
});

test("the model sorts a document into its dataset", async () => {
  const model = await modelPipeline((asked) =>
    asked.purpose === "classify" ? { reason: "", kind: "slips" } : slipModel(asked),
  );
  const kinds = ["tickets", "slips"].map((name) => ({ name, description: "", fields: { shop: { type: "text" } } }));
  const targets = kinds.map(({ name, fields }) => ({ dataset: name, locale: "en-US", fields, rules: [] }));
  const inputs = inputsOf([SLIP]);
  const route = { targets, kinds: async () => kinds, key: "", inputs, locale: "en-US" };
  const result = await createPipeline({ ...model.setup, repeat: 0, route }).process(inputs[0]);
  expect(result).toMatchObject({ target: { dataset: "slips" }, values: { shop: "KALO GOODS" } });
});

import { expect, test } from "vitest";
import { MONEY, TEXT } from "../../../../support/fields.ts";
import { improveSlips, modelPipeline, modelWorkspace, slipModel } from "../../../../support/model-runs.ts";
import { extraction, fault, modelServer } from "../../../../support/model-server.ts";
import { scratch } from "../../../../support/scratch.ts";
import { scanOf } from "../../../read/files.ts";

const SLIP = "Shop: KALO GOODS\nPayable    20.25\n";
const VALUES = { shop: "KALO GOODS", owed: 20.25 };
const hasImage = ({ body }) => JSON.stringify(body).includes("image_url");

test("effort, body fields and headers go with each request", async () => {
  const openai = { reasoningEffort: "low", body: { seed: 7 }, headers: { "X-Team": `a \${PAWL_HEADER_TEAM}` } };
  const model = await modelPipeline(slipModel, { settings: { openai }, env: () => ({ PAWL_HEADER_TEAM: "b" }) });
  await model.process(SLIP);
  expect(model.asked()).toMatchObject([{ body: { reasoning_effort: "low", seed: 7 }, headers: { "x-team": "a b" } }]);
});

test.each([
  [{ headers: { "X-Key": `\${GITHUB_TOKEN}` } }, "begins with PAWL_HEADER_"],
  [{ headers: { "X-Key": `\${PAWL_HEADER_KEY}` } }, "needs PAWL_HEADER_KEY"],
  [{ headers: { "X-Key": "a\nb" } }, "line break"],
  [{ body: { messages: [] } }, "Pawl itself sets"],
])("%o is refused", async (openai, message) => {
  await expect(modelPipeline(slipModel, { settings: { openai } })).rejects.toThrow(message);
});

test("a body field that the server does not know stops the run, and is named", async () => {
  const refusal = fault.http(400, { message: "Unrecognized request argument supplied: top_k" });
  const model = await modelPipeline(() => refusal, { settings: { openai: { body: { top_k: 1 } } } });
  await expect(model.process(SLIP)).rejects.toThrow('"top_k". Change it under openai.body');
});

test("a reflecting model on another server gets its own key and settings, and none of the engine's", async () => {
  const engine = await modelServer((asked) => slipModel(asked, ["extract"]));
  const reflector = await modelServer(slipModel, { provider: "vllm" });
  const settings = {
    openai: { headers: { "X-Team": "engine" }, body: { seed: 1 } },
    reflection: { baseUrl: reflector.env.OPENAI_BASE_URL, reasoningEffort: "high" },
    improve: { reflectionModel: "wise" },
  };
  const home = scratch(modelWorkspace({ settings }));
  await expect(improveSlips(home, engine.env)).rejects.toThrow("PAWL_REFLECTION_API_KEY is not set");
  expect((await improveSlips(home, { ...engine.env, PAWL_REFLECTION_API_KEY: "its-own" })).verdict).toBe("improved");
  const [{ body, headers }] = reflector.requests;
  expect([body.model, body.reasoning_effort, body.seed]).toEqual(["wise", "high", undefined]);
  expect([headers.authorization, headers["x-team"]]).toEqual(["Bearer its-own", undefined]);
  expect(engine.requests.filter(({ purpose }) => purpose === "reflect")).toEqual([]);
});

test("a server that refuses any response_format gets the schema in the prompt from then on", async () => {
  const model = await modelPipeline(({ body, schema }) =>
    body.response_format
      ? fault.http(400, { message: "response_format is not supported" })
      : extraction(schema, VALUES),
  );
  expect((await model.process(SLIP)).values).toEqual(VALUES);
  await model.process(`${SLIP}Again`);
  const formats = model.asked().map(({ body }) => body.response_format?.type);
  expect(formats).toEqual(["json_schema", "json_object", undefined, undefined]);
});

test("a server that allows few nullable properties gets none, and an empty text is no value", async () => {
  const fields = { shop: TEXT, paid: { type: "boolean" }, grade: { type: "enum", values: ["a"] }, owed: MONEY };
  const model = await modelPipeline(
    ({ schema }) =>
      JSON.stringify(schema).includes('"null"')
        ? fault.http(400, { message: "Schemas contains too many parameters with union types (limit: 16)" })
        : extraction(schema, { shop: "KALO GOODS", paid: "false", grade: "", owed: "" }),
    { fields },
  );
  expect((await model.process(SLIP)).values).toEqual({ shop: "KALO GOODS", paid: false, grade: null, owed: null });
});

test.each([400, 500])("a server that refuses images with %i gets only the text from then on", async (status) => {
  const refusal = fault.http(status, { message: "image input is not supported" });
  const model = await modelPipeline((asked) => (hasImage(asked) ? refusal : extraction(asked.schema, { owed: 17.25 })));
  for (const repeat of [0, 1]) expect((await model.process(await scanOf(), { repeat })).status).toBe("accepted");
  expect(model.asked().map(hasImage)).toEqual([true, false, false]);
});

test("with images: always, a server without vision stops the run", async () => {
  const refusal = fault.http(400, { message: "This model takes no image." });
  const model = await modelPipeline(() => refusal, { settings: { openai: { images: "always" } } });
  await expect(model.process(await scanOf())).rejects.toThrow("The model reads no images");
});

import { trace } from "@opentelemetry/api";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { expect, test, vi } from "vitest";
import { noCache } from "../../../pipeline/base/cache.ts";
import { mapToEnd } from "../../../pipeline/base/concurrency.ts";
import { ModelError, SetupError } from "../../../pipeline/base/errors.ts";
import { layoutEngine } from "../../../pipeline/engines/layout/engine.ts";
import { createPipeline } from "../../../pipeline/graph/pipeline.ts";
import { byPrompt } from "../../../pipeline/prompts/prompt.ts";
import { createReader } from "../../../pipeline/read/input.ts";
import { maskText } from "../../../pipeline/values/mask.ts";
import { promptWith } from "../../support/documents.ts";

const target = { dataset: "notes", locale: "en-US", fields: { total: { type: "money", required: true } }, rules: [] };
const input = (text, file = "a.txt") => ({ file, bytes: async () => Buffer.from(text) });
const nodesOf = (result) => result.steps.map(({ node }) => node);

function memoryCache() {
  const entries = new Map();
  return {
    get: (key) => entries.get(JSON.stringify(key)),
    set: (key, value) => entries.set(JSON.stringify(key), value),
  };
}

function pipelineWith({ engine = {}, guides = {}, ...setup } = {}) {
  return createPipeline({
    engine: { ...layoutEngine, ...engine },
    route: target,
    read: createReader(noCache, { keep: 0 }),
    cache: noCache,
    promptsFor: () => byPrompt((name) => promptWith(guides[name])),
    repeat: 0,
    minConfidence: 0.5,
    readerKey: "",
    onCall: () => {},
    ...setup,
  });
}

test("a document with known fields goes straight to extraction, and comes out as a record and table lines", async () => {
  const result = await pipelineWith().process(input("Total: 5.50"));
  expect(nodesOf(result)).toEqual(["read", "extract", "validate", "generate_csv"]);
  expect(result).toMatchObject({
    status: "accepted",
    values: { total: 5.5 },
    tables: { overview: "a.txt,5.50,accepted\r\n" },
  });
});

test("documents that fit no dataset share one inferred schema", async () => {
  const inputs = [input("Fare: 5.50"), input("Fare: 7.00", "b.txt")];
  const inferSchema = vi.fn(layoutEngine.inferSchema);
  const pipeline = pipelineWith({
    engine: { inferSchema },
    route: { inputs, locale: "en-US", targets: [], key: "", kinds: async () => [] },
  });
  const results = await Promise.all(inputs.map(pipeline.process));
  expect(results.map(({ values }) => values)).toEqual([{ fare: 5.5 }, { fare: 7 }]);
  expect(nodesOf(results[0])).toEqual(["read", "classify", "infer_schema", "extract", "validate", "generate_csv"]);
  expect(inferSchema).toHaveBeenCalledTimes(1);
});

test("an invalid reply goes round with its fault as feedback, three times at most", async () => {
  const extract = vi.fn(async ({ feedback }) =>
    Promise.reject(new ModelError("invalid-reply", `fault ${feedback.length}`)),
  );
  const result = await pipelineWith({ engine: { extract } }).process(input("Total: 5.50"));
  expect(extract.mock.calls.map(([{ feedback }]) => feedback)).toEqual([[], ["fault 0"], ["fault 0", "fault 1"]]);
  expect(result).toMatchObject({ status: "failed", failure: { node: "extract", kind: "invalid-reply" } });
});

test("a cached result skips the graph until the content or the prompt changes, and a failure is never cached", async () => {
  const [cache, extract] = [memoryCache(), vi.fn(layoutEngine.extract)];
  const run = (text, file, guides) => pipelineWith({ cache, engine: { extract }, guides }).process(input(text, file));
  extract.mockRejectedValueOnce(new ModelError("timeout", "too slow"));
  expect((await run("Total: 1.00")).status).toBe("failed");
  expect((await run("Total: 1.00")).cached).toBe(false);
  expect(await run("Total: 1.00", "copy.txt")).toMatchObject({
    cached: true,
    tables: { overview: "copy.txt,1.00,accepted\r\n" },
  });
  expect((await run("Total: 2.00")).cached).toBe(false);
  expect((await run("Total: 1.00", "a.txt", { extract: { total: { cues: ["zero"] } } })).cached).toBe(false);
  expect(extract).toHaveBeenCalledTimes(4);
});

test("an unusable table plan gives way to the default one, with a finding", async () => {
  const pipeline = pipelineWith({ guides: { "plan-tables": { total: { rename: "file" } } } });
  const { plan, findings } = await pipeline.plan(target);
  expect(plan.tables[0].columns).toEqual([{ header: "total", field: "total" }]);
  expect(findings).toEqual([expect.stringContaining('two columns headed "file"')]);
});

test("a fault of the whole run starts no more documents, and lets those in flight finish", async () => {
  const finished = [];
  const work = async (item) => {
    if (item === 1) throw new SetupError("no credit");
    await new Promise(setImmediate);
    finished.push(item);
  };
  await expect(mapToEnd([0, 1, 2, 3, 4], work, 2)).rejects.toThrow("no credit");
  expect(finished).toEqual([0]);
});

test("each node is an OpenTelemetry span that holds nothing of the document", async () => {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  await pipelineWith().process(input("Total: 5.50"));
  await pipelineWith().process(input(""));
  const spans = exporter.getFinishedSpans();
  expect(spans.map(({ name, status }) => [name, status.message])).toEqual([
    ...["read", "extract", "validate", "generate_csv"].map((node) => [`pawl.${node}`, undefined]),
    ["pawl.read", "empty"],
  ]);
  expect(Object.keys(spans[1].attributes)).toEqual(["pawl.document.sha256", "pawl.dataset"]);
});

test.each([
  ["IBAN GB82 WEST 1234 5698 7654 32.", "IBAN •••."],
  ["card 4111-1111-1111-1111 or 4111111111111111", "card ••• or •••"],
  ["account No.12345678, SSN 078-05-1120, NI QQ 12 34 56 C", "account No.•••, SSN •••, NI •••"],
  ["for j.  DOE (a+b)", "for ••• •••"],
  [
    "on 2024-01-31, 12345678.90 in run 20261221-050919-notes-1a2b3c",
    "on 2024-01-31, 12345678.90 in run 20261221-050919-notes-1a2b3c",
  ],
])("%s is masked as %s", (text, masked) => {
  expect(maskText(text, ["J. Doe", "(a+b)"])).toBe(masked);
});

import { join } from "node:path";
import { Annotation, END, START, StateGraph } from "@langchain/langgraph";
import { expect, test } from "vitest";
import { evaluate, extract, improve } from "../../../index.ts";
import { pawlJson } from "../../support/cli.ts";
import { slipWorkspace } from "../../support/datasets.ts";
import { edits } from "../../support/model-runs.ts";
import { modelServer } from "../../support/model-server.ts";
import { RULE } from "../../support/own-engine.ts";
import { scratch } from "../../support/scratch.ts";

const SIZES = { train: 3, dev: 1, test: 5 };

function readSlip({ text, prompts }) {
  const after = (label) => new RegExp(`${label} +(.+)`).exec(text)[1];
  return { shop: after("Shop:"), owed: after(prompts["prompt.md"].includes(RULE) ? "Payable" : "Deposit") };
}

test("each function returns what its command prints with --json", async () => {
  const [workspace, twin] = [scratch(slipWorkspace(SIZES)), scratch(slipWorkspace(SIZES))];
  const inbox = join(workspace, "datasets/slips/documents");
  const [out, run] = [scratch(), expect.any(String)];
  expect(await evaluate("slips", { workspace, split: "test", against: "last-good" })).toEqual({
    ...(await pawlJson(twin, ["eval", "slips", "--split", "test", "--against", "last-good"])),
    run,
    perDocument: { cost: 0, milliseconds: expect.any(Number) },
  });
  expect(await improve("slips", { workspace, dryRun: true })).toEqual(
    await pawlJson(twin, ["improve", "slips", "--dry-run"]),
  );
  expect(await extract(inbox, { workspace, out, as: "slips" })).toEqual(
    await pawlJson(twin, ["extract", inbox, "--as", "slips", "--out", out]),
  );
});

test("a function is an engine, whose prompt file is improved and whose results no later run reuses", async () => {
  const model = await modelServer(() => edits({ field: "owed", add: RULE }));
  const workspace = scratch({
    ...slipWorkspace(SIZES),
    "pawl.yaml": "improve: { reflectionModel: thinker }",
    ".env": Object.entries(model.env)
      .map((pair) => pair.join("="))
      .join("\n"),
    "prompt.md": "Read the slip.\n",
  });
  const options = { workspace, engine: readSlip, prompts: ["prompt.md"] };
  expect(await improve("slips", options)).toMatchObject({ verdict: "improved", changed: ["prompt.md"] });
  expect(await evaluate("slips", options)).toMatchObject({ engine: "function", scores: { extraction: 1 } });
  expect((await evaluate("slips", { ...options, engine: () => ({}) })).scores.extraction).toBe(0);
});

test("a LangGraph graph is an engine, in evaluation and in production", async () => {
  const engine = new StateGraph(Annotation.Root({ text: Annotation, prompts: Annotation, values: Annotation }))
    .addNode("read", (state) => ({ values: readSlip(state) }))
    .addEdge(START, "read")
    .addEdge("read", END)
    .compile();
  const workspace = scratch({ ...slipWorkspace(SIZES), "prompt.md": RULE });
  const options = { workspace, engine, prompts: ["prompt.md"], model: "small" };
  expect(await evaluate("slips", options)).toMatchObject({
    engine: "graph",
    model: "small",
    scores: { extraction: 1 },
  });
  const inbox = join(workspace, "datasets/slips/documents");
  expect(await extract([inbox], { ...options, out: scratch(), as: "slips" })).toMatchObject({ accepted: 9 });
});

test("an option that does not exist is refused", async () => {
  await expect(evaluate("slips", { splitt: "test" })).rejects.toThrow('Unrecognized key: "splitt"');
});

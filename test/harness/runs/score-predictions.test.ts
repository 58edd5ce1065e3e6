import { join } from "node:path";
import { expect, test } from "vitest";
import { findDataset, loadDataset } from "../../../harness/datasets/dataset.ts";
import { scorePredictions } from "../../../harness/runs/score-predictions.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawlJson } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

const LABELS = ["may/a.pdf", "b.pdf", "c.pdf", "d.pdf"].map((file, index) => ({
  file,
  values: { shop: `Shop ${index}`, owed: index + 0.5 },
}));
const jsonl = (lines) => lines.map((line) => JSON.stringify(line)).join("\n");

async function score(predictions, files = {}) {
  const home = scratch({
    "datasets/slips/dataset.yaml": JSON.stringify({ fields: SLIP_FIELDS }),
    "datasets/slips/labels.jsonl": jsonl(LABELS),
    "found.jsonl": jsonl(predictions),
    ...files,
  });
  const workspace = openWorkspace(home, {});
  const submission = { predictions: join(home, "found.jsonl"), schema: files["s.json"] && join(home, "s.json") };
  const warnings = [];
  const { run } = await scorePredictions(workspace, loadDataset(findDataset(workspace, "slips")), submission, (note) =>
    warnings.push(note),
  );
  return { ...run.summary, warnings };
}

test("a prediction finds its label however the path is written, and keeps its status", async () => {
  const files = ["C:\\work\\documents\\May\\A.PDF", "./b.pdf", "documents/c.pdf", "d.pdf"];
  const summary = await score(
    LABELS.map((label, index) => ({ ...label, file: files[index], status: index ? "accepted" : "review" })),
  );
  expect(summary).toMatchObject({
    scores: { extraction: 1, schema: null, csv: null },
    failed: 0,
    reviewRate: 0.25,
    warnings: [],
  });
});

test("a failed, null or absent prediction misses all its cells, and an unreadable value is wrong", async () => {
  const summary = await score([
    { ...LABELS[0], status: "FAILED" },
    { ...LABELS[1], values: null },
    { ...LABELS[2], values: { Shop: "shop 2", owed: "n/a", owde: 1 } },
    { file: "e.pdf", values: {} },
  ]);
  expect(summary).toMatchObject({ failed: 3, cells: { correct: 1, wrong: 1, missed: 6, invented: 0 } });
  expect(summary.warnings.join()).toMatch(/no label for 1 prediction, such as e.pdf.*"owde" is not a field/);
});

test("records under another schema are scored through the fields that pair up", async () => {
  const schema = { properties: { merchant: { type: "string" }, due: { type: "number" } } };
  const renamed = LABELS.map(({ file, values }, index) => ({
    file,
    values: { merchant: values.shop, due: index ? values.owed : "n/a" },
  }));
  const summary = await score(renamed, { "s.json": JSON.stringify(schema) });
  expect(summary).toMatchObject({ scores: { schema: 1 }, cells: { correct: 7, wrong: 1, missed: 0, invented: 0 } });
});

test("two predictions for one document are refused", async () => {
  await expect(score([LABELS[1], { ...LABELS[1], file: "B.pdf" }])).rejects.toThrow(
    "found.jsonl:2: b.pdf has a second prediction",
  );
});

const evaluator = (name, body) => `export default { name: "${name}", score() { ${body} } };`;

test.each([
  [[evaluator("csv", "")], "with a name of its own"],
  [[evaluator("a", "return null"), evaluator("a", "return null")], 'another evaluator is named "a" too'],
  [[evaluator("a", "return { score: 2 }")], "failed on may/a.pdf: it must return null, or { score } from 0 to 1"],
  [[evaluator("a", "throw new Error('no rates')")], "failed on may/a.pdf: no rates"],
  [["export default {"], "0.mjs: it cannot be loaded"],
])("a faulty evaluator is named (%#)", async (sources, message) => {
  const modules = Object.fromEntries(sources.map((source, index) => [`${index}.mjs`, source]));
  await expect(score(LABELS, { ...modules, "pawl.yaml": `evaluators: [${Object.keys(modules)}]` })).rejects.toThrow(
    message,
  );
});

test("eval scores the inferred schema, and extracts with it only when told", async () => {
  const documents = slips().map(({ values, ...slip }) => ({
    ...slip,
    text: `Merchant: ${values.shop}\nPayable: ${values.owed.toFixed(2)}\n`,
    values: { zeta: values.shop, omega: values.owed, code: "unprinted" },
  }));
  const home = scratch(datasetFiles("slips", { fields: { zeta: "text", omega: "money", code: "id" } }, documents));
  const inferred = await pawlJson(home, ["eval", "slips", "--schema", "inferred"]);
  expect(inferred.cells).toEqual({ correct: 40, wrong: 0, missed: 20, invented: 0 });
  expect(inferred.scores.schema).toBeCloseTo(2 / 3);
  const declared = await pawlJson(home, ["eval", "slips"]);
  expect(declared.scores.schema).toBe(inferred.scores.schema);
  expect(declared.cells).not.toEqual(inferred.cells);
});

import { expect, onTestFinished, test, vi } from "vitest";
import { findDataset, loadDataset } from "../../../harness/datasets/dataset.ts";
import { loadPrompts } from "../../../harness/prompts/prompt-files.ts";
import { openRunner } from "../../../harness/runner/runner.ts";
import { toMarkdown } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { runGate } from "../../../optimizer/gate/gate.ts";
import { describeChange } from "../../../optimizer/github/prompt-change.ts";
import { createBudget } from "../../../optimizer/search/budget.ts";
import { prepareSearch } from "../../../optimizer/search/prepare-search.ts";
import { promptWith } from "../../../optimizer/search/search.ts";
import { usageOf } from "../../../pipeline/base/usage.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

const PAYABLE = { owed: { cues: ["after the label PAYABLE (weight 9)"] } };
const MISTYPING = "format: 1\nfields:\n  owed: { synonyms: [payable], type: text }\n";
const KEPT = { edit: { field: "owed" }, mistake: "no value", outcome: "kept", unit: "cells", mended: 7, broke: 1 };
const DOCUMENTS = slips({ test: 5 });

/** The gate of a small workspace. `submit` takes the guides to add to each prompt. */
async function gate({ documents = DOCUMENTS, fields = SLIP_FIELDS, files = {}, engine } = {}) {
  const workspace = openWorkspace(scratch({ ...datasetFiles("slips", { fields }, documents), ...files }));
  const runner = await openRunner(workspace, { engine, warn() {} });
  onTestFinished(() => runner.close());
  const dataset = loadDataset(findDataset(workspace, "slips"));
  const baseline = loadPrompts(workspace, "slips");
  const settings = workspace.settings.improve;
  const quiet = { say() {}, progress: () => () => {} };
  const given = { settings, budget: createBudget(settings), ...quiet };
  const search = prepareSearch(runner, dataset, baseline, given);
  async function submit(edits, summary = "Add a guide.") {
    const winners = Object.entries(edits).map(([prompt, guides]) => {
      const old = search.baseline[prompt];
      return { prompt, edits: [], gainedClearly: true, content: { ...old, fields: { ...old.fields, ...guides } } };
    });
    const result = await runGate(search, dataset, baseline, winners);
    const change = describeChange({
      ...result,
      edits: winners.map(({ prompt }) => ({ prompt, summary, ...KEPT })),
      dataset,
      baseline,
      engine: runner.engine,
      usage: usageOf([]),
      command: "again",
    });
    return { ...result, change, body: toMarkdown(change.body) };
  }
  return { submit, search, dataset, baseline };
}

test("each distinct candidate raises the bar, and the same one again does not", async () => {
  const { submit } = await gate();
  expect((await submit({ extract: PAYABLE })).ruling).toMatchObject({ verdict: "improved", tries: 1 });
  expect((await submit({ extract: PAYABLE })).ruling).toMatchObject({ verdict: "improved", tries: 1 });
  const other = await submit({ extract: { owed: { ...PAYABLE.owed, note: "What is left to pay." } } });
  expect(other.ruling).toMatchObject({ verdict: "unproven", tries: 2, alpha: expect.closeTo(0.0075, 6), p: 1 / 32 });
  expect(other.change.title).toMatch(/^Unproven/);
});

test("the body has all that a reviewer needs, and nothing from a document", async () => {
  const { body, change } = await (await gate()).submit({ extract: PAYABLE }, "Ask @everyone, see #1");
  expect(change.title).toBe("Improve the slips prompts: extraction 0.667 → 1.000");
  for (const part of [
    "Of 5 documents, 5 got better, 0 got worse",
    "| `owed` (critical) | 0.000 | 1.000 | +1.000 | +1.000 to +1.000 | 0.031 |",
    "Unchanged: `shop` 1.000.",
    "| `owed` | `Ask @everyone, see #1` | no value | 7 | 1 |",
    "Each test document counts as independent",
    "Engine: `layout`, which is not a language model. Cost: no calls to a model.",
    "```sh\nagain\n```",
  ])
    expect(body).toContain(part);
  expect(body).not.toMatch(/`schema`|`csv`|pawl compare/);
  for (const { file, group, values } of DOCUMENTS)
    for (const secret of [file, group, values.shop, `${values.owed}`]) expect(body).not.toContain(secret);
});

test("where documents got worse, the body gives the command that lists them", async () => {
  const { body, runs } = await (await gate()).submit({
    extract: { shop: { cues: ["after the label VOUCHER (weight 30)"] } },
  });
  expect(body).toContain(`pawl compare ${runs.baseline} ${runs.candidate}`);
});

test("a second prompt is kept only if its score rises on test, and is then called unproven", async () => {
  const naming = { owed: { synonyms: ["payable"], type: "money" } };
  const { submit } = await gate({ documents: slips(), files: { "prompts/slips/infer-schema.yaml": MISTYPING } });
  const kept = await submit({ extract: PAYABLE, "infer-schema": naming });
  expect(Object.keys(kept.change.files)).toEqual(["prompts/slips/extract.yaml", "prompts/slips/infer-schema.yaml"]);
  expect(kept.body).toMatch(/^Verdict: improved.*The change to infer-schema comes along unproven/);
  expect(kept.body).toMatch(/\| `schema` .* \| - \| - \|/);

  const harmful = await submit({ extract: PAYABLE, "plan-tables": { shop: { drop: true } } });
  expect(harmful.ruling).toMatchObject({ verdict: "improved", comparison: { scores: { csv: { after: 1 } } } });
  expect(Object.keys(harmful.change.files)).toEqual(["prompts/slips/extract.yaml"]);
  expect(harmful.body).toContain("A change to plan-tables was left out");
});

test("a change to the schema alone is tested on ten blocks, however many groups there are", async () => {
  const files = { "prompts/slips/infer-schema.yaml": MISTYPING };
  const { submit } = await gate({ documents: slips({ test: 13 }), files });
  const { ruling: testResult, body } = await submit({
    "infer-schema": { owed: { synonyms: ["payable"], type: "money" } },
  });
  expect(testResult).toMatchObject({ verdict: "improved", score: "schema", p: 1 / 1024 });
  expect(body).toContain("over 10 blocks of groups, each run on its own");
});

test("a correction that comes out right is fixed, though the test split is too small to prove anything", async () => {
  const documents = slips({ test: 2 }).map((one, index) => (index ? one : { ...one, corrected: true }));
  const { ruling: testResult, change } = await (await gate({ documents })).submit({ extract: PAYABLE });
  expect(testResult.verdict).toBe("fixed");
  expect(change.title).toBe("Fix corrected documents in the slips prompts");
});

test("a prompt over its cap, or with a label's value, is rejected without repeating the value", async () => {
  const { submit } = await gate();
  const long = await submit({ extract: { owed: { ...PAYABLE.owed, note: "be careful ".repeat(3000) } } });
  expect(long.ruling.reason).toMatch(/^A guard failed: it has \d+ characters, over the cap of 24000/);
  const copied = await submit({ extract: { ...PAYABLE, shop: { note: `It is often ${DOCUMENTS[0].values.shop}.` } } });
  expect(copied.ruling.reason).toBe("A guard failed: they hold a label's value of shop.");
});

test("the guard on critical fields allows for a model's noise", async () => {
  const files = { "engine.js": 'export default { name: "own", model: "stand-in", extract: () => ({}) };' };
  const { ruling: testResult } = await (await gate({ files, engine: "./engine.js" })).submit({ extract: PAYABLE });
  expect(testResult.guards[0].name).toBe("No critical field is lower, beyond the model's own noise");
});

test("a dataset's own file keeps the guides, synonyms and comments that the search had no use for", async () => {
  const text = "format: 1\nfields:\n  # For next year.\n  vat: { note: Mine. }\n  owed:\n    synonyms: [ due ]\n";
  const { search, dataset, baseline } = await gate({ files: { "prompts/slips/extract.yaml": text } });
  const content = await promptWith(search, "extract", [{ field: "owed", cue: PAYABLE.owed.cues[0] }]);
  const { revisions } = await runGate(search, dataset, baseline, [{ prompt: "extract", content, edits: [] }]);
  expect(revisions[0].text).toContain(`${text.slice("format: 1\n".length)}    cues:\n      - after the label PAYABLE`);
});

test("a change keeps its identity, whatever was left out beside it", async () => {
  const { submit } = await gate();
  const [alone, beside] = [
    await submit({ extract: PAYABLE }),
    await submit({ extract: PAYABLE, "plan-tables": { shop: { drop: true } } }),
  ];
  expect(beside.revisions).toHaveLength(1);
  expect(beside.candidate).not.toBe(alone.candidate);
  expect(beside.change.candidate).toBe(alone.change.candidate);
});

test("a model that has got better by itself earns a candidate nothing", async () => {
  const engine = `export default { name: "own", model: "stand-in", extract: ({ pages: [text] }) =>
    (process.env.MODEL_IS_GOOD ? { owed: /payable\\D*([\\d.]+)/i.exec(text)[1] } : {}) };`;
  const { submit } = await gate({ files: { "engine.js": engine }, engine: "./engine.js" });
  await submit({ extract: { owed: { note: "One wording." } } });
  vi.stubEnv("MODEL_IS_GOOD", "yes");
  onTestFinished(() => vi.unstubAllEnvs());
  const { ruling: testResult } = await submit({ extract: { owed: { note: "Another wording." } } });
  expect(testResult.verdict).toBe("rejected");
  expect(testResult.comparison.fields.owed).toMatchObject({ before: 1, after: 1 });
});

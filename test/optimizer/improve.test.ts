import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { pawl, pawlJson } from "../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips, slipWorkspace } from "../support/datasets.ts";
import { improveSlips } from "../support/model-runs.ts";
import { scratch } from "../support/scratch.ts";

test("improve learns where a value stands, and writes the next version of the prompt", async () => {
  const home = scratch(slipWorkspace());
  const result = await pawlJson(home, ["improve", "slips"]);
  expect(result).toMatchObject({ verdict: "improved", score: "extraction", after: 1, pullRequest: null });
  expect(result.before).toBeCloseTo(2 / 3);
  expect(result.changed).toContain("prompts/slips/extract.yaml");
  expect(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8")).toMatch(/version: 2[\s\S]*PAYABLE/);
  expect((await pawlJson(home, ["eval", "slips"])).scores.extraction).toBe(1);
});

test("the same seed gives the same candidate, whatever the test labels say, and a dry run writes no prompt", async () => {
  const documents = slips();
  const relabelled = documents.map((one) =>
    one.split === "test" ? { ...one, values: { ...one.values, owed: 1 } } : one,
  );
  const homes = [documents, relabelled].map((some) => scratch(datasetFiles("slips", { fields: SLIP_FIELDS }, some)));
  const [honest, wrong] = await Promise.all(homes.map((home) => pawlJson(home, ["improve", "slips", "--dry-run"])));
  expect([honest.verdict, wrong.verdict, wrong.candidate]).toEqual(["improved", "rejected", honest.candidate]);
  expect(homes.filter((home) => existsSync(join(home, "prompts")))).toEqual([]);
});

test("without a model it mends the schema prompt: synonyms, types and duplicates", async () => {
  const documents = slips({ train: 12 }).map((one, index) => ({
    ...one,
    text: `${index % 2 ? "Docket" : "Ticket"}: ${1200 + index}\n${one.text}`,
    values: { number: String(1200 + index), shop: one.values.shop },
  }));
  const prompt = "format: 1\nfields:\n  number:\n    cues: [after the label DOCKET, after the label TICKET]\n";
  const home = scratch({
    ...datasetFiles("slips", { fields: { number: { type: "id" }, shop: { type: "text" } } }, documents),
    "prompts/slips/extract.yaml": prompt,
  });
  expect(await pawlJson(home, ["improve", "slips", "--allow-unproven"])).toMatchObject({
    score: "schema",
    before: 0.5,
    after: 1,
    changed: ["prompts/slips/infer-schema.yaml"],
  });
  expect(parse(readFileSync(join(home, "prompts/slips/infer-schema.yaml"), "utf8")).fields.number).toEqual({
    type: "id",
    synonyms: ["ticket", "docket"],
  });
});

test("without a model it mends the table prompt: dropped and duplicate columns", async () => {
  const documents = slips().map((one, index) => ({
    ...one,
    text: `Code: A${index}\nSku: A${index}\n${one.text}`,
    values: { code: `A${index}`, sku: `A${index}`, shop: one.values.shop },
  }));
  const fields = { code: { type: "id" }, sku: { type: "id" }, shop: { type: "text" } };
  const files = {
    "prompts/slips/plan-tables.yaml": "format: 1\nfields:\n  shop: { drop: true }\n",
    "prompts/slips/infer-schema.yaml": "format: 1\n",
  };
  const home = scratch({ ...datasetFiles("slips", { fields }, documents), ...files });
  expect(await pawlJson(home, ["improve", "slips", "--allow-unproven"])).toMatchObject({
    score: "csv",
    before: 0.5,
    after: 1,
  });
  expect(parse(readFileSync(join(home, "prompts/slips/plan-tables.yaml"), "utf8")).fields).toEqual({
    sku: { drop: true },
  });
});

test("it learns a table's columns, and leaves alone the prose and cues that do no harm", async () => {
  const documents = slips().map((one, index) => {
    const rows = [1, 2, 3].map((n) => ({ count: n + index, sum: 7.5 * n + index }));
    const lines = rows.map(
      ({ count, sum }, n) =>
        `Part ${"ABC"[n]}     ${String(40 - n).padStart(5)}     ${String(count).padStart(5)}     ${sum.toFixed(2).padStart(7)}     ${(99.5 - n).toFixed(2)}`,
    );
    return {
      ...one,
      text: `Artikel    Lager     Menge      Betrag     Liste\n${lines.join("\n")}\n`,
      values: { rows },
    };
  });
  const fields = { rows: { type: "list", fields: { count: { type: "number" }, sum: { type: "money" } } } };
  const prompt = "format: 1\nfields:\n  rows.sum:\n    cues: [what the line costs, in the column NOWHERE]\n";
  const home = scratch({ ...datasetFiles("slips", { fields }, documents), "prompts/slips/extract.yaml": prompt });
  expect(await pawlJson(home, ["improve", "slips"])).toMatchObject({ verdict: "improved", before: 0, after: 1 });
  const { cues } = parse(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8")).fields["rows.sum"];
  expect(cues.join()).toMatch(/^what the line costs,in the column NOWHERE,in the column BETRAG/);
});

test("five labels are enough for a candidate, which is unproven and points to settle, and four are not", async () => {
  const documents = slips({ train: 5, dev: 0, test: 0 }).map(({ split: _, ...one }) => one);
  const homeWith = (some) => scratch(datasetFiles("slips", { fields: SLIP_FIELDS }, some));
  expect(await pawlJson(homeWith(documents), ["improve"])).toMatchObject({
    verdict: "unproven",
    before: null,
    changed: [],
    note: expect.stringMatching(/^About \d+ answers on unlabelled documents would settle it: pawl settle slips --from/),
  });
  expect(await pawl(homeWith(documents.slice(1)), ["improve", "slips"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("has 4 labels, and a search needs 5"),
  });
});

test("cues and weights that are there stay as they are, unless changing them earns something", async () => {
  const documents = slips().map((one, index) =>
    index % 2 ? { ...one, text: one.text.replace("Payable", "To give") } : one,
  );
  const cues = ["after the label PAYABLE (weight 12)", "after the exact label PAYABLE", "beside PAYABLE"];
  const home = scratch({
    ...datasetFiles("slips", { fields: SLIP_FIELDS }, documents),
    "prompts/slips/extract.yaml": JSON.stringify({ format: 1, fields: { owed: { cues } } }),
  });
  await pawlJson(home, ["improve", "slips", "--allow-unproven"]);
  const learned = parse(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8")).fields.owed.cues;
  expect(learned.slice(0, 3)).toEqual(cues);
  expect(learned.slice(3).join()).toMatch(/label (TO )?GIVE/);
});

test("the diff of a first own prompt shows the change, and not the defaults that it left behind", async () => {
  const home = scratch(slipWorkspace());
  await pawlJson(home, ["improve", "slips"]);
  const { stdout } = await pawl(home, ["prompts", "diff", "extract@1", "extract@2"]);
  expect(stdout.match(/^\s*-\w+|^\s*- +\S+/gm).map((line) => line.trim())).toEqual([
    "-version",
    "-parent",
    "-change",
    "-fields",
  ]);
  expect(stdout).toMatch(/\+.*PAYABLE/);
});

test("an engine of the user's own is never told that Pawl's schema inference improved", async () => {
  const home = scratch({
    ...slipWorkspace(),
    "pawl.yaml": "engine: ./engine.js\n",
    "engine.js": 'export default { name: "own", extract: ({ fields }) => (fields.owed ? {} : { sum: 1 }) };',
    "prompts/slips/infer-schema.yaml": "format: 1\nfields:\n  owed: { synonyms: [payable], type: text }\n",
  });
  const { attempts, verdict } = await improveSlips(home, {});
  expect([verdict, ...new Set(attempts.map(({ prompt }) => prompt))]).toEqual(["rejected", "extract"]);
  expect(attempts.map(({ proposer }) => proposer)).toContain("cues");
});

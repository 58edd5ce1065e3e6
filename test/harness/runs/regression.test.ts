import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareScores, pairDocuments } from "../../../evaluators/summary/comparison.ts";
import { junitXml } from "../../../harness/reports/junit.ts";
import { checkReport } from "../../../harness/reports/run-report.ts";
import { dropsIn } from "../../../harness/runs/drops.ts";
import { checkRun } from "../../../harness/runs/regression.ts";
import { toMarkdown } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { datasetFiles, SLIP_FIELDS, slips, slipWorkspace } from "../../support/datasets.ts";
import { evalSlips, owedAfter } from "../../support/evaluations.ts";
import { commit, git, withOrigin } from "../../support/git.ts";
import { scoredRun } from "../../support/scores.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const check = async (home) => checkRun(openWorkspace(home), await evalSlips(home), "last-good");
const names = ({ regressions }) => regressions.map(({ name }) => name);
const goodWorkspace = () => scratch({ ...slipWorkspace(), ...owedAfter("PAYABLE") });

test("the last good run is never a failed one, another branch's, or one of uncommitted prompts", async () => {
  const home = goodWorkspace();
  withOrigin(home);
  git(home, "remote", "set-head", "origin", "main");
  expect(await check(home)).toEqual({ compared: null, regressions: [] });
  writeFiles(home, owedAfter("VOUCHER"));
  await evalSlips(home);
  commit(home);
  git(home, "switch", "--create", "side");
  await evalSlips(home);
  git(home, "switch", "main");

  const first = await check(home);
  expect(names(first)).toEqual(["extraction", "owed"]);
  expect(first.regressions[1].files).toHaveLength(20);
  expect(first.compared.differences).toEqual({ prompts: ["extract@1 was edited"], model: null, labels: null });
  expect(names(await check(home))).toEqual(["extraction", "owed"]);

  // A run without a check accepts the scores as they are.
  await evalSlips(home);
  expect(names(await check(home))).toEqual([]);
});

test("changed labels are said, left out, and no regression", async () => {
  const home = goodWorkspace();
  await check(home);
  const relabelled = slips().map((one, index) => (index < 12 ? { ...one, values: { ...one.values, owed: 1 } } : one));
  writeFiles(home, datasetFiles("slips", { fields: SLIP_FIELDS }, relabelled));
  expect(await check(home)).toMatchObject({
    compared: { differences: { labels: "the labels changed" }, leftOutFields: [], comparison: { documents: 20 } },
    regressions: [],
  });
});

test("more than 5% of documents failing is a regression that names them, unless the setting allows it", async () => {
  const home = goodWorkspace();
  rmSync(join(home, "datasets/slips/documents/slip-18.txt"));
  expect(names(await check(home))).toEqual([]);
  rmSync(join(home, "datasets/slips/documents/slip-19.txt"));
  const failed = await check(home);
  expect(failed.regressions).toMatchObject([{ name: "failures", files: ["slip-18.txt", "slip-19.txt"] }]);
  expect(junitXml([{ run: failed.compared.after, check: failed }])).toMatch(
    /tests="6" failures="1".*<failure message="2 of 20 documents failed, over the limit of 5%/s,
  );
  writeFiles(home, { "pawl.yaml": "thresholds: { failureRate: 0.1 }\n" });
  expect(names(await check(home))).toEqual([]);
});

test.each([
  ["a model's new draw", "any", {}, 0.7, []],
  ["new labels", null, { labels: "new" }, 0.7, []],
  ["a collapse under a model", "any", {}, 0.3, ["schema"]],
  ["an edit of its prompt", "any", { prompts: { "infer-schema": { hash: "new" } } }, 0.7, ["schema"]],
  ["nothing that could explain it", null, {}, 0.7, ["schema"]],
])("the schema score falls with %s", (_, model, changed, score, expected) => {
  const before = { model, labels: "old", prompts: { "infer-schema": { hash: "old" } } };
  const at = (schema) => scoredRun({ a: "c".repeat(12) }, () => ({ scores: { schema } }));
  const regressions = dropsIn(
    {
      before,
      after: { ...before, ...changed },
      comparison: compareScores(at(0.8), at(score)),
      pairs: pairDocuments(at(0.8), at(score)),
    },
    0.01,
  );
  expect(names({ regressions })).toEqual(expected);
});

test.each([
  ["a collapse", "w".repeat(30), ["extraction", "total"]],
  ["a fall in half", `${"w".repeat(15)}${"c".repeat(15)}`, ["extraction", "total"]],
  ["a few slips", "w".repeat(4) + "c".repeat(26), []],
])("in three vendors, which no test by group could judge, %s gives %j", (_, cells, expected) => {
  const at = (total) => scoredRun({ total }, (index) => ({ group: `vendor ${index % 3}` }));
  const run = { model: null, labels: "", prompts: {} };
  const sides = [at("c".repeat(30)), at(cells)];
  const compared = { before: run, after: run, comparison: compareScores(...sides), pairs: pairDocuments(...sides) };
  expect(names({ regressions: dropsIn(compared, 0.01) })).toEqual(expected);
});

const WITH_TIP = { fields: { ...SLIP_FIELDS, tip: { type: "money" } } };

test("a new field that is never found is no regression, and hides no bad edit that comes with it", async () => {
  const tipped = slips().map((one) => ({ ...one, values: { ...one.values, tip: 0.07 } }));
  const nightAfter = async (edit) => {
    const home = goodWorkspace();
    await check(home);
    writeFiles(home, { ...datasetFiles("slips", WITH_TIP, tipped), ...edit });
    return check(home);
  };
  const quiet = await nightAfter({});
  expect(quiet.compared).toMatchObject({ leftOutFields: ["tip"], comparison: { documents: 20 } });
  expect(toMarkdown(checkReport(quiet))).toMatch(/No regression.*only extraction is compared, without `tip`/s);
  const spoiled = await nightAfter(owedAfter("VOUCHER"));
  expect(names(spoiled)).toEqual(["extraction", "owed"]);
  expect(spoiled.regressions[1].files).toHaveLength(20);
});

test.each([
  ["its labels", WITH_TIP, { owed: 1 }],
  ["its tolerance", { fields: { ...SLIP_FIELDS, owed: { ...SLIP_FIELDS.owed, tolerance: 0.01 } } }, {}],
])("when the fields change, one is left out if %s changed", async (_, definition, values) => {
  const home = goodWorkspace();
  await check(home);
  const relabelled = slips().map((one) => ({ ...one, values: { ...one.values, ...values } }));
  writeFiles(home, datasetFiles("slips", definition, relabelled));
  const { compared, regressions } = await check(home);
  expect(Object.keys(compared.comparison.fields)).toEqual(Object.keys(SLIP_FIELDS).filter((name) => name !== "owed"));
  expect(regressions).toEqual([]);
});

test("when the fields change, one that was unlabelled and is now labelled empty is left out", async () => {
  const home = goodWorkspace();
  const relabelled = (owed) => slips().map((one) => ({ ...one, values: { ...one.values, owed } }));
  writeFiles(home, datasetFiles("slips", { fields: SLIP_FIELDS }, relabelled(undefined)));
  await check(home);
  writeFiles(home, datasetFiles("slips", WITH_TIP, relabelled(null)));
  expect(await check(home)).toMatchObject({ compared: { leftOutFields: ["owed", "tip"] }, regressions: [] });
});

test.each([
  ["hide no collapse in their other fields", 9, ["extraction", "owed"]],
  ["are no regression by themselves", 0, []],
])("a minority of labels that gain a value %s", async (_, broken, expected) => {
  const engine = (count) => ({
    "pawl.yaml": `engine: ./engine-${count}.mjs\n`,
    [`engine-${count}.mjs`]: `export default { name: "own", extract: ({ file, text }) => ({
      shop: /Shop: (.+)/.exec(text)[1], owed: file.slice(5, -4) < ${count} ? 1 : /Payable +(.+)/.exec(text)[1] }) };`,
  });
  const home = scratch({ ...datasetFiles("slips", WITH_TIP, slips()), ...engine(0) });
  await check(home);
  const tipped = slips().map((one, index) => (index < 9 ? { ...one, values: { ...one.values, tip: 0.07 } } : one));
  writeFiles(home, { ...datasetFiles("slips", WITH_TIP, tipped), ...engine(broken) });
  const checked = await check(home);
  expect(checked.compared).toMatchObject({ leftOutFields: null, comparison: { documents: 20, leftOut: 0 } });
  expect(names(checked)).toEqual(expected);
  expect(toMarkdown(checkReport(checked))).toContain("In 9 documents, only the unchanged fields are compared.");
});

test("fields that only change places are all compared", async () => {
  const home = goodWorkspace();
  await check(home);
  const fields = Object.fromEntries(Object.entries(SLIP_FIELDS).reverse());
  writeFiles(home, { ...datasetFiles("slips", { fields }, slips()), ...owedAfter("VOUCHER") });
  const checked = await check(home);
  expect([checked.compared.leftOutFields, names(checked)]).toEqual([[], ["extraction", "owed"]]);
  expect(toMarkdown(checkReport(checked))).toContain("so only extraction is compared.");
});

test("a night on which fields and documents both changed checks what the two runs share", async () => {
  const home = goodWorkspace();
  await check(home);
  writeFiles(home, { ...datasetFiles("slips", WITH_TIP, slips({ test: 10 }).slice(3)), ...owedAfter("VOUCHER") });
  const checked = await check(home);
  expect(checked.compared).toMatchObject({ leftOutFields: ["tip"], comparison: { documents: 17 } });
  expect(names(checked)).toEqual(["extraction", "owed"]);
});

test("a run with no document in common with the last good one is called not checked", async () => {
  const home = goodWorkspace();
  await check(home);
  writeFiles(home, datasetFiles("slips", WITH_TIP, slips({ test: 12 }).slice(20)));
  expect(toMarkdown(checkReport(await check(home)))).toMatch(/Not checked.*nothing to compare/s);
});

test("a slow decline adds up against the anchor, which moves when the scores rise or a person accepts the fall", async () => {
  const documents = slips({ train: 20, dev: 0, test: 20 });
  const home = scratch({ ...slipWorkspace(), ...owedAfter("PAYABLE") });
  const nightWith = (broken, isChecked = true) => {
    const spoiled = documents.map((one, index) =>
      index < broken ? { ...one, text: one.text.replace(/Payable.*/, "Payable    1.00") } : one,
    );
    writeFiles(home, datasetFiles("slips", { fields: SLIP_FIELDS }, spoiled));
    return isChecked
      ? check(home).then(({ regressions }) => regressions[0]?.message)
      : evalSlips(home).then(() => undefined);
  };
  const nights = [];
  for (const broken of [0, 3, 6, 9, 9]) nights.push(await nightWith(broken));
  const red = expect.stringMatching(/^extraction fell from 1.000 to 0.88\d since the run /);
  expect(nights).toEqual([undefined, undefined, undefined, red, red]);
  await nightWith(9, false);
  nights.length = 0;
  for (const broken of [12, 0, 0, 5, 9]) nights.push(await nightWith(broken));
  expect(nights).toEqual([undefined, undefined, undefined, undefined, red]);
});

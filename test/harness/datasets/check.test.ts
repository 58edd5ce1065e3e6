import { expect, test } from "vitest";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips, slipWorkspace } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

const containing = (...parts) => parts.map((part) => expect.stringMatching(part));

/** Slips that each have a letterhead and a wording of their own, as different issuers' do. */
const unlikeSlips = (sizes?) =>
  slips(sizes).map((slip) => {
    const words = slip.values.shop.split(" ").map((word) => [...word].reverse().join(""));
    return { ...slip, text: `${slip.values.shop}\n${words.join(" Street, ")}\n\n${slip.text}` };
  });
const unlikeWorkspace = (sizes?) => datasetFiles("slips", { fields: SLIP_FIELDS }, unlikeSlips(sizes));

test("many groups that look alike take a few lines", async () => {
  const { warnings } = await pawlJson(scratch(slipWorkspace()), ["check"]);
  expect(warnings.slice(4)).toEqual(containing(/slip-5.txt and slip-0.txt look like one/, /for 14 more groups/));
});

test("a sound dataset shows its splits and nothing else", async () => {
  const { code, stdout } = await pawl(scratch(unlikeWorkspace()), ["check", "--json"]);
  const splits = {
    train: { documents: 8, groups: 8 },
    dev: { documents: 4, groups: 4 },
    test: { documents: 8, groups: 8 },
  };
  expect([code, JSON.parse(stdout)]).toEqual([0, { dataset: "slips", splits, errors: [], warnings: [] }]);
});

test("what makes scores wrong is an error, and what may be a slip is a warning", async () => {
  const documents = unlikeSlips();
  documents[0].values.owed = 777;
  documents[1].values.owed = "lots";
  documents[2].text = "";
  documents[3] = { ...documents[4], file: "twin.txt" };
  documents[12].group = documents[5].group;
  documents[13] = { ...documents[13], text: documents[6].text, values: documents[6].values };
  const files = datasetFiles("slips", { fields: SLIP_FIELDS }, [...documents, { file: "new.txt", text: "x" }]);
  delete files["datasets/slips/documents/slip-7.txt"];
  const { code, stdout } = await pawl(scratch(files), ["check", "slips", "--json"]);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    errors: containing(
      /labels.jsonl:2: owed "lots" cannot be read as money/,
      /:6: its group is in train \(slip-5.txt\) and test \(slip-12.txt\)/,
      /:7: the same content is in train \(slip-6.txt\) and test \(slip-13.txt\)/,
      /:3: slip-2.txt: .*empty/,
      /:8: slip-7.txt is not in documents/,
    ),
    warnings: containing(
      /slip-13.txt and slip-6.txt look like one issuer's/,
      /no label for 1 file in documents\/, such as new.txt/,
      /twin.txt and slip-4.txt have the same content/,
      /:1: the label of owed appears nowhere in slip-0.txt/,
    ),
  });
});

test("small splits, a guessed code page and idle parts of a prompt are warned of", async () => {
  const home = scratch({
    ...unlikeWorkspace({ train: 2, dev: 0, test: 4 }),
    "datasets/slips/dataset.yaml": Buffer.from("description: Café\nfields: { shop: text, owed: money }", "latin1"),
    "prompts/slips/extract.yaml":
      "format: 1\nfields:\n  owes: { note: x }\n  shop: { cues: [wherever it feels right] }\n",
  });
  expect((await pawlJson(home, ["check"])).warnings).toEqual(
    containing(
      /the guide "owes" serves no field. Did you mean "owed"/,
      /ignores the cue "wherever it feels right" of shop/,
      /dataset.yaml: .*code page was guessed/,
      /test split has 4 groups, and with fewer than 5 the gate can never/,
      /train split has 2 groups/,
      /dev split is empty/,
    ),
  );
});

test.each([
  [
    { "pawl.yaml": "improve:\n  maxCals: 3\n" },
    [],
    2,
    'pawl.yaml:2: "improve.maxCals" is not a known setting. Did you mean "maxCalls"?',
  ],
  [{ "pawl.yaml": "engine: opnai\n" }, [], 2, 'Did you mean "openai"?'],
  [{ "pawl.yaml": "evaluators: ./gone.js\n" }, [], 2, "the evaluator ./gone.js does not exist"],
  [{}, ["slip"], 2, 'Did you mean "slips"?'],
  [
    { "prompts/slips/extract.yaml": "format: 1\nfeilds: {}\n" },
    [],
    1,
    'extract.yaml:2: "feilds" is not a known setting',
  ],
])("faulty settings are named (%#)", async (files, names, exit, message) => {
  const { code, stdout, stderr } = await pawl(scratch({ ...slipWorkspace(), ...files }), ["check", ...names]);
  expect([code, stdout + stderr]).toEqual([exit, expect.stringContaining(message)]);
});

test.each([
  [
    "labels without groups",
    () =>
      datasetFiles(
        "slips",
        { fields: SLIP_FIELDS },
        slips().map(({ group: _, ...one }) => one),
      ),
    0,
    'No label has a "group"',
  ],
  [
    "a country as the locale",
    (files) => ({ ...files, "datasets/slips/dataset.yaml": "locale: UK\nfields: { shop: text }" }),
    1,
    '"en-GB"',
  ],
  ["a misnamed definition", () => ({ "datasets/slips/dataset.yml": "" }), 1, "Rename dataset.yml"],
  [
    "a spreadsheet's own name for its export",
    ({ "datasets/slips/labels.jsonl": _, ...files }) => ({ ...files, "datasets/slips/Labels - Sheet1.csv": "file" }),
    1,
    "Sheet1.csv: it is not read",
  ],
  [
    "a name without its ending",
    (files) => ({ ...files, "datasets/slips/labels.jsonl": '{"file":"slip-3","values":{}}' }),
    1,
    'Did you mean "slip-3.txt"?',
  ],
  [
    "one fault in every label",
    () =>
      datasetFiles(
        "slips",
        { fields: SLIP_FIELDS },
        slips().map((one, index) => ({ ...one, values: { owed: `lots ${"x".repeat(index)}` } })),
      ),
    1,
    "and 17 more like that",
  ],
])("a beginner is told of %s", async (_, change, exit, message) => {
  const { code, stdout, stderr } = await pawl(scratch(change(slipWorkspace())), ["check"]);
  expect([code, stdout + stderr]).toEqual([exit, expect.stringContaining(message)]);
});

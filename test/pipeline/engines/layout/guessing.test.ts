import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { builtInPrompt, parsePrompt } from "../../../../harness/prompts/prompt-files.ts";
import { choose } from "../../../../pipeline/engines/layout/choose.ts";
import { extractByLayout } from "../../../../pipeline/engines/layout/extract.ts";
import { weightsOf } from "../../../../pipeline/engines/layout/features/wording.ts";
import { knowledgeOf } from "../../../../pipeline/engines/layout/guessing.ts";
import { parseDocument } from "../../../../pipeline/locate/parsed-document.ts";
import { documentOf, promptWith } from "../../../support/documents.ts";
import { ID, MONEY, rowsOf, TEXT } from "../../../support/fields.ts";
import { byLayout } from "../../../support/layout.ts";

const FIELDS = { vendor: TEXT, total: MONEY };
const LEARNED = {
  vendor: { cues: ["below a line with ISSUED (weight 6)"] },
  total: { cues: ["after the label OWING (weight 8)", "not taken without other evidence (weight 7)"] },
};

test("with the default prompt, a value under its own label is sure, and one that is taken for its place is a guess", async () => {
  expect((await byLayout("Vendor: Fenwick Joinery\nTotal: 84.00\n", FIELDS)).problems).toEqual([]);
  const { values, problems, extracted } = await byLayout("Fenwick Joinery\nTotal: 84.00\n", FIELDS);
  expect(values).toEqual({ vendor: "Fenwick Joinery", total: 84 });
  expect(problems).toMatchObject([{ kind: "low-confidence", fields: ["vendor"] }]);
  expect(extracted[0].reason).toContain("a guess");
});

test("with the default prompt, many empty fields are taken for missed", async () => {
  const { problems } = await byLayout("Total: 84.00\n", { total: MONEY, policy: ID, insured: TEXT });
  expect(problems.map(({ message }) => message)).toEqual(
    ["policy", "insured"].map((name) => `${name} has no value, and may have been missed`),
  );
  expect((await byLayout("Total: 84.00\n", { total: MONEY, items: rowsOf({ name: TEXT }) })).kinds).toEqual([
    "low-confidence",
  ]);
});

test("with the default prompt, one empty field of many is taken for missed only if it is critical", async () => {
  const names = ["alpha", "beta", "gamma", "delta", "epsilon"];
  const fields = Object.fromEntries(names.map((name) => [name, MONEY]));
  const text = names.map((name, index) => `${name}: ${index + 1}.50\n`).join("");
  expect((await byLayout(text, { ...fields, total: MONEY })).kinds).toEqual([]);
  expect((await byLayout(text, { ...fields, total: { ...MONEY, critical: true } })).problems).toMatchObject([
    { fields: ["total"] },
  ]);
});

test("a label that the prompt has learned to distrust stays distrusted on another layout", async () => {
  const total = {
    cues: ["after the label TOTAL (weight 0.5)", "after the label OWING (weight 9)", "the last of its type (weight 6)"],
  };
  expect((await byLayout("Total: 30.00\nLeft: 23.50\n", { total: MONEY }, { guides: { total } })).values).toEqual({
    total: 23.5,
  });
});

test("learned cues are trusted on their own layout, an empty field included", async () => {
  const { values, problems } = await byLayout(
    "Issued by\nFenwick Joinery\n\nOwing 84.00\n",
    { ...FIELDS, policy: ID },
    { guides: LEARNED },
  );
  expect([values, problems]).toEqual([{ vendor: "Fenwick Joinery", total: 84, policy: null }, []]);
});

test("on another layout the defaults take over, and what they guess goes to review", async () => {
  const { values, problems } = await byLayout("Marlow Glass\nGrand total: 12.00\n", FIELDS, { guides: LEARNED });
  expect([values, problems]).toMatchObject([{ vendor: "Marlow Glass", total: 12 }, [{ fields: ["vendor"] }]]);
});

const OWING = { vendor: { cues: ["on the first line (weight 1.5)"] }, total: LEARNED.total };

test.each([
  ["*** DUPLICATE COPY ***\nFenwick Joinery", "it reads like a stamp"],
  ["Paid\nFenwick Joinery", "it reads like a stamp"],
  ["Thank you for your order\n\nFenwick Joinery", "nothing but its place"],
])("on a learned layout, %j on the first line is not trusted as the vendor", async (head, why) => {
  const { problems, extracted } = await byLayout(`${head}\n\nOwing 84.00\n`, FIELDS, { guides: OWING });
  expect(problems).toMatchObject([{ kind: "low-confidence", fields: ["vendor"] }]);
  expect(extracted[0].reason).toContain(why);
});

test.each([
  "Fenwick Joinery\n4 Mill Lane\nLeeds LS1 4AP",
  "Fenwick Joinery Ltd",
  "Fenwick Joinery\n\nCheques to Fenwick Joinery",
])("on a learned layout, a name that the page bears out is trusted: %j", async (head) => {
  expect((await byLayout(`${head}\n\nOwing 84.00\n`, FIELDS, { guides: OWING })).problems).toEqual([]);
});

test("a cue that is written for a place is trusted, short of a stamp, and leaves other fields' labels in doubt", async () => {
  const guides = {
    vendor: { cues: ["on the first line (weight 4)"] },
    total: { cues: ["after the label TOTAL (weight 3)"] },
  };
  const doubted = async (text) => (await byLayout(text, FIELDS, { guides })).problems.flatMap(({ fields }) => fields);
  expect(await doubted("Fenwick Joinery\n\nTotal: 84.00\n")).toEqual([]);
  expect(await doubted("COPY\n\nTotal: 84.00\n")).toEqual(["vendor"]);
  expect(await doubted("Fenwick Joinery\n\nTotal pallets: 4.00\n")).toEqual(["total"]);
});

test("a workspace's copy of an earlier default prompt has learned nothing", async () => {
  const earlier = parsePrompt(
    readFileSync(new URL("../../../fixtures/format-1/prompts/default/extract.yaml", import.meta.url), "utf8"),
    "extract.yaml",
  ).prompt;
  const fields = {
    ...FIELDS,
    date: { type: "date" },
    items: rowsOf({ name: TEXT, quantity: { type: "number" }, amount: MONEY }),
  };
  const named = Object.fromEntries(
    Object.keys(earlier.fields)
      .filter((name) => !name.includes("*"))
      .map((name) => [name, TEXT]),
  );
  const picked = choose(
    parseDocument(await documentOf("Fenwick Joinery\n"), "en-US"),
    { ...named, ...fields },
    earlier,
  ).flat();
  expect(knowledgeOf(picked, earlier, builtInPrompt("extract").prompt)).toBe("none");
});

test("a figure that OCR was unsure of goes to review", async () => {
  const document = await documentOf("Total: 84.00\n");
  document.pages[0].lines[0].cells[0].words[1].isUnsure = true;
  const [total] = extractByLayout(document, { total: MONEY }, promptWith(), "en-US");
  expect(total).toMatchObject({ normalized_value: 84, confidence: 0.4, reason: expect.stringContaining("OCR") });
});

test.each([
  ["right after BETWEEN", "Fenwick Joinery, Inc."],
  ["right after OF", "Ontario"],
  ["right after FOR", "three (3) years"],
])("a value inside a sentence is a candidate: %s", async (cue, found) => {
  const text =
    "It is made between Fenwick Joinery, Inc. and the buyer for three (3) years in the Province of Ontario only.\n";
  const guides = { part: { cues: [`${cue} (weight 9)`] } };
  expect((await byLayout(text, { part: TEXT }, { guides })).values.part).toBe(found);
});

test("a cue with several terms holds for each, and a later one beats it", () => {
  expect([...weightsOf(["after the label Owing | zu zahlen (weight 3)", "not after the label OWING"])]).toEqual([
    ["after the label OWING", -2],
    ["after the label ZU ZAHLEN", 3],
  ]);
});

import { describe, expect, test } from "vitest";
import { builtInSentences } from "../../../../harness/prompts/prompt-files.ts";
import { extractByLayout } from "../../../../pipeline/engines/layout/extract.ts";
import { parseFeature } from "../../../../pipeline/engines/layout/features/wording.ts";
import { cueSentences, cueText, parseCue } from "../../../../pipeline/prompts/cues.ts";
import { wordingOf } from "../../../../pipeline/prompts/wording.ts";
import { valuesOf } from "../../../../pipeline/records/record.ts";
import { documentOf, promptWith, rowsOfFields } from "../../../support/documents.ts";

async function extract(text, fields, guides = {}, locale = "en-US") {
  return valuesOf(fields, extractByLayout(await documentOf(text), fields, promptWith(guides), locale));
}

describe("single values", () => {
  test("a field's own name is its label, beside or above the value", async () => {
    const fields = {
      vendor: { type: "text" },
      due_date: { type: "date" },
      order_ref: { type: "id" },
      paid: { type: "boolean" },
      method: { type: "enum", values: ["card", "cash"] },
    };
    const text =
      "Vendor: Acme Tools Ltd\nPaid: yes\n\nDue date        Order ref\n4 May 2024      AB-0042\n\nSettled in CASH at the till\n";
    expect(await extract(text, fields)).toEqual({
      vendor: "Acme Tools Ltd",
      due_date: "2024-05-04",
      order_ref: "AB-0042",
      paid: true,
      method: "cash",
    });
  });

  test("a date inside a product code loses to one that stands alone", async () => {
    const guides = { sold: { cues: ["taken without other evidence", "the first of its type (weight 1)"] } };
    expect(await extract("RC11-23-42 Glue\n15-03-18 15:41\n", { sold: { type: "date" } }, guides, "en-GB")).toEqual({
      sold: "2018-03-15",
    });
  });

  test.each([
    ["below a long number", "4 Mill Lane,"],
    ["above a long number", "Receipt"],
    ["below a phone number or a web address", "Thank you"],
    ["written with a phone number or a web address", "Call 020 7946 0958"],
    ["written with a comma on its first line", "4 Mill Lane, Northtown"],
    ["followed by a code", "Kalo Goods"],
  ])("the cue '%s' finds its text", async (feature, found) => {
    const text = "Receipt\nKalo Goods 8812345\n4 Mill Lane,\nNorthtown\nCall 020 7946 0958\nThank you\n";
    const cues = [`${feature} (weight 9)`, "not ending with , (weight 0)"];
    expect(await extract(text, { part: { type: "text" } }, { part: { cues } })).toEqual({ part: found });
  });

  test("what is not there is null, with the reason", async () => {
    const fields = { tax: { type: "money" }, issued: { type: "date" } };
    const answers = extractByLayout(await documentOf("Total: 5.00\n"), fields, promptWith(), "en-US");
    expect(answers.map(({ normalized_value, reason }) => [normalized_value, reason])).toEqual([
      [null, "Nothing stands where the cues point."],
      [null, "Nothing here reads as date."],
    ]);
  });

  test("an answer has what is printed, its meaning, the cues that chose it and its place", async () => {
    const [answer] = extractByLayout(
      await documentOf("Notes\n\fSumme: 1.234,50 EUR\n"),
      { summe: { type: "money" } },
      promptWith(),
      "de-DE",
    );
    expect(answer).toMatchObject({
      value: "1.234,50",
      normalized_value: 1234.5,
      source: { page: 2, quote: "1.234,50" },
    });
    expect(answer.reason).toContain("after the label SUMME");
    expect(answer.source.box[0]).toBeLessThan(answer.source.box[2]);
  });

  test("cues steer it, and prose does not", async () => {
    const [text, fields] = [
      "Total paid    50.00\nTotal change   8.00\nTotal         42.00\n",
      { owed: { type: "money" } },
    ];
    expect(await extract(text, fields, { owed: { note: "After TOTAL.", cues: ["wherever seems right"] } })).toEqual({
      owed: null,
    });
    expect(await extract(text, fields, { owed: { cues: ["after the label Total"] } })).toEqual({ owed: 50 });
    expect(await extract(text, fields, { owed: { cues: ["after the label TOTAL", "not beside paid"] } })).toEqual({
      owed: 8,
    });
    expect(
      await extract(text, fields, {
        owed: { cues: ["after the label TOTAL", "not beside PAID", "not beside CHANGE"] },
      }),
    ).toEqual({ owed: 42 });
  });

  test("a guide serves fields named like its synonyms, and a cue replaces a built-in one", async () => {
    const guides = {
      vendor: {
        synonyms: ["seller"],
        cues: ["under the heading FROM (weight 4)", "spread over several lines (weight 1)"],
      },
    };
    expect(await extract("From\nAcme Tools\nand Sons\n\nThanks\n", { seller: { type: "text" } }, guides)).toEqual({
      seller: "Acme Tools and Sons",
    });
  });

  test("two equally good values lower the confidence, and a repeated one does not", async () => {
    const confidenceIn = async (text) =>
      extractByLayout(await documentOf(text), { total: { type: "money" } }, promptWith(), "en-US")[0].confidence;
    expect(await confidenceIn("Total: 5.00\n\nTotal: 5.00\n")).toBeGreaterThan(0.95);
    expect(await confidenceIn("Total: 5.00\n\nTotal: 7.00\n")).toBeLessThan(0.5);
  });

  test.each([
    ["Total: (45.00)", -45],
    ["Total: -$3.20", -3.2],
    ["Total 6% incl.: RM9.00", 9],
    ["Total: 12:30 A-17 8.25", 8.25],
  ])("%s", async (text, total) => {
    expect(await extract(text, { total: { type: "money" } })).toEqual({ total });
  });
});

describe("tables", () => {
  const fields = {
    items: rowsOfFields({ description: { type: "text" }, quantity: { type: "number" }, amount: { type: "money" } }),
  };
  const HEADER = "Description              Quantity   Price     Amount\n";
  const ROWS = [
    "Steel bracket                   2    4.50       9.00\n",
    "Hinge with a very long          1   12.00      12.00\nname that wraps\n",
    "Washer                         10    0.10       1.00\n",
  ];
  const TOTALS =
    "\n                                 Subtotal      22.00\n                                    Total      24.20\n";
  const items = [
    { description: "Steel bracket", quantity: 2, amount: 9 },
    { description: "Hinge with a very long name that wraps", quantity: 1, amount: 12 },
    { description: "Washer", quantity: 10, amount: 1 },
  ];

  test.each([
    ["wrapped cells, and totals that are no rows", HEADER + ROWS.join("") + TOTALS],
    [
      "a header that repeats on the next page",
      `${HEADER}${ROWS[0]}${ROWS[1]}\n\nPage 1 of 2\n\f${HEADER}${ROWS[2]}${TOTALS}`,
    ],
    [
      "a next page without a header",
      `${HEADER}${ROWS[0]}${ROWS[1]}\n\nPage 1 of 2\n\fAcme Tools, continued\n\n${ROWS[2]}${TOTALS}`,
    ],
    [
      "a stacked header and ruled lines",
      `Item                     Ordered    Unit      Line\n${HEADER}${"-".repeat(52)}\n${ROWS.join("")}${"=".repeat(52)}${TOTALS}`,
    ],
    [
      "another table below",
      `${HEADER}${ROWS.join("")}\nTax code       Rate        Base       Tax amount\nS                10       22.00             2.20\n`,
    ],
  ])("%s", async (_, text) => {
    expect(await extract(text, fields)).toEqual({ items });
  });

  test("a cell that is empty in one row stays empty", async () => {
    const ledger = {
      rows: rowsOfFields({ date: { type: "date" }, debit: { type: "money" }, credit: { type: "money" } }),
    };
    const text =
      "Date         Details      Debit    Credit\n2024-01-02   Rent        500.00\n2024-01-03   Salary                900.00\n";
    expect((await extract(text, ledger)).rows).toEqual([
      { date: "2024-01-02", debit: 500, credit: null },
      { date: "2024-01-03", debit: null, credit: 900 },
    ]);
  });

  test("a list of plain values is what stands under its heading", async () => {
    const text = "Allergies\n- Penicillin\n- Latex\n\nProcedures\n- Chest radiograph\n";
    expect(await extract(text, { allergies: { type: "list", item: { type: "text" } } })).toEqual({
      allergies: ["Penicillin", "Latex"],
    });
  });
});

describe("cues", () => {
  test.each([
    "after the label TOTAL",
    "not beside CHANGE",
    "the largest of its type (weight 0.5)",
    "not zero (weight 4)",
  ])("%s reads back as written", (text) => {
    expect(cueText(parseCue(text))).toBe(text);
    expect(parseFeature(parseCue(text).feature).feature).toBe(parseCue(text).feature);
  });

  test("a model gets them as sentences, strongest first", () => {
    const cues = ["zero (weight 1)", "after the label TOTAL (weight 3)", "not beside CHANGE"];
    expect(cueSentences(cues, wordingOf(builtInSentences()))).toEqual([
      "The right value tends to be: after the label TOTAL; zero.",
      "It tends not to be: beside CHANGE.",
    ]);
  });
});

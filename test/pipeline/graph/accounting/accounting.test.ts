import { describe, expect, test } from "vitest";
import { unaccounted } from "../../../../pipeline/graph/accounting/accounting.ts";
import { locateValues } from "../../../../pipeline/locate/locate.ts";
import { toExtractedValues } from "../../../../pipeline/records/extracted-values.ts";
import { doubtfulValues } from "../../../../pipeline/rules/validate.ts";
import { documentOf } from "../../../support/documents.ts";
import { ID, MONEY, rowsOf, TEXT } from "../../../support/fields.ts";
import { columns } from "../../../support/layout.ts";
import { xlsxOf } from "../../read/files.ts";

const NUMBER = { type: "number" };

/** The problems with the values that some engine gave. */
async function problemsWith(content, fields, values, locale = "en-US") {
  const document = await documentOf(content);
  const extracted = locateValues(document, locale, fields, toExtractedValues(fields, values, locale, ""));
  return [...doubtfulValues(fields, extracted, 0.5), ...unaccounted(document, { fields, locale }, extracted)];
}

describe("rows", () => {
  const fields = { stops: rowsOf({ town: TEXT, miles: NUMBER, toll: MONEY }) };
  const stops = [
    ["Leeds", 40, 1.5],
    ["York", 22, 2.5],
    ["Hull", 61, 3.5],
    ["Bath", 8, 4.5],
  ];
  const text = columns([12, -6, -6], ["Town", "Miles", "Toll"], ...stops, ["Total", 131, 12]);
  const given = (count) => ({ stops: stops.slice(0, count).map(([town, miles, toll]) => ({ town, miles, toll })) });

  test("that were all extracted leave nothing, whatever the total's line looks like", async () => {
    expect(await problemsWith(text, fields, given(4))).toEqual([]);
  });

  test.each([
    [2, "2 lines look like rows of stops and gave no value, from page 1, line 4"],
    [0, "4 lines look like rows of stops and gave no value, from page 1, line 2"],
  ])("of which %i were extracted say where the rest begin", async (count, message) => {
    expect(await problemsWith(text, fields, given(count))).toEqual([
      { kind: "unread-rows", message, fields: ["stops"] },
    ]);
  });
});

test.each([
  ["Policy: PX-4", ["unread-label"]],
  ["Policy: n/a", []],
  ["Our policy is to reply within 3 days", []],
])("an empty field beside '%s'", async (line, kinds) => {
  const problems = await problemsWith(`Total: 5.00\n${line}\n`, { total: MONEY, policy: ID }, { total: 5 });
  expect(problems.map(({ kind }) => kind)).toEqual(kinds);
});

test.each([
  ["another number", "Claim: C-2\n", ["several-documents"]],
  ["its pages numbered anew", "Page 1 of 1\n", ["several-documents"]],
  ["the same number", "Claim: C-1\nPage 2 of 2\n", []],
])("a second page with %s", async (_, second, kinds) => {
  const problems = await problemsWith(`Claim: C-1\nPage 1 of 2\n\f${second}`, { claim: ID }, { claim: "C-1" });
  expect(problems.map(({ kind }) => kind)).toEqual(kinds);
});

test.each([
  ["$2.5 billion", "2.5"],
  ["18.40 DR", "18.40"],
  ["$300 - $450", "300"],
  ["75¢", "75"],
])("an engine that cuts %s short is not believed", async (printed, total) => {
  expect(await problemsWith(`Total: ${printed}\n`, { total: MONEY }, { total })).toHaveLength(1);
});

test("what a reader left out is a problem", async () => {
  const sheet = '<sheetData><row><c><v>5</v></c></row><row hidden="1"><c><v>7</v></c></row></sheetData>';
  expect(await problemsWith(xlsxOf([sheet]), { total: MONEY }, { total: 5 })).toEqual([
    { kind: "left-out", message: "Left out on page 1: hidden rows" },
  ]);
});

test.each([
  ["Invoice Number: 10432\n\fInvoice No: 7781\n", true],
  ["Invoice Number: 10432\n\fInvoice Number: 104321\n", true],
  ["Invoice #10432\n\fInvoice #10433\n", true],
  [
    columns([18, 10, -8], ["Invoice Number", "Item", "Amount"], [10432, "Toner", "9.00"], [10433, "Desk", "90.00"]),
    true,
  ],
  [
    columns([18, 10, -8], ["Invoice Number", "Item", "Amount"], [10432, "Toner", "9.00"], [10432, "Desk", "90.00"]),
    false,
  ],
  ["Invoice #10432\n\fInvoice No: 10432 (continued)\n", false],
])("%j holds several invoices: %s", async (text, isSeveral) => {
  const problems = await problemsWith(text, { number: ID }, { number: "10432" });
  expect(problems.map(({ kind }) => kind)).toEqual(isSeveral ? ["several-documents"] : []);
});

test.each([
  ["2:30", ["unread-cell"]],
  ["-", []],
  ["", []],
])("an empty field of a row whose cell has '%s'", async (cell, kinds) => {
  const text = columns([12, -6, -8], ["Work", "Time", "Fee"], ["Drawing", 4, "400.00"], ["Design", cell, "200.00"]);
  const rows = [
    { work: "Drawing", time: 4, fee: 400 },
    { work: "Design", time: null, fee: 200 },
  ];
  const problems = await problemsWith(text, { rows: rowsOf({ work: TEXT, time: NUMBER, fee: MONEY }) }, { rows });
  expect(problems.map(({ kind }) => kind)).toEqual(kinds);
});

test("a hidden row of a web page is said to be left out, and a hidden preview is not", async () => {
  const page = (hidden) => `<html><body>${hidden}<p>Total: 5.00</p></body></html>`;
  const kindsWith = async (hidden) =>
    (await problemsWith(page(hidden), { total: MONEY }, { total: 5 })).map(({ kind }) => kind);
  expect(await kindsWith('<table><tr style="display:none"><td>Old<td>4.00</table>')).toEqual(["left-out"]);
  expect(await kindsWith('<div style="display:none">Your bill of 5.00</div>')).toEqual([]);
});

import { expect, test } from "vitest";
import { DATE, MONEY, rowsOf, TEXT } from "../../../../support/fields.ts";
import { byLayout, columns } from "../../../../support/layout.ts";

const FIELDS = { moves: rowsOf({ date: DATE, description: TEXT, debit: MONEY, credit: MONEY }) };
const WIDTHS = [12, 22, -10, -10, -10];
const HEADER = ["Date", "Description", "Paid out", "Paid in", "Balance"];

async function rowsIn(text, locale = "en-GB") {
  const { values, problems } = await byLayout(text, FIELDS, { locale });
  return [values.moves.map(Object.values), problems];
}

test("a transaction may have its figures on its last line, and its day on another's first", async () => {
  const text = columns(
    WIDTHS,
    HEADER,
    ["03 Mar 25", "CORNER STORES"],
    ["", "LEEDS", "20.00"],
    ["", "CITY GAS"],
    ["", "REF 7", "30.00", "", "50.00"],
    ["05 Mar 25", "FENWICK LTD"],
    ["", "SALARY", "", "900.00", "950.00"],
  );
  expect(await rowsIn(text)).toEqual([
    [
      ["2025-03-03", "CORNER STORES LEEDS", 20, null],
      ["2025-03-03", "CITY GAS REF 7", 30, null],
      ["2025-03-05", "FENWICK LTD SALARY", null, 900],
    ],
    [],
  ]);
});

test("a payment of VAT is a row, since it moves the balance", async () => {
  const text = columns(
    WIDTHS,
    HEADER,
    ["05 Mar 25", "SALARY", "", "900.00", "980.00"],
    ["06 Mar 25", "RENT", "500.00", "", "480.00"],
    ["", "VAT", "30.00", "", "450.00"],
  );
  expect((await rowsIn(text))[0].at(-1)).toEqual(["2025-03-06", "VAT", 30, null]);
});

test("French balances are no rows, and a day may have a point and no year", async () => {
  const text = columns(
    [12, 22, -10, -10],
    "Relevé au 31/03/2025",
    "",
    ["Date", "Libellé", "Débit", "Crédit"],
    ["01.03", "ANCIEN SOLDE", "", "1 000,00"],
    ["03.03", "VIR SALAIRE", "", "2 000,00"],
    ["15.03", "PRLV LOYER", "900,00"],
    ["31.03", "NOUVEAU SOLDE", "", "2 100,00"],
  );
  expect((await rowsIn(text, "fr-FR"))[0]).toEqual([
    ["2025-03-03", "VIR SALAIRE", null, 2000],
    ["2025-03-15", "PRLV LOYER", 900, null],
  ]);
});

test.each([
  ["Period: March 1 - March 31, 2025", ["03/03", "03/15"], [2025, 2025], []],
  ["Period: March 1 - 31, 2025", ["03/03", "03/15"], [2025, 2025], []],
  ["Statement for March 2025\nFees as of 06/01/2023", ["03/03", "03/15"], [2025, 2025], []],
  ["Period beginning 01/01/2025", ["01/15", "03/15"], [2025, 2025], []],
  ["Period: 01/01/2024 to 12/31/2024", ["01/15", "06/15", "12/15"], [2024, 2024, 2024], []],
  ["Fees as of 09/01/2023", ["03/03", "03/15"], [2023, 2023], ["two-readings"]],
])("under %j, the days %j are in %j", async (top, days, years, kinds) => {
  const rows = days.map((day) => [day, "Interest", "1.00"]);
  const text = `${top}\n\n${columns([10, 16, -10], ["Date", "Description", "Amount"], ...rows)}`;
  const found = await byLayout(text, { moves: rowsOf({ date: DATE, amount: MONEY }) });
  expect([found.values.moves.map(({ date }) => Number(date.slice(0, 4))), found.kinds]).toEqual([years, kinds]);
});

test("a second table under a heading is not dropped in silence", async () => {
  const text = `Date: 03/31/2025\n\n${columns(
    [12, 22, -10],
    ["Date", "Description", "Amount"],
    ["03/03", "Payroll", "2,000.00"],
    ["03/15", "Rent", "-900.00"],
    "",
    "CHECKS PAID",
    ["Check No.", "Date Paid", "Amount"],
    ["1041", "03/07", "-120.00"],
    ["1042", "03/21", "-310.00"],
  )}`;
  const { kinds } = await byLayout(text, {
    moves: rowsOf({ date: DATE, description: TEXT, amount: MONEY }),
  });
  expect(kinds).not.toEqual([]);
});

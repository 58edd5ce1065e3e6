import { describe, expect, test } from "vitest";
import { DATE, ID, MONEY, rowsOf, TEXT } from "../../../../support/fields.ts";
import { byLayout, columns } from "../../../../support/layout.ts";
import { pdfOf } from "../../../read/files.ts";

const NUMBER = { type: "number" };
const ITEMS = { rows: rowsOf({ description: TEXT, quantity: NUMBER, amount: MONEY }) };
const LEDGER = { rows: rowsOf({ date: DATE, description: TEXT, amount: MONEY }) };
const HEADER = ["Description", "Quantity", "Amount"];
const GOODS = [
  ["Oak shelf", 2, "84.00"],
  ["Brass hook", 12, "1,030.20"],
];
const READ = [
  ["Oak shelf", 2, 84],
  ["Brass hook", 12, 1030.2],
];
const items = (...rows) => columns([28, -8, -10], ...rows);
const ledger = (...rows) => columns([14, 24, -9, -9], ...rows);

async function rowsIn(content, fields, options) {
  return (await byLayout(content, fields, options)).values.rows.map((row) => Object.values(row));
}

describe("headers", () => {
  test.each([
    ["a letterhead of three parts", items(["Fenwick Joinery", "Delivery", "Customer copy"], "", HEADER, ...GOODS)],
    ["a letterhead of two parts", `Fenwick Joinery            Customer copy\n\n${items(HEADER, ...GOODS)}`],
    ["two lines", items(["Item", "Ordered", "Line"], ["description", "quantity", "amount"], ...GOODS)],
    ["titles at the left of wide columns", columns([20, 25, 20], HEADER) + columns([20, -21, -19], ...GOODS)],
  ])("%s", async (_, text) => {
    expect(await rowsIn(text, ITEMS)).toEqual(READ);
  });

  test("two lines that are set loosely are one header", async () => {
    const pdf = await pdfOf(({ write }) => {
      const lines = [
        ["Item", "Unit", "Unit"],
        ["code", "weight", "price"],
        ["A-1", "2.5", "9.00"],
        ["A-2", "3.5", "7.00"],
      ];
      for (const [row, cells] of lines.entries())
        for (const [column, text] of cells.entries()) write(text, 40 + 90 * column, 250 - 17 * row);
    });
    expect(await rowsIn(pdf, { rows: rowsOf({ item_code: ID, unit_weight: NUMBER }) })).toEqual([
      ["A-1", 2.5],
      ["A-2", 3.5],
    ]);
  });

  test("a field finds the column that is most like its name, and each column serves one field", async () => {
    const fields = {
      rows: rowsOf({
        testName: TEXT,
        resultValue: TEXT,
        specimen_number: ID,
        reference_range: TEXT,
        result_flag: TEXT,
      }),
    };
    const text = columns(
      [18, 12, 12, 14],
      ["TEST", "RESULT", "SPEC. #", "REF. RANGE"],
      ["Total protein", "7.1", "S-14", "6.0 - 8.3"],
      ["Ketones", "Negative", "S-15", "Negative"],
      ["Sodium", "141", "S-16", "135 - 145"],
    );
    expect(await rowsIn(text, fields)).toEqual([
      ["Total protein", "7.1", "S-14", "6.0 - 8.3", null],
      ["Ketones", "Negative", "S-15", "Negative", null],
      ["Sodium", "141", "S-16", "135 - 145", null],
    ]);
  });

  test.each([
    [
      "de-DE",
      ["Bezeichnung", "Menge", "Gesamtpreis"],
      "Rechnungsnummer: R-77\nRechnungsdatum: 03.04.2025",
      "Nettobetrag: 84,00\nRechnungsbetrag: 99,96",
    ],
    [
      "fr-FR",
      ["Désignation", "Qté", "Montant"],
      "Facture n° R-77\nDate : 03/04/2025",
      "Total HT : 84,00\nTotal TTC : 99,96",
    ],
    [
      "es-ES",
      ["Concepto", "Cantidad", "Importe"],
      "Factura: R-77\nFecha: 03/04/2025",
      "Base imponible: 84,00\nTotal factura: 99,96",
    ],
    [
      "nl-NL",
      ["Omschrijving", "Aantal", "Bedrag"],
      "Factuurnummer: R-77\nFactuurdatum: 03-04-2025",
      "Totaal excl. btw: 84,00\nTotaal incl. btw: 99,96",
    ],
  ])("the default prompt knows an invoice's labels in %s", async (locale, header, top, bottom) => {
    const fields = { invoice_number: ID, date: DATE, subtotal: MONEY, total: MONEY, ...ITEMS };
    const { values, problems } = await byLayout(
      `${top}\n\n${items(header, ["Eiche", 2, "84,00"])}\n${bottom}\n`,
      fields,
      { locale },
    );
    expect([values, problems]).toEqual([
      {
        invoice_number: "R-77",
        date: "2025-04-03",
        subtotal: 84,
        total: 99.96,
        rows: [{ description: "Eiche", quantity: 2, amount: 84 }],
      },
      [],
    ]);
  });
});

describe("what is no row", () => {
  test.each([
    ["a total in the first column", [["Total", 14, "1,114.20"]]],
    ["a tax with its rate", [["VAT", "20%", "222.84"]]],
    ["a sum under a name of its own", [["Workshop total", 14, "1,114.20"]]],
    ["a footer", ["", ["Tel. 01632 960 111", "Reg.", "4471"]]],
    [
      "a table of taxes",
      ["", "", ["Tax class", "Rate", "Tax amount"], ["Standard goods", 20, "222.84"], ["Printed matter", 5, "1.00"]],
    ],
  ])("%s", async (_, after) => {
    expect(await rowsIn(items(HEADER, ...GOODS, ...after), ITEMS)).toEqual(READ);
  });

  test.each(["Total Gym bench", "Phone case", "Tax advice"])("%s is an item", async (name) => {
    expect(await rowsIn(items(HEADER, ...GOODS, [name, 1, "9.00"]), ITEMS)).toEqual([...READ, [name, 1, 9]]);
  });

  test("two lists with the same columns each take their own table", async () => {
    const fields = Object.fromEntries(
      ["earnings", "deductions"].map((name) => [name, rowsOf({ description: TEXT, amount: MONEY })]),
    );
    const text = columns(
      [22, -9],
      ["Payments", "Amount"],
      ["Wages", "900.00"],
      ["Bonus", "50.00"],
      "",
      ["Deductions", "Amount"],
      ["Tax", "90.00"],
      ["Pension", "45.00"],
    );
    const { values } = await byLayout(text, fields);
    expect(Object.values(values).map((rows) => rows.map(({ amount }) => amount))).toEqual([
      [900, 50],
      [90, 45],
    ]);
  });
});

describe("wrapped rows", () => {
  const whole = [
    ["Oak shelf with two brackets and a rail", 2, 84],
    ["Brass hook", 12, 5],
  ];
  test.each([
    ["first", [["Oak shelf with", 2, "84.00"], "two brackets", "and a rail"]],
    ["middle", ["Oak shelf with", ["two brackets", 2, "84.00"], "and a rail"]],
    ["last", ["Oak shelf with", "two brackets", ["and a rail", 2, "84.00"]]],
  ])("figures on the %s line", async (_, lines) => {
    expect(await rowsIn(items(HEADER, ...lines, ["Brass hook", 12, "5.00"]), ITEMS)).toEqual(whole);
  });

  test("two rows that each wrap once are not taken for a plain and a centred one", async () => {
    const text = items(HEADER, ["OAK SHELF", 2, "84.00"], "WAXED", ["PINE SHELF", 1, "30.00"], "RAW", [
      "HOOK",
      3,
      "5.00",
    ]);
    expect((await rowsIn(text, ITEMS)).map(([name]) => name)).toEqual(["OAK SHELF WAXED", "PINE SHELF RAW", "HOOK"]);
  });
});

describe("what is printed once for several rows", () => {
  const top = ["Date", "Description", "Amount"];
  const days = [
    ["2026-02-16", "Bakery", 4],
    ["2026-02-16", "Tram", 2.5],
    ["2026-02-17", "Chemist", 9],
  ];
  test.each([
    [
      "a day in its column",
      [top, ["2026-02-16", "Bakery", "4.00"], ["", "Tram", "2.50"], ["2026-02-17", "Chemist", "9.00"]],
    ],
    [
      "a day on the page before",
      [top, ["2026-02-16", "Bakery", "4.00"], "\f", top, ["", "Tram", "2.50"], ["2026-02-17", "Chemist", "9.00"]],
    ],
    [
      "a day as a heading",
      [
        ["", "Description", "Amount"],
        "16 February 2026",
        ["", "Bakery", "4.00"],
        ["", "Tram", "2.50"],
        "17 February 2026",
        ["", "Chemist", "9.00"],
      ],
    ],
  ])("%s", async (_, lines) => {
    expect(await rowsIn(ledger(...lines), LEDGER)).toEqual(days);
  });

  test("a credit without a day is no part of the debit above it", async () => {
    const text = ledger(
      ["Date", "Description", "Debit", "Credit"],
      ["2026-02-16", "Bakery", "4.00"],
      ["", "Refund", "", "2.50"],
    );
    expect(await rowsIn(text, { rows: rowsOf({ date: DATE, debit: MONEY, credit: MONEY }) })).toEqual([
      ["2026-02-16", 4, null],
      ["2026-02-16", null, 2.5],
    ]);
  });

  const TRIPS = { rows: rowsOf({ van: ID, town: TEXT, miles: NUMBER }) };
  test.each([
    [
      "in its column",
      [
        ["Van", "Town", "Miles"],
        ["V7", "Leeds", 40],
        ["", "York", 22],
        ["V9", "Hull", 61],
        ["", "Bath", 8],
      ],
    ],
    [
      "as a heading",
      [
        ["Stop", "Town", "Miles"],
        "Van V7",
        [1, "Leeds", 40],
        [2, "York", 22],
        "Van V9",
        [3, "Hull", 61],
        [4, "Bath", 8],
      ],
    ],
  ])("a vehicle %s", async (_, lines) => {
    expect(await rowsIn(ledger(...lines), TRIPS)).toEqual([
      ["V7", "Leeds", 40],
      ["V7", "York", 22],
      ["V9", "Hull", 61],
      ["V9", "Bath", 8],
    ]);
  });

  test("a code that one row lacks is not taken from the row above", async () => {
    const text = ledger(
      ["SKU", "Description", "Qty", "Amount"],
      ["A-1", "Shelf", 1, "4.00"],
      ["A-2", "Hook", 1, "2.00"],
      ["", "Fitting", 1, "9.00"],
    );
    expect(await rowsIn(text, { rows: rowsOf({ sku: ID, description: TEXT, amount: MONEY }) })).toEqual([
      ["A-1", "Shelf", 4],
      ["A-2", "Hook", 2],
      [null, "Fitting", 9],
    ]);
  });

  test("days without a year take it from the statement, across New Year", async () => {
    const text = `Statement date: 12 January 2027\n\n${ledger(top, ["30 Dec", "Bakery", "4.00"], ["2 Jan", "Tram", "2.50"])}`;
    expect((await rowsIn(text, LEDGER, { locale: "en-GB" })).map(([day]) => day)).toEqual(["2026-12-30", "2027-01-02"]);
  });
});

describe("a sign in a column of its own", () => {
  const signed = (title, [debit, credit]) =>
    ledger(
      ["Date", "Description", "Amount", title],
      ["2026-02-16", "Bakery", "4.00", debit],
      ["2026-02-17", "Refund", "2.50", credit],
    );
  const amounts = async (text, options) => (await rowsIn(text, LEDGER, options)).map((row) => row[2]);

  test.each([
    ["en-GB", "Type", ["Dr", "Cr"]],
    ["de-DE", "S/H", ["S", "H"]],
    ["nl-NL", "Af/Bij", ["Af", "Bij"]],
    ["en-US", "Sign", ["-", "+"]],
  ])("%s, %s", async (locale, title, marks) => {
    expect(await amounts(signed(title, marks), { locale })).toEqual([-4, 2.5]);
  });

  test.each([
    ["a dash for no value", "Fee", ["-", "1.00"]],
    ["a tax code", "Code", ["S", "Z"]],
  ])("%s is none", async (_, title, marks) => {
    expect(await amounts(signed(title, marks), { locale: "de-DE" })).toEqual([4, 2.5]);
  });

  test("a cue can name another word", async () => {
    const guides = { "rows.amount": { cues: ["made negative by the word OUT (weight 6)"] } };
    expect(await amounts(signed("Way", ["Out", "In"]), { guides })).toEqual([-4, 2.5]);
  });
});

describe("what stands around a table", () => {
  test("a form just above it does not take its rows", async () => {
    const form = "Marlow Glass          Due date:     2026-03-04\n";
    expect(
      await rowsIn(
        form + columns([8, 20, -8, -10], ["Code", ...HEADER], ["A1", ...GOODS[0]], ["A2", ...GOODS[1]]),
        ITEMS,
      ),
    ).toEqual(READ);
  });

  test("totals that stand side by side are no row", async () => {
    const totals = columns([28, -8, -10], ["Subtotal:", "Tax:", "Total:"], ["1,114.20", "10.00", "1,124.20"]);
    expect(await rowsIn(`${items(HEADER, ...GOODS)}\n${totals}`, ITEMS)).toEqual(READ);
  });

  test("it goes on without its header, below a letterhead on the next page", async () => {
    const next = `\f${items(["Fenwick Joinery", "", "Continued"], "", ["Nail", 5, "1.00"], ["Glue", 1, "3.00"])}`;
    expect(await rowsIn(`${items(HEADER, ...GOODS)}\nContinued      Next sheet      Copy\n${next}`, ITEMS)).toEqual([
      ...READ,
      ["Nail", 5, 1],
      ["Glue", 1, 3],
    ]);
  });
});

test.each(["Phone", "Telephone 2-line set", "Sales tax filing", "Opening balance review"])(
  "an item called '%s' is a row",
  async (name) => {
    const text = columns(
      [28, -5, -9, -9],
      ["Description", "Qty", "Price", "Amount"],
      ["Oak shelf", 2, "42.00", "84.00"],
      [name, 1, "80.00", "80.00"],
    );
    expect((await rowsIn(text, ITEMS)).at(-1)).toEqual([name, 1, 80]);
  },
);

test("the line under a header may be the first of a description that is centred on its figures", async () => {
  const text = items(
    HEADER,
    ["Oak shelf"],
    ["oiled, 20 mm", 2, "84.00"],
    ["and sanded"],
    ["Brass hook", 12, "1,030.20"],
  );
  expect(await rowsIn(text, ITEMS)).toEqual([["Oak shelf oiled, 20 mm and sanded", 2, 84], READ[1]]);
});

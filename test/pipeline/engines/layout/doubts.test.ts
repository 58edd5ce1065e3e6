import { describe, expect, test } from "vitest";
import { DATE, ID, MONEY, rowsOf, TEXT } from "../../../support/fields.ts";
import { byLayout, columns } from "../../../support/layout.ts";

describe("with the default prompt", () => {
  test.each([
    ["Total Net   600.00\nTotal VAT   120.00\nGross   720.00", 720],
    ["Total Hours   12.50\nBalance Due   $1,250.00", 1250],
    ["Amount Due   $648.00\nTotal savings   $35.50", 648],
    ["Total ex VAT   600.00\nTotal inc VAT   720.00", 720],
  ])("the total of %j is sure", async (text, total) => {
    expect(await byLayout(`${text}\n`, { total: MONEY })).toMatchObject({ values: { total }, problems: [] });
  });

  test.each([
    ["Total pallets   12.50", { total: MONEY }, "further words"],
    ["Original invoice: INV-0042", { invoice_number: ID }, "further words"],
    ["VAT 20%     600.00     120.00", { tax: MONEY }, "the same label"],
  ])("%j is a guess", async (text, fields, why) => {
    const { kinds, extracted } = await byLayout(`${text}\n`, fields);
    expect([kinds, extracted[0].reason]).toEqual([["low-confidence"], expect.stringContaining(why)]);
  });

  test("a tax is not its base", async () => {
    const { values } = await byLayout("21% btw over € 600,00     € 126,00\n", { tax: MONEY }, { locale: "nl-NL" });
    expect(values).toEqual({ tax: 126 });
  });
});

describe("an amount that the page sets on the other side", () => {
  const fields = { moves: rowsOf({ date: DATE, description: TEXT, amount: MONEY }) };
  const table = (...rows) => columns([14, 16, -12], ["Date", "Description", "Amount"], ...rows);
  const [pay, rent] = [
    ["03/03/2025", "Payroll", "2,000.00"],
    ["03/15/2025", "Rent", "900.00"],
  ];

  test.each([
    ["a mark that is not known", table(pay, [...rent.slice(0, 2), "900.00 D"])],
    ["a credit among unmarked charges", table(pay, [...rent.slice(0, 2), "900.00 CR"])],
    ["a heading", `DEPOSITS\n${table(pay)}\nWITHDRAWALS\n${table(rent)}`],
    [
      "its column",
      columns([14, 16, -12, -12], ["Date", "Description", "Amount in", "Debit amount"], pay, [
        ...rent.slice(0, 2),
        "",
        "900.00",
      ]),
    ],
  ])("by %s goes to review", async (_, text) => {
    expect((await byLayout(text, fields)).problems).toMatchObject([{ fields: ["moves[2].amount"] }]);
  });

  test.each([
    ["en-US", table(pay, [...rent.slice(0, 2), "- 900.00"])],
    ["en-US", table(pay, [...rent.slice(0, 2), "900.00 OD"])],
    [
      "de-DE",
      columns(
        [14, 16, -12, 4],
        ["Datum", "Beschreibung", "Betrag", "S/H"],
        ["03.03.2025", "Strom", "80,00", "S"],
        ["15.03.2025", "Miete", "900,00", "S"],
      ),
    ],
  ])("is negative where %s says so: %j", async (locale, text) => {
    expect((await byLayout(text, fields, { locale })).values.moves[1].amount).toBe(-900);
  });
});

test("a word of Pawl's own cues does not show that a layout was learned", async () => {
  const guides = {
    vendor: { cues: ["on the first line (weight 1.5)"] },
    due_date: { cues: ["after the label DUE (weight 3)", "after the label PAY BY (weight 6)"] },
  };
  const kindsFor = async (label) =>
    (await byLayout(`Fenwick Joinery Ltd\n${label}: 04/19/2025\n`, { vendor: TEXT, due_date: DATE }, { guides })).kinds;
  expect([await kindsFor("Pay by"), await kindsFor("Due")]).toEqual([[], ["low-confidence"]]);
});

import { expect, test } from "vitest";
import { ID, MONEY, rowsOf, TEXT } from "../../../support/fields.ts";
import { byLayout, columns } from "../../../support/layout.ts";

const SUMS = { subtotal: MONEY, tax: MONEY, total: MONEY };
const LEARNED = {
  subtotal: { cues: ["after the label GOODS (weight 8)"] },
  tax: { cues: ["after the label DUTY (weight 8)"] },
  total: { cues: ["after the label REMIT (weight 8)"] },
};
const doubted = async (text, fields, guides) =>
  (await byLayout(`${text}\n`, fields, { guides })).problems.flatMap((problem) => problem.fields);

test.each([
  ["Goods 100.00\nDuty 20.00\nRemit 120.00", []],
  ["Goods 100.00\nDiscount 10.00\nCarriage 4.50\nDuty 20.00\nRemit 114.50", []],
  ["Goods 120.00\nDuty included 20.00\nRemit 120.00", []],
  ["Goods 100.00\nRemit 100.00", []],
  ["Goods 100.00\nDuty 20.00\nRemit after 30 days 127.00", ["total"]],
  ["Goods 100.00\nLevy 20.00\nRemit 120.00", ["total"]],
  ["Sales Credit Note\n\nGoods 100.00\nDuty 20.00\nRemit 120.00", ["total"]],
  ["Credit Note No: 7\n\nGoods -100.00\nDuty -20.00\nRemit -120.00", []],
])("on a learned layout, of %j these are doubted: %j", async (text, fields) => {
  expect(await doubted(text, SUMS, LEARNED)).toEqual(fields);
});

test("a total to which a tax is then added is doubted, unless the prompt asks for it", async () => {
  const text = columns([20, -10], ["Total", "100.00"], ["Plus VAT 20%", "20.00"], ["Yours to settle", "120.00"]);
  expect(await doubted(text, { total: MONEY })).toEqual(["total"]);
  expect(await doubted(text, { total: MONEY }, { total: { cues: ["after the label TOTAL (weight 8)"] } })).toEqual([]);
});

test("a dataset of credit notes says so by a field's name", async () => {
  const text = "Credit Note Number: 77\n\nTotal: 84.00";
  expect(await doubted(text, { total: MONEY })).toEqual(["total"]);
  expect(await doubted(text, { credit_note_number: ID, total: MONEY })).toEqual([]);
});

test("of two equal readings neither is accepted, nor is a number that a sentence mentions", async () => {
  expect(await doubted("Subtotal: 700.00\nSubtotal: 300.00", { subtotal: MONEY })).toEqual(["subtotal"]);
  expect(await doubted("Invoice INV-1987 is still unpaid.", { invoice_number: ID })).toEqual(["invoice_number"]);
});

const ITEMS = [
  ["Description", "Qty", "VAT", "Amount"],
  ["Total Care polish", "10", "50.00", "250.00"],
  ["Toner", "3", "90.00", "450.00"],
];
const table = (...rows) => columns([24, -5, -10, -10], ...ITEMS, ...rows);

test("a second set of totals, for early payment, does not replace the first, and no item is one", async () => {
  const early = columns(
    [-10, -10, -10, -12],
    ["Discount", "Net", "VAT", "Amount due"],
    ["2%", "686.00", "137.20", "823.20"],
  );
  const { values } = await byLayout(`${table()}\nSubtotal 700.00\nVAT 20% 140.00\nTotal 840.00\n\n${early}`, SUMS);
  expect(values).toEqual({ subtotal: 700, tax: 140, total: 840 });
  expect((await byLayout(table(), { total: MONEY })).problems).not.toEqual([]);
});

test("a line with the sums of its columns is no item, whatever it is called", async () => {
  const amounts = async (...row) =>
    (await byLayout(table(row), { items: rowsOf({ name: TEXT, amount: MONEY }) })).values.items.map(
      ({ amount }) => amount,
    );
  expect(await amounts("Goods", "", "140.00", "700.00")).toEqual([250, 450]);
  expect(await amounts("Fitting", "", "35.00", "700.00")).toEqual([250, 450, 700]);
});

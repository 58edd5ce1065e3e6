import { expect, test } from "vitest";
import { parseAmount } from "../../../pipeline/values/amount.ts";
import { findAmounts } from "../../../pipeline/values/find-amounts.ts";
import { DATE, ID } from "../../support/fields.ts";
import { byLayout } from "../../support/layout.ts";

const WHOLE = [
  ["en-US", "$7.25 billion", "7250000000"],
  ["en-IN", "Rs. 2 crore", "20000000"],
  ["de-DE", "3,5 Mrd.", "3500000000"],
  ["ru-RU", "1,2 млн", "1200000"],
  ["fr-FR", "48 210,75", "48210.75"],
  ["nb-NO", "9 400", "9400"],
  ["en-US", "USD 2 500.00", "2500"],
  ["en-GB", "18.40 DR", "-18.4"],
  ["en-GB", "18.40CR", "18.4"],
  ["de-DE", "12,90 S", "-12.9"],
  ["en-US", "75¢", "0.75"],
  ["en-GB", "45p", "0.45"],
  ["en-US", "(61.30)", "-61.3"],
];

test.each(WHOLE)("in %s, %s is found whole, and parsed to the same", (locale, printed, value) => {
  const text = `Owed: ${printed}`;
  expect(findAmounts(text, locale)).toEqual([{ start: 6, end: text.length, value }]);
  expect(parseAmount(printed, locale, true)).toBe(value);
});

test.each([
  ["a range", "$300 - $450"],
  ["a fraction", "1 1/2"],
  ["raised cents", "$418²⁰"],
  ["a count and a price, or one amount", "Bolts 2 450 each 9"],
  ["a scale that differs by language", "4 mil"],
])("%s is unclear", (_, text) => {
  expect(findAmounts(text, "en-US")[0]).toMatchObject({ isUnclear: true });
});

test.each([
  ["a tax code", "12.90 S", "12.9"],
  ["a unit", "5 m", "5"],
])("%s is no part of an amount", (_, text, value) => {
  expect(findAmounts(text, "en-US")).toMatchObject([{ value }]);
});

test.each([
  ["th-TH", "2/11/2566", "2023-11-02"],
  ["hu-HU", "2025. október 3.", "2025-10-03"],
  ["vi-VN", "9 tháng 6, 2025", "2025-06-09"],
  ["ar-EG", "٢٥/١٢/٢٠٢٤", "2024-12-25"],
])("in %s, %s is %s", async (locale, printed, date) => {
  expect(await byLayout(`Date: ${printed}\n`, { date: DATE }, { locale })).toMatchObject({
    values: { date },
    problems: [],
  });
});

test("a year of a calendar that is not converted goes to review", async () => {
  expect((await byLayout("Date: 1403/05/12\n", { date: DATE }, { locale: "fa-IR" })).problems).not.toEqual([]);
});

test("a column of codes does not cut an amount at its comma", async () => {
  expect((await byLayout("Reference: 12,450.00\n", { reference: ID })).values.reference).toBe("12,450.00");
});

test("a range in a field for codes keeps both of its ends", async () => {
  expect((await byLayout("Ages: 18 - 64\n", { ages: ID })).values.ages).toBe("18 - 64");
});

import { expect, test } from "vitest";
import { isUnsettled, localeShownBy } from "../../../pipeline/values/evidence.ts";
import { parseValue } from "../../../pipeline/values/parse.ts";
import { DATE, MONEY } from "../../support/fields.ts";

const read = (field, raw, text, locale) => parseValue(field, raw, localeShownBy(`${raw}\n${text}`, locale));

test.each([
  ["05.03.2018", "Due 25.03.2018", "en-US", "2018-03-05"],
  ["05/03/2018", "Due 03/25/2018", "en-GB", "2018-05-03"],
  ["05/03/2018", "Issued on 5 March 2018", "en-US", "2018-03-05"],
  ["05/03/2018", "Date (DD/MM/YYYY)", "en-US", "2018-03-05"],
  ["05.03.2018", "Summe 1.234,50 €", "en-US", "2018-03-05"],
  ["05/03/2018", "Nothing else", "en-US", "2018-05-03"],
  ["05/03/2018", "Nothing else", "en-GB", "2018-03-05"],
  ["05/03/2018", "Unit 1-15-20, High Street", "en-GB", "2018-03-05"],
  ["05/03/2018", "Version 10.25.2018.4", "en-GB", "2018-03-05"],
])("%s beside %s, under %s, is %s", (raw, text, locale, day) => {
  expect(read(DATE, raw, text, locale)).toBe(day);
});

test.each([
  ["£1,500", "", "de-DE", 1500],
  ["1,500", "Total 2,310.50", "de-DE", 1500],
  ["1.500", "Summe 12,50 €", "en-US", 1500],
  ["1,500", "Nothing else", "de-DE", 1.5],
  ["1,500", "See pages 10,11", "en-US", 1500],
  ["1.500", "Beginn 10.30 Uhr, Ende 11.45 Uhr", "de-DE", 1500],
])("%s beside %s, under %s, is %d", (raw, text, locale, amount) => {
  expect(read(MONEY, raw, text, locale)).toBe(amount);
});

test("where a document writes dates both ways, only those that can be either are in doubt", () => {
  const locale = localeShownBy("25/03/2018 03/26/2018 05/03/2018", "en-US");
  expect(["05/03/2018", "25/03/2018"].map((raw) => isUnsettled(DATE, raw, locale))).toEqual([true, false]);
  expect(isUnsettled(MONEY, "1,500", locale)).toBe(false);
});

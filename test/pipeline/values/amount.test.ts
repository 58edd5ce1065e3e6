import Big from "big.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseValue } from "../../../pipeline/values/parse.ts";

const LOCALES = ["en-US", "en-GB", "de-DE", "de-CH", "fr-FR", "en-IN", "pt-BR", "ja-JP", "sv-SE"];
const money = (text, locale = "en-US") => parseValue({ type: "money" }, text, locale);
const locales = fc.constantFrom(...LOCALES);

test.each([
  [
    1234.5,
    ["$1,234.50", "1.234,50", "1 234,50 €", "1\u202f234,5", "CHF 1'234.50", "R$ 1.234,50", "１２３４．５", "١٢٣٤٫٥"],
  ],
  [
    43.6,
    ["43.60", "43,60 EUR", "RM43.60", "Rs.43.60", "S/ 43.60", "TL 43,60", "+43.6", "43.60 CR", "43,60 B", "43.60T"],
  ],
  [-45, ["(45.00)", "$(45)", "($45.00)", "-$45", "$-45", "−45", "45.00-", "45.00- EUR", "45.00 EUR-", "45.00 DR"]],
  [12, ["12,-", "12.--", "12,– €", "Rs. 12/-", "12.", "012", "12%"]],
  [1500, ["1.5k", "1.5 K", "1,5 Tsd.", "1,5 TEUR", "1,5 T€", "1.5e3"]],
  [1.5e6, ["1.5M", "1.5m", "$1.5MM", "1.5 MILLION", "1,5 Mio. €", "1,5 Millionen", "15 lakh", "150万円", "15,00,000"]],
  [2.5e9, ["2.5B", "$2.5 B", "2.5bn", "2,5 Milliarden", "250 crore", "25億"]],
  [2e12, ["2 trillion", "$2T"]],
  [0.125, ["0,125", "0.125", ".125"]],
  [0, ["-0.00", "(0)"]],
])("every spelling of %d reads the same in every locale", (amount, spellings) => {
  for (const locale of LOCALES) {
    for (const text of spellings) expect(money(text, locale), `${text} in ${locale}`).toBe(amount);
  }
});

test.each([
  "N/A",
  "-",
  "1.2.3",
  "12 50",
  "10-20",
  "10 to 20",
  "1/2",
  "½",
  "10²",
  "<5",
  "--45",
  "(45",
  "1.5 mil",
  "0x10",
])("%s is no amount", (text) => expect(money(text)).toBeUndefined());

test("the locale settles a lone mark before three digits, but never a JSON number", () => {
  expect(["1.234", "1,234", 1.234].map((raw) => money(raw, "en-US"))).toEqual([1.234, 1234, 1.234]);
  expect(["1.234", "1,234", 1.234].map((raw) => money(raw, "de-DE"))).toEqual([1234, 1.234, 1.234]);
});

test("after a number that is not money, a small letter is a unit", () => {
  const read = ["1.5m", "1.5 mm", "1.5 t", "1.5 kg", "1.5 m2", "1.5M"].map((text) =>
    parseValue({ type: "number" }, text, "en-US"),
  );
  expect(read).toEqual([1.5, 1.5, 1.5, 1.5, 1.5, 1.5e6]);
});

test("an amount with cents, printed for one locale, reads the same in any other", () => {
  const styles = fc.constantFrom(
    {},
    { style: "currency", currency: "EUR" },
    { style: "currency", currency: "USD", currencySign: "accounting" },
  );
  fc.assert(
    fc.property(fc.integer({ min: -1e13, max: 1e13 }), locales, locales, styles, (cents, printed, read, style) => {
      const text = new Intl.NumberFormat(printed, { minimumFractionDigits: 2, ...style }).format(cents / 100);
      expect(money(text, read), text).toBe(cents / 100);
    }),
    { numRuns: 500 },
  );
});

test("no digit is lost, and what Pawl writes reads back as itself in any locale", () => {
  const decimals = fc.tuple(fc.bigInt(-(10n ** 25n), 10n ** 25n), fc.integer({ min: 0, max: 12 }));
  fc.assert(
    fc.property(decimals, locales, ([digits, places], locale) => {
      const exact = new Big(`${digits}e-${places}`);
      const written = money(exact.toFixed());
      expect(exact.eq(written)).toBe(true);
      expect(money(JSON.parse(JSON.stringify(written)), locale)).toBe(written);
    }),
    { numRuns: 500 },
  );
});

test("any text gives an amount or nothing, and never throws", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."0123456789.,-()' eEkM$€/") }), locales, (text, locale) => {
      const amount = money(text, locale);
      expect(amount === undefined || Number.isFinite(Number(amount))).toBe(true);
    }),
    { numRuns: 2000 },
  );
});

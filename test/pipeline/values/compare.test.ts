import Big from "big.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { keysAreClose, valueKey } from "../../../pipeline/values/compare.ts";
import { isBlank, parseValue } from "../../../pipeline/values/parse.ts";

function same(field, a, b) {
  const key = (raw) => valueKey(field, parseValue(field, raw, "en-US") ?? raw);
  return keysAreClose(field, key(a), key(b));
}

const GRADES = { type: "enum", values: ["A+", "A-", "Credit note", "mW", "MW"] };

test.each([
  [{ type: "text" }, "Acme  Ltd ", "acme\nltd", true],
  [{ type: "text" }, "Cafe\u0301", "CAFÉ", true],
  [{ type: "text" }, "Straße", "STRAẞE", true],
  [{ type: "text" }, "Straße", "STRASSE", true],
  [{ type: "text" }, "İstanbul", "istanbul", true],
  [{ type: "text" }, "O’Neil\u200b\0", "ｏ'neil", true],
  [{ type: "text" }, "Café", "Cafe", false],
  [{ type: "text" }, "Acme, Ltd.", "Acme Ltd", false],
  [{ type: "text", match: "loose" }, "Acme, Ltd.", "Acme Ltd", true],
  [{ type: "text", match: "loose" }, "東京", "大阪", false],
  [{ type: "text", match: "loose" }, "+", "-", false],
  [{ type: "text", match: "fuzzy" }, "Northwind Traders", "Northwlnd Traders", true],
  [{ type: "text", match: "fuzzy" }, "Acme Ltd", "Acme Inc", false],
  [{ type: "text", match: "fuzzy", similarity: 0.5 }, "Acme Ltd", "Acme Inc", true],
  [{ type: "id" }, "inv 0042", "INV0042", true],
  [{ type: "id" }, "123", 123, true],
  [{ type: "id" }, "00123", 123, false],
  [{ type: "id" }, "A-1", "A1", false],
  [{ type: "number" }, "9007199254740993", "9007199254740992", false],
  [{ type: "money", match: "loose" }, "-1.50", "1.50", false],
  [{ type: "money", tolerance: 0.01 }, 1.01, 1, true],
  [{ type: "money", tolerance: 0.01 }, 1.011, 1, false],
  [{ type: "money", tolerance: 5 }, "n/a", 0, false],
  [{ type: "date", tolerance: 1 }, "2018-02-28", "1 March 2018", true],
  [{ type: "date", tolerance: 1 }, "2018-02-27", "2018-03-01", false],
  [{ type: "date", tolerance: 5 }, "2018-02-30", "2018-03-01", false],
  [{ type: "boolean" }, "Yes.", "1.0", true],
  [{ type: "boolean" }, "FALSCH", false, true],
  [{ type: "boolean", match: "fuzzy", similarity: 0.1 }, true, false, false],
  [GRADES, "credit_note", "Credit Note", true],
  [GRADES, "A", "A+", false],
  [GRADES, "mW", "MW", false],
  [{ ...GRADES, match: "loose" }, "A-", "A+", false],
  [{ ...GRADES, match: "loose" }, "(credit note)", "Credit note", true],
])("under %j, %j and %j: %s", (field, a, b, expected) => {
  expect([same(field, a, b), same(field, b, a)]).toEqual([expected, expected]);
});

test("zero and false are values, and invisible text is not", () => {
  expect([0, false, "0", " \u00a0", "\u200b", null].map(isBlank)).toEqual([false, false, false, true, true, true]);
});

test("a tolerance is exact at its edge, however large the amounts", () => {
  fc.assert(
    fc.property(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.integer({ min: -8, max: 8 }), (cents, apart) => {
      const [a, b] = [cents, cents + BigInt(apart)].map((amount) => new Big(`${amount}e-2`).toFixed());
      expect(keysAreClose({ type: "money", tolerance: 0.05 }, a, b)).toBe(Math.abs(apart) <= 5);
    }),
    { numRuns: 500 },
  );
});

test("case, spacing and Unicode form never change a text", () => {
  const texts = fc.string({ unit: fc.constantFrom(..."aZßéÅñøΣςжİ1-. 東한"), minLength: 1 });
  fc.assert(
    fc.property(texts, (text) => {
      const retyped = ` ${text.toUpperCase().normalize("NFD").replaceAll(" ", "\u00a0 ")}`;
      expect(same({ type: "text" }, text, retyped)).toBe(true);
    }),
    { numRuns: 500 },
  );
});

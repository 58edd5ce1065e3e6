import { describe, expect, test } from "vitest";
import { brokenRules } from "../../../pipeline/rules/apply.ts";
import { isIban, passesLuhn } from "../../../pipeline/rules/checksums.ts";
import { ruleFault } from "../../../pipeline/rules/rule.ts";
import { doubtfulValues, recordProblems } from "../../../pipeline/rules/validate.ts";
import { rowsOfFields } from "../../support/documents.ts";

const money = { type: "money" };
const fields = {
  code: { type: "id" },
  issued: { type: "date" },
  due: { type: "date" },
  opening: money,
  tax: money,
  total: money,
  rows: rowsOfFields({
    on: { type: "date" },
    quantity: { type: "number" },
    price: money,
    amount: money,
    balance: money,
  }),
};
const record = {
  code: "INV-7",
  issued: "2024-01-31",
  due: "2024-02-01",
  opening: 100,
  tax: null,
  total: 0.4,
  rows: [
    { on: "2024-01-05", quantity: 3, price: 0.1, amount: 0.3, balance: 99.7 },
    { on: "2024-01-09", quantity: 1, price: 0.1, amount: 0.1, balance: 99.6 },
  ],
};
const withRow = (change) => ({ rows: [record.rows[0], { ...record.rows[1], ...change }] });

test.each([
  [{ field: "code", pattern: "INV-\\d+" }, { code: "xINV-7" }, ["code"]],
  [{ field: "total", min: 0, max: "1,000" }, { total: -1 }, ["total"]],
  [{ field: "total", max: "1,000" }, { total: 1000.01 }, ["total"]],
  [{ field: "issued", min: "2020-01-01" }, { issued: "2019-12-31" }, ["issued"]],
  [{ field: "rows.quantity", min: 1 }, withRow({ quantity: 0 }), ["rows[2].quantity"]],
  [{ order: ["issued", "due"] }, { due: "2024-01-30" }, ["issued", "due"]],
  [{ order: ["rows.on", "issued"] }, withRow({ on: "2024-02-09" }), ["rows[2].on", "issued"]],
  [
    { equation: "rows.quantity * rows.price = rows.amount", tolerance: 0 },
    withRow({ price: 0.11 }),
    ["rows[2].quantity", "rows[2].price", "rows[2].amount"],
  ],
  [
    { equation: "sum(rows.amount) + tax? = total" },
    { tax: 0.02 },
    ["rows[1].amount", "rows[2].amount", "tax", "total"],
  ],
  [
    { equation: "previous(rows.balance, opening) - rows.amount = rows.balance" },
    withRow({ balance: 99 }),
    ["rows[1].balance", "rows[2].amount", "rows[2].balance"],
  ],
  [
    { equation: "previous(rows.balance, opening) - rows.amount = rows.balance" },
    { opening: 90 },
    ["opening", "rows[1].amount", "rows[1].balance"],
  ],
  [{ equation: "opening - total = last(rows.balance)" }, { total: 1 }, ["opening", "total", "rows[2].balance"]],
])("%j holds, and is broken by %j", (rule, change, atFault) => {
  expect(ruleFault(rule, fields, "en-US")).toBeNull();
  expect(brokenRules([rule], fields, record, "en-US")).toEqual([]);
  expect(brokenRules([rule], fields, { ...record, ...change }, "en-US").map((problem) => problem.fields)).toEqual([
    atFault,
  ]);
});

test("a rule that lacks a value it needs is not broken, and a tolerance is inclusive", () => {
  expect(brokenRules([{ equation: "opening + tax = total" }], fields, record, "en-US")).toEqual([]);
  expect(brokenRules([{ equation: "sum(rows.amount) = total" }], fields, { ...record, total: 0.41 }, "en-US")).toEqual(
    [],
  );
});

test.each([
  [{ equation: "totl = 1" }, 'no field "totl"'],
  [{ equation: "process.exit(1) = total" }, "is not a number, a field"],
  [{ equation: "total" }, 'exactly one "="'],
  [{ equation: "code = total" }, "not an amount"],
  [{ equation: "sum(tax) = total" }, "a list's rows"],
  [{ field: "code", pattern: "(" }, "Invalid regular expression"],
  [{ field: "code", min: 1 }, "an amount or a date"],
  [{ field: "code" }, "at least one of"],
  [{ order: ["issued", "total"] }, "not a date"],
])("%j is refused", (rule, cause) => {
  expect(ruleFault(rule, fields, "en-US")).toContain(cause);
});

test("check digits", () => {
  expect(
    ["GB82 WEST 1234 5698 7654 32", "de89370400440532013000", "GB82 WEST 1234 5698 7654 23", "GB82"].map(isIban),
  ).toEqual([true, true, false, false]);
  expect(["4111 1111 1111 1111", "79927398713", "4111 1111 1111 1112", "41x1"].map(passesLuhn)).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(
    brokenRules([{ field: "code", checksum: "iban", message: "Check the account" }], fields, record, "en-US")[0]
      .message,
  ).toBe("Check the account (code fails the IBAN check)");
});

describe("validation", () => {
  const kinds = (problems) => problems.map(({ kind, fields: at }) => `${kind} ${at ?? ""}`.trim());

  test("required values are looked for in every row, and an empty record is one problem", () => {
    const target = {
      locale: "en-US",
      rules: [],
      fields: {
        total: { ...money, required: true },
        rows: rowsOfFields({ name: { type: "text" }, amount: { ...money, required: true } }),
      },
    };
    expect(
      kinds(
        recordProblems(target, {
          total: null,
          rows: [
            { name: "a", amount: 0 },
            { name: "b", amount: null },
          ],
        }),
      ),
    ).toEqual(["required total", "required rows[2].amount"]);
    expect(kinds(recordProblems(target, { total: null, rows: [] }))).toEqual(["empty-result"]);
  });

  test("a value that is not in the document is doubted whatever its confidence", () => {
    const source = { page: 1, quote: "1", box: [0, 0, 1, 1] };
    const answer = (name, change) => ({
      path: [name],
      value: "1",
      normalized_value: 1,
      confidence: 1,
      source,
      reason: "",
      ...change,
    });
    const extractedValues = [
      answer("total", { source: null }),
      answer("tax", { confidence: 0.4 }),
      answer("opening", { normalized_value: null }),
      answer("code", {}),
    ];
    expect(kinds(doubtfulValues(fields, extractedValues, 0.5))).toEqual([
      "not-in-source total",
      "low-confidence tax",
      "unreadable-value opening",
    ]);
  });
});

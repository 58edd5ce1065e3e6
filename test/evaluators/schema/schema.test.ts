import { expect, test } from "vitest";
import { pairFields, translateValues, valuesByField } from "../../../evaluators/schema/field-pairs.ts";
import { duplicateFields, emptyFields } from "../../../evaluators/schema/redundancy.ts";
import { scoreSchema } from "../../../evaluators/schema/schema.ts";
import { ID, MONEY, objectOf, rowsOf, TEXT } from "../../support/fields.ts";

const DECLARED = { order_id: ID, total: MONEY, items: rowsOf({ sku: ID }) };
const LABELS = [1, 2, 3].map((n) => ({
  order_id: `PO-${n}`,
  total: 10.5 * n,
  items: [{ sku: `A${n}` }, { sku: `B${n}` }],
}));

function assess(inferred, extract = (label) => label) {
  const pairs = pairFields(
    DECLARED,
    inferred,
    LABELS.map((label) => ({ label, found: extract(label) })),
    "en-US",
  );
  const { score, findings } = scoreSchema(DECLARED, pairs, [...valuesByField(LABELS[0]).keys()]);
  return { pairs, result: [score, ...findings.map(({ kind, field }) => `${kind} ${field}`)] };
}

test("other names and another nesting cost nothing, and records translate back", () => {
  const extract = ({ order_id, total, items }) => ({
    head: { po: order_id, due: total },
    lines: items.map(({ sku }) => ({ code: sku })),
  });
  const { pairs, result } = assess(
    { head: objectOf({ po: TEXT, due: { type: "number" } }), lines: rowsOf({ code: TEXT }) },
    extract,
  );
  expect(result).toEqual([1]);
  expect(translateValues(DECLARED, pairs, extract(LABELS[1]), "en-US")).toEqual(LABELS[1]);
});

test("a field of the right name has its place even where extraction leaves it empty", () => {
  expect(assess(DECLARED, (label) => ({ ...label, total: null })).result).toEqual([1]);
});

test("missing, mistyped, duplicate and always-empty fields each cost", () => {
  const withCopies = (label) => ({ ...label, items: label.items.map(({ sku }) => ({ sku, item_code: sku })) });
  expect(assess({ order_id: ID, total: MONEY }).result).toEqual([2 / 3, "missing-field items.sku"]);
  expect(assess({ ...DECLARED, total: TEXT }).result).toEqual([2.5 / 3, "mistyped-field total"]);
  expect(assess({ ...DECLARED, fax: TEXT }).result).toEqual([3 / 4, "dead-field fax"]);
  expect(assess({ ...DECLARED, items: rowsOf({ sku: ID, item_code: ID }) }, withCopies).result).toEqual([
    3 / 4,
    "duplicate-field items.sku",
  ]);
});

test("one place for what is a list is mistyped", () => {
  const { result } = assess({ order_id: ID, total: MONEY, sku: ID }, (label) => ({
    ...label,
    items: null,
    sku: label.items[0].sku,
  }));
  expect(result).toEqual([2.5 / 3, "mistyped-field items.sku"]);
});

test("a further field that holds something else costs nothing", () => {
  expect(assess({ ...DECLARED, note: TEXT }, (label) => ({ ...label, note: "Thanks" })).result).toEqual([1]);
});

test("without labels, twin and dead fields still show", () => {
  const fields = { ...DECLARED, po: TEXT, net: MONEY, fax: TEXT };
  const records = LABELS.map((label) => ({ ...label, po: label.order_id, net: label.total }));
  expect([...duplicateFields(fields, records)]).toEqual([["po", "order_id"]]);
  expect(emptyFields(fields, records)).toEqual(["fax"]);
});

test("two fields that have each other's values keep their names, so that both come out wrong", () => {
  const fields = { total: MONEY, subtotal: MONEY };
  const evidence = [1, 2, 3].map((n) => ({
    label: { total: 12 * n, subtotal: 10 * n },
    found: { total: 10 * n, subtotal: 12 * n },
  }));
  expect(translateValues(fields, pairFields(fields, fields, evidence, "en-US"), evidence[0].found, "en-US")).toEqual({
    total: 10,
    subtotal: 12,
  });
});

test("a field that one document in ten fills is surplus, like one that none does", () => {
  const evidence = Array.from({ length: 10 }, (_, n) => ({
    label: { total: n + 1 },
    found: { total: n + 1, usual: "x", ...(!n && { odd: "y" }) },
  }));
  const pairs = pairFields({ total: MONEY }, { total: MONEY, usual: TEXT, odd: TEXT }, evidence, "en-US");
  expect(scoreSchema({ total: MONEY }, pairs, ["total"])).toMatchObject({
    score: 0.5,
    findings: [{ kind: "sparse-field", field: "odd" }],
  });
});

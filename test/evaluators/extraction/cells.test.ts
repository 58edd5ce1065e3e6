import fc from "fast-check";
import { expect, test } from "vitest";
import { assign } from "../../../evaluators/base/assignment.ts";
import { compareCells, OUTCOMES } from "../../../evaluators/extraction/cells.ts";
import { pathText, scalarsOf } from "../../../pipeline/records/record.ts";
import { listOf, MONEY, objectOf, rowsOf, TEXT } from "../../support/fields.ts";

function counts(fields, values, output, unscored = []) {
  const cells = compareCells(fields, { values, unscored }, output);
  return OUTCOMES.map((outcome) => cells.filter((cell) => cell.outcome === outcome).length);
}

const FIELDS = {
  tax: MONEY,
  constructor: TEXT,
  seller: objectOf({ name: TEXT, city: TEXT }),
  items: rowsOf({ name: TEXT, amount: MONEY }),
  tags: listOf(TEXT),
  grid: listOf(listOf(MONEY)),
};
const item = (name, amount) => ({ name, amount });

test.each([
  ["empty on both sides", { tax: null, items: [], seller: null }, { items: [{}], seller: {} }, [0, 0, 0, 0]],
  ["a field that is not labelled", {}, { tax: 1, items: [item("a", 1)] }, [0, 0, 0, 0]],
  ["zero is a value", { tax: 0 }, {}, [0, 0, 1, 0]],
  ["a name that every object has", { constructor: "Bolt" }, {}, [0, 0, 1, 0]],
  ["left out of an object is null", { seller: { name: "a" } }, { seller: { name: "a", city: "b" } }, [1, 0, 0, 1]],
  ["rows where there are none", { items: null }, { items: [item("a", 1)] }, [0, 0, 0, 2]],
  ["a repeated row", { items: [item("a", 1)] }, { items: [item("a", 1), item("a", 1)] }, [2, 0, 0, 2]],
  ["one of two equal rows", { items: [item("a", 1), item("a", 1)] }, { items: [item("a", 1)] }, [2, 0, 2, 0]],
  ["rows with nothing in common", { items: [item("a", 1)] }, { items: [item("b", 2)] }, [0, 2, 0, 0]],
  ["swapped amounts", { items: [item("a", 1), item("b", 2)] }, { items: [item("a", 2), item("b", 1)] }, [2, 2, 0, 0]],
  ["plain values, with repeats", { tags: ["a", "a", "b"] }, { tags: ["b", "a"] }, [2, 0, 1, 0]],
  ["lists in a list", { grid: [[1, 2], [3]] }, { grid: [[3, 2], [1]] }, [2, 0, 1, 1]],
  ["text where rows belong", { items: [item("a", 1)] }, { items: "a" }, [0, 0, 2, 0]],
])("%s", (_, label, output, expected) => {
  expect(counts(FIELDS, label, output)).toEqual(expected);
});

test("what stands opposite an unscored label costs nothing, wherever it is in the list", () => {
  for (const tags of [
    ["?", "a"],
    ["a", "?"],
  ]) {
    expect(counts(FIELDS, { tags }, { tags: ["b"] }, [`tags[${tags.indexOf("?") + 1}]`])).toEqual([0, 0, 1, 0]);
  }
});

const UNREADABLE = "?";

/** The most correct cells that any pairing gives, found by trying them all. */
function bruteForce(field, label, output) {
  if (label === null || output === null || label === UNREADABLE) return 0;
  if (field.type === "object") {
    return Object.entries(field.fields).reduce(
      (sum, [key, inner]) => sum + bruteForce(inner, label[key], output[key]),
      0,
    );
  }
  if (field.type !== "list") return Number(Math.abs(label - output) <= (field.tolerance ?? 0));
  if (!label.length) return 0;
  const [first, ...rest] = label;
  const paired = output.map(
    (row, index) => bruteForce(field.item, first, row) + bruteForce(field, rest, output.toSpliced(index, 1)),
  );
  return Math.max(bruteForce(field, rest, output), ...paired);
}

function valuesFor(field, odd, maxLength = 4) {
  if (field.type === "list") return fc.array(valuesFor(field.item, odd, 2), { maxLength });
  if (field.type !== "object") return fc.constantFrom(1, 2, 3, ...odd);
  return fc.record(
    Object.fromEntries(Object.entries(field.fields).map(([key, inner]) => [key, valuesFor(inner, odd, maxLength)])),
  );
}

const NEAR = { type: "money", tolerance: 1 };

test.each([
  ["flat rows", rowsOf({ a: MONEY, b: MONEY, c: MONEY })],
  ["rows with a tolerance", rowsOf({ a: NEAR, b: MONEY })],
  ["plain values with a tolerance", listOf(NEAR)],
  ["rows with lists of their own", rowsOf({ a: MONEY, parts: rowsOf({ b: MONEY, c: MONEY }), codes: listOf(MONEY) })],
  ["lists in lists", listOf(listOf(MONEY))],
  ["lists in lists with a tolerance", listOf(listOf(NEAR))],
])("%s pair as well as by brute force, and in any order alike", (_, list) => {
  const reversed = (value) => (Array.isArray(value) ? value.map(reversed).reverse() : value);
  const score = (label, output) => {
    const unscored = scalarsOf({ list: label }).filter(({ value }) => value === UNREADABLE);
    return counts(
      { list },
      { list: label },
      { list: output },
      unscored.map(({ path }) => pathText(path)),
    );
  };
  fc.assert(
    fc.property(valuesFor(list, [null, UNREADABLE]), valuesFor(list, [null]), (label, output) => {
      const [correct, wrong, missed] = score(label, output);
      expect(correct).toBe(bruteForce(list, label, output));
      expect(correct + wrong + missed).toBe(scalarsOf(label).filter(({ value }) => value !== UNREADABLE).length);
      expect(score(label, reversed(output))).toEqual(score(label, output));
      expect(score(reversed(label), output)).toEqual(score(label, output));
    }),
    { numRuns: 400 },
  );
});

test("a list too long for a table of costs still pairs each row with its best partner", () => {
  const pairs = assign(5002, 5001, (a, b) => Number(a === 5001 - b));
  expect(pairs).toEqual(Array.from({ length: 5001 }, (_, index) => [index + 1, 5000 - index]));
});

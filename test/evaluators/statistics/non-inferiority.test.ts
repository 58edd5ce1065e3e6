import { expect, test } from "vitest";
import { seeded } from "../../../evaluators/statistics/random.ts";
import { noWorseIn, pairDocuments } from "../../../evaluators/summary/comparison.ts";
import { scored } from "../../support/scores.ts";

const FIELDS = ["a", "b", "c", "d", "e"];
const LEVEL = 0.035;

/** The p for vendors of three documents each, where the new model gets the cells wrong that `fails` picks. */
function pFor(vendors, margin, fails = (_vendor, _field) => false) {
  const side = (isWrong) =>
    Array.from({ length: 3 * vendors }, (_, index) => {
      const cells = FIELDS.map((field) => [field, isWrong(index % vendors, field) ? "w" : "c"]);
      return scored(`doc-${index}`, Object.fromEntries(cells), { group: `vendor-${index % vendors}` });
    });
  return noWorseIn(
    pairDocuments(
      side(() => false),
      side(fails),
    ),
    "extraction",
    margin,
  );
}

test("ties prove it only once a loss of the margin would probably have shown", () => {
  // One field of one vendor in a hundred: 0.99 ** 300 is 0.049, and 0.99 ** 350 is 0.030.
  expect(pFor(60, 0.01)).toBeGreaterThan(LEVEL);
  expect(pFor(70, 0.01)).toBeLessThan(LEVEL);
  expect(pFor(4, 0.5)).toBeGreaterThan(LEVEL);
});

test("a loss of just the margin rarely passes", () => {
  const random = seeded(7);
  const passes = Array.from({ length: 200 }, () => {
    const isAffected = Array.from({ length: 14 }, () => random() < 0.25);
    return pFor(14, 0.05, (vendor, field) => field === "a" && isAffected[vendor]) <= LEVEL;
  });
  expect(passes.filter(Boolean).length).toBeLessThanOrEqual(10);
  expect(pFor(14, 0.05)).toBeLessThan(LEVEL);
});

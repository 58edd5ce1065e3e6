import { expect, test } from "vitest";
import { decide } from "../../../optimizer/settle/decide.ts";
import { provenWithin, settlements } from "../../../scripts/benchmarks/gate/settling.ts";

const win = (field = "a") => ({ net: 1, answers: 1, fields: { [field]: 1 } });
const loss = (field = "a", cells = 1) => ({ net: -1, answers: 1, fields: { [field]: -cells } });
const wins = (count) => Array(count).fill(win());
const RULES = { critical: ["total"], fields: 3, hasModel: false };

test("eight wins in a row prove a gain, and nothing after them counts", () => {
  expect(decide(wins(7), RULES).verdict).toBe("unproven");
  expect(decide([...wins(8), ...Array(30).fill(loss())], RULES)).toMatchObject({ verdict: "improved", answers: 8 });
});

test("a critical field that is lower fails at once without a model, and with one may be evened out", () => {
  const results = [loss("total"), ...wins(12)];
  const noisy = { ...RULES, hasModel: true };
  expect(decide(results, RULES).reason).toBe("A guard failed: total is worse in 1 document, and better in 0.");
  const after = (...more) => decide([...results, ...more], noisy).verdict;
  expect([after(), after(win("total")), after(loss("total"), loss("total"))]).toEqual([
    "unproven",
    "improved",
    "rejected",
  ]);
});

test("many small wins do not pay for a few ruined tables, or for one field's fall", () => {
  expect(decide([loss("items", 40), ...wins(20)], RULES).verdict).toBe("unproven");
  expect(decide([...Array(6).fill(loss("b")), ...wins(30)], RULES).reason).toMatch(/^A guard failed: b is worse in 6/);
});

test("looked at after every answer, a change with no gain passes under 5% of the time, and a large gain nearly always", () => {
  expect(provenWithin(settlements(0, 0, 200), Infinity)).toBeLessThanOrEqual(0.05);
  expect(provenWithin(settlements(0.1, 0, 30), 60)).toBeGreaterThan(0.9);
});

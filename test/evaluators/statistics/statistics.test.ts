import fc from "fast-check";
import { expect, test } from "vitest";
import { seeded } from "../../../evaluators/statistics/random.ts";
import { fewestGroups, gainInterval, permutationTest } from "../../../evaluators/statistics/statistics.ts";
import { compareScores } from "../../../evaluators/summary/comparison.ts";
import { scoredRun } from "../../support/scores.ts";

const up = { before: [0, 1], after: [1, 1] };
const down = { before: [1, 1], after: [0, 1] };
const same = { before: [1, 1], after: [1, 1] };
const times = (count, group) => Array(count).fill(group);

test("with equal groups the permutation test is the sign test, and unchanged groups add nothing", () => {
  expect(permutationTest([...times(5, up), ...times(30, same)])).toEqual({ gain: 1 / 32, loss: 1 });
  expect(permutationTest([...times(7, up), down]).gain).toBe(9 / 256);
  expect(permutationTest(times(4, same))).toEqual({ gain: 1, loss: 1 });
});

test("a sampled p is near the exact one, and never 0", () => {
  // P(X >= 26) for X ~ Binomial(40, 1/2) is 0.0403.
  expect(permutationTest([...times(26, up), ...times(14, down)]).gain).toBeCloseTo(0.0403, 2);
  expect(permutationTest(times(60, up)).gain).toBe(1 / 20_001);
});

test("swapping the sides swaps the p of a gain and that of a loss", () => {
  const fraction = fc.tuple(fc.nat(5), fc.nat(5)).map(([part, rest]) => [part, part + rest + 1]);
  fc.assert(
    fc.property(fc.array(fc.record({ before: fraction, after: fraction }), { maxLength: 8 }), (groups) => {
      const { gain, loss } = permutationTest(groups);
      const swapped = groups.map(({ before, after }) => ({ before: after, after: before }));
      expect(permutationTest(swapped)).toEqual({ gain: loss, loss: gain });
    }),
  );
});

test("an interval needs two groups, and is near the normal one for many", () => {
  expect(gainInterval([up])).toBeNull();
  const [low, high] = gainInterval([...times(50, up), ...times(50, same)]);
  expect(low).toBeCloseTo(0.4, 1);
  expect(high).toBeCloseTo(0.6, 1);
  expect([0.05, 0.025].map(fewestGroups)).toEqual([5, 6]);
});

test("only documents with the same label in both runs are compared", () => {
  const after = scoredRun({ total: "cwwc" }, (index) => ({ label: index === 1 ? "relabelled" : "" }));
  expect(compareScores(scoredRun({ total: "wcc" }), after)).toMatchObject({
    documents: 2,
    leftOut: 2,
    better: [{ file: "doc-0", fields: ["total"] }],
    worse: [{ file: "doc-2", fields: ["total"] }],
  });
});

test("a field that was rightly empty and is now invented has fallen significantly", () => {
  const { fields } = compareScores(
    scoredRun({ a: "cccccc", tip: "------" }),
    scoredRun({ a: "cccccc", tip: "iiiiii" }),
  );
  expect(fields.tip).toMatchObject({ before: 1, after: 0, interval: [-1, -1], pLoss: 1 / 64 });
});

test("very many groups give the interval and the p that theory does", () => {
  const random = seeded(7);
  const draw = () => Array.from({ length: 6000 }, () => (random() < 0.8 ? "c" : "w")).join("");
  const [was, is] = [draw(), draw()];
  const { before, after, interval, pGain } = compareScores(scoredRun({ a: was }), scoredRun({ a: is })).fields.a;
  const error = Math.sqrt([...was].filter((cell, index) => cell !== is[index]).length) / 6000;
  expect((interval[1] - interval[0]) / (2 * 1.96 * error)).toBeCloseTo(1, 0.5);
  const logistic = 1 / (1 + Math.exp((1.702 * (after - before)) / error));
  expect(pGain).toBeCloseTo(logistic, 1);
});

test("a few changes among very many groups keep their exact p", () => {
  const [was, is] = ["w", "c"].map((cell) => scoredRun({ a: cell.repeat(6) + "c".repeat(3000) }));
  expect(compareScores(was, is).fields.a.pGain).toBe(1 / 64);
});

test("a document that got worse names the field, though that scored 0 before too", () => {
  const { worse } = compareScores(scoredRun({ a: "c", b: "m" }), scoredRun({ a: "c", b: "w" }));
  expect(worse).toMatchObject([{ file: "doc-0", fields: ["b"] }]);
});

import { describe, expect, test } from "vitest";
import { askAgain } from "../../../optimizer/gate/ask-again.ts";
import { judge } from "../../../optimizer/gate/verdict.ts";
import { BudgetError } from "../../../pipeline/base/errors.ts";
import { passRates } from "../../../scripts/benchmarks/gate/verdicts.ts";
import { scoredRun } from "../../support/scores.ts";

const sides = (before, after, extra) => ({ before: scoredRun(before, extra), after: scoredRun(after, extra) });
const PLAIN = {
  ...{ score: "extraction", blocks: null, corrected: { before: [], after: [] }, askedAgain: null },
  ...{ critical: [], tries: 1, alpha: 0.05, oversized: null, memorised: null },
};
const decide = (test, rest = {}) => judge({ ...PLAIN, test, ...rest });
const FIVE_GAINS = sides({ a: "wwwwwccc" }, { a: "cccccccc" });
const NO_CHANGE = sides({ a: "ccccw" }, { a: "ccccw" });

describe("verdicts", () => {
  test("a gain in five groups is improved", () => {
    expect(decide(FIVE_GAINS)).toMatchObject({ verdict: "improved", before: 3 / 8, after: 1, p: 1 / 32, alpha: 0.05 });
  });

  test.each([
    [1, "improved"],
    [2, "rejected"],
  ])("with %i documents that were wrong and now fail, a gain is %s", (count, verdict) => {
    const before = scoredRun({ a: "w".repeat(20) });
    const after = scoredRun({ a: "w".repeat(count).padEnd(20, "c") }, (index) =>
      index < count ? { failure: "engine" } : {},
    );
    expect(decide({ before, after }).verdict).toBe(verdict);
  });

  test("the same gain is unproven for the second candidate", () => {
    expect(decide(FIVE_GAINS, { tries: 2, alpha: 0.025 })).toMatchObject({
      verdict: "unproven",
      p: 1 / 32,
      alpha: 0.025,
    });
  });

  test("forty documents of two vendors are two pieces of evidence, and it says how many more are needed", () => {
    const testResult = decide(
      sides({ a: "w".repeat(40) }, { a: "c".repeat(40) }, (index) => ({ group: `${index % 2}` })),
    );
    expect(testResult).toMatchObject({ verdict: "unproven", p: 0.25 });
    expect(testResult.reason).toContain("About 100 more labelled test documents, from 5 more groups");
  });

  test.each([
    ["no change", NO_CHANGE],
    ["a loss", sides({ a: "cccw" }, { a: "ccww" })],
  ])("%s is rejected", (_, scores) => {
    expect(decide(scores)).toMatchObject({ verdict: "rejected", reason: expect.stringContaining("There is no gain") });
  });

  test.each([
    ["no test split", sides({ a: "" }, { a: "" }), {}],
    ["a tie on too few groups", sides({ a: "cw" }, { a: "cw" }), {}],
    ["a gain on which no try was spent", FIVE_GAINS, { alpha: 0 }],
  ])("%s leaves it unproven", (_, scores, rest) => {
    expect(decide(scores, rest).verdict).toBe("unproven");
  });

  test("a corrected document that comes out right is fixed, with no gain on test", () => {
    expect(decide(NO_CHANGE, { corrected: sides({ a: "w" }, { a: "c" }) }).verdict).toBe("fixed");
  });

  test.each([
    ["a test document is lower", sides({ a: "cwccc" }, { a: "wcccc" }), sides({ a: "w" }, { a: "c" })],
    ["another corrected one is lower", NO_CHANGE, sides({ a: "wc" }, { a: "cw" })],
    ["it is only partly right", NO_CHANGE, sides({ a: "w", b: "w" }, { a: "c", b: "w" })],
    ["it was right already", NO_CHANGE, sides({ a: "c" }, { a: "c" })],
  ])("it is not fixed if %s", (_, scores, corrected) => {
    expect(decide(scores, { corrected }).verdict).toBe("rejected");
  });

  test("an outage under the baseline is no gain, and one under the candidate counts against it", () => {
    const down = scoredRun({ a: "mmmmmmccccc" }, (index) => (index < 6 ? { status: "failed", failure: "model" } : {}));
    const up = scoredRun({ a: "ccccccccccc" });
    expect(decide({ before: down, after: up })).toMatchObject({ verdict: "rejected", before: 1, after: 1 });
    expect(decide({ before: up, after: down })).toMatchObject({ verdict: "rejected", before: 1, after: 0.625 });
  });
});

describe.each(["schema", "csv"])("the %s score, which all documents share", (score) => {
  const run = (valueAt) => scoredRun({ a: "c".repeat(10) }, (index) => ({ scores: { [score]: valueAt(index) } }));
  const lifted = { before: run(() => 0.5), after: run(() => 0.6) };

  test("one lucky draw that lifts every document proves nothing", () => {
    const blocks = { before: lifted.before, after: run((index) => (index % 2 ? 0.6 : 0.4)) };
    expect(decide(lifted, { score, blocks }).verdict).toBe("unproven");
    expect(decide(lifted, { score })).toMatchObject({ verdict: "unproven", p: 1 });
  });

  test("a gain that every block repeats on its own is proven", () => {
    expect(decide(lifted, { score, blocks: lifted })).toMatchObject({ verdict: "improved", p: 1 / 1024 });
  });
});

describe("guards", () => {
  const gainBeside = (before, after) => {
    const all = (letter) => ({ a: letter.repeat(8), b: letter.repeat(8), c: letter.repeat(8) });
    return sides({ ...all("w"), total: before }, { ...all("c"), total: after });
  };
  const slip = gainBeside("cccccccc", "wccccccc");

  test("one lost cell rejects a proven gain if its field is critical, and only then", () => {
    expect(decide(slip).verdict).toBe("improved");
    expect(decide(slip, { critical: ["total"] })).toMatchObject({
      verdict: "rejected",
      reason: "A guard failed: total fell from 1.000 to 0.875.",
    });
  });

  test("with a model, a critical field's fall counts if it lasts when both sides are asked again", async () => {
    const verdictWith = async (...replies) => {
      const asked = [];
      const { askedAgain } = await askAgain(slip, ["total"], async (files) => {
        asked.push(files.size);
        return sides({ total: "c" }, { total: replies.shift() });
      });
      return [decide(slip, { critical: ["total"], askedAgain }).verdict, asked];
    };
    expect(await verdictWith("w", "c")).toEqual(["improved", [1, 1]]);
    expect(await verdictWith("w", "w", "w")).toEqual(["rejected", [1, 1, 1]]);
  });

  test("slips that never repeat still count where there are too many, and so does one that the budget leaves unasked", async () => {
    const many = gainBeside("cccccccc", "wwwwwccc");
    expect(decide(many, { critical: ["total"], askedAgain: [gainBeside("cccccccc", "cccccccc")] }).verdict).toBe(
      "rejected",
    );
    const { askedAgain, isComplete } = await askAgain(slip, ["total"], () =>
      Promise.reject(new BudgetError("--max-calls")),
    );
    expect([decide(slip, { critical: ["total"], askedAgain }).verdict, isComplete]).toEqual(["rejected", false]);
  });

  test("a field that collapses for a few large vendors is harm, though no test by group can show it", () => {
    const group = (index) => ({ group: index < 12 ? `big ${index % 4}` : `small ${index}` });
    const collapse = sides(
      { a: "w".repeat(20), b: "c".repeat(20) },
      { a: "c".repeat(20), b: "w".repeat(12) + "c".repeat(8) },
      group,
    );
    expect(decide(collapse).reason).toBe("A guard failed: b fell from 1.000 to 0.400.");
  });

  test("another field may not be significantly lower", () => {
    expect(decide(gainBeside("cccccccc", "wwwwwwcc")).verdict).toBe("improved");
    expect(decide(gainBeside("cccccccc", "wwwwwwwc")).reason).toBe("A guard failed: total fell from 1.000 to 0.125.");
  });

  test("nor may another score", () => {
    const withCsv = (run, csv) => run.map((one) => ({ ...one, scores: { ...one.scores, csv } }));
    const testResult = decide({ before: withCsv(FIVE_GAINS.before, 1), after: withCsv(FIVE_GAINS.after, 0.9) });
    expect(testResult.reason).toBe("A guard failed: csv fell from 1.000 to 0.900.");
  });

  test.each(["oversized", "memorised"])("a prompt that is %s is neither improved nor fixed", (fault) => {
    const rejected = { verdict: "rejected", reason: expect.stringContaining("this fault") };
    expect(decide(FIVE_GAINS, { [fault]: "this fault" })).toMatchObject(rejected);
    expect(decide(NO_CHANGE, { [fault]: "this fault", corrected: sides({ a: "w" }, { a: "c" }) })).toMatchObject(
      rejected,
    );
  });
});

test("in the benchmark's simulation the gate passes few changes with no gain, and most large gains", () => {
  const { mean, byDocument, gate } = passRates(60, 0, 200);
  expect(gate).toBeLessThanOrEqual(0.05);
  expect(byDocument).toBeGreaterThan(0.1);
  expect(mean).toBeGreaterThan(0.35);
  expect(passRates(200, 0.1, 10).gate).toBeGreaterThan(0.7);
});

import { expect, test } from "vitest";
import { fitCues } from "../../../optimizer/learner/fit-cues.ts";
import { addEntry, addFeatureSet, emptyFeatureTable } from "../../../pipeline/engines/layout/features/feature-table.ts";

/** Forty groups with a right and a wrong candidate each, of which `factsIn` gives the statements. */
function cuesFrom(factsIn, builtIn = new Map()) {
  const examples = Array.from({ length: 40 }, (_, group) => {
    const table = emptyFeatureTable();
    const candidates = factsIn(group).map((facts) => ({ entry: addEntry(table, [addFeatureSet(table, facts)]) }));
    return { table, candidates, right: [true, false], group: `${group}`, corrected: false, weight: 1 };
  });
  const [cues] = fitCues(examples, { builtIn, inherited: new Map(), admits: () => true, prices: [0.25] });
  return cues.map(({ feature }) => feature);
}

test.each([
  ["a few lines above HARBOUR", 7, false],
  ["a few lines above HARBOUR", 8, true],
  ["after the label PAYABLE", 3, true],
  ["after the label PAYABLE", 2, false],
])("%s, true in %i of 40 groups, is learned: %s", (feature, groups, isLearned) => {
  expect(cuesFrom((group) => [group < groups ? [feature] : [], []])).toEqual(isLearned ? [feature] : []);
});

test("a second reason is learned while the right value only just wins, and not once it wins clearly", () => {
  const learnedAt = (lead) =>
    cuesFrom(
      () => [["centred", "in capitals"], ["in a table row"]],
      new Map([
        ["centred", 12],
        ["in a table row", 12 - lead],
      ]),
    );
  expect(learnedAt(4.5)).not.toEqual([]);
  expect(learnedAt(9)).toEqual([]);
});

test("in a guide with little room, the cue that does most takes it, even if it speaks against", () => {
  const examples = Array.from({ length: 40 }, (_, group) => {
    const table = emptyFeatureTable();
    const facts = [group < 10 ? ["centred"] : [], ["in a table row"]];
    const candidates = facts.map((own) => ({
      entry: addEntry(table, [addFeatureSet(table, [...own, "on the first page"])]),
    }));
    return { table, candidates, right: [true, false], group: `${group}`, corrected: false, weight: 1 };
  });
  const builtIn = new Map([["on the first page", 12]]);
  const [cues] = fitCues(examples, { builtIn, inherited: new Map(), room: 1, admits: () => true, prices: [0.1] });
  expect(cues.map(({ feature }) => feature)).toEqual(["in a table row"]);
});

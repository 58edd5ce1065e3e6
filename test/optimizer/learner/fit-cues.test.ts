import { expect, test } from "vitest";
import { fitCues } from "../../../optimizer/learner/fit-cues.ts";
import { withChangedCues } from "../../../optimizer/proposers/learned-cues.ts";
import { sizeFault } from "../../../optimizer/search/size-cap.ts";
import { addEntry, addFeatureSet, emptyFeatureTable } from "../../../pipeline/engines/layout/features/feature-table.ts";
import { promptWith } from "../../support/documents.ts";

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

test("cues with several terms leave a guide its room to learn", () => {
  const vocabulary = Array.from({ length: 39 }, (_, index) => `after the label A${"X".repeat(index)} | B`);
  const learned = ["centred", "in capitals", "zero"].map((feature, index) => ({ feature, weight: 3 - 2.5 * index }));
  const cues = withChangedCues(vocabulary, learned, new Map());
  expect(cues.slice(39)).toEqual(["centred (weight 3)", "in capitals (weight 0.5)", "not zero"]);
  expect(sizeFault(promptWith(), promptWith({ total: { cues } }), 24_000)).toBeNull();
});

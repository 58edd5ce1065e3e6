import { expect, test } from "vitest";
import { IDLE, MENDS_OWED, MENDS_SHOP, searchWith } from "../support/search-runs.ts";

const FILES = {
  "pawl.yaml": "engine: openai\nevaluators: [./payable.mjs]\n",
  "payable.mjs": `export default { name: "payable", score: ({ text, output }) =>
    text.includes("Payable    " + output.owed) ? { score: 1 } : { score: 0, findings: ["It is not what the slip asks for."] } };`,
};

test("an evaluator that reads the document's text can be the score to raise", async () => {
  const replies = [[{ field: "owed", add: MENDS_OWED }, { field: "shop", add: MENDS_SHOP }, { add: IDLE }]];
  const { ruling, edits, reflections } = await searchWith(replies, {
    extract: ({ has, values }) => ({
      shop: has(MENDS_SHOP) ? values.shop : null,
      owed: has(MENDS_OWED) ? values.owed : 1,
    }),
    files: FILES,
    objective: "payable",
  });
  expect(ruling).toMatchObject({ verdict: "improved", score: "payable", before: 0, after: 1 });
  expect(reflections[0].user).toContain("It is not what the slip asks for.");
  expect(edits.filter(({ outcome }) => outcome === "kept")).toMatchObject([
    { edit: { add: MENDS_OWED }, mended: 8, unit: "documents" },
  ]);
});

test("an objective that is no evaluator is refused", async () => {
  await expect(searchWith([], { files: FILES, objective: "payabel" })).rejects.toThrow('Did you mean "payable"?');
});

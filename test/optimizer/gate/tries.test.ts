import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { seeded } from "../../../evaluators/statistics/random.ts";
import { levelOfTry, numberOfTry } from "../../../optimizer/gate/tries.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { writeFiles } from "../../support/scratch.ts";
import { MENDS_OWED, MENDS_SHOP, searchWith } from "../../support/search-runs.ts";

const OWED = { field: "owed", add: MENDS_OWED };
const weeks = (count) => new Date(count * 7 * 86_400_000).toISOString();

test("whenever tries are made, the levels of any 26 weeks add up to less than 0.05", () => {
  const random = seeded(5);
  for (let round = 0; round < 20; round++) {
    const times = Array.from({ length: 5 + 10 * round }, () => 100 * random()).sort((a, b) => a - b);
    const entries = times.map((time) => ({ time, created_at: weeks(time) }));
    const levels = entries.map(({ created_at }, index) => levelOfTry(numberOfTry(entries.slice(0, index), created_at)));
    for (const start of times) {
      const spent = levels.filter((_, index) => times[index] >= start && times[index] < start + 26);
      expect(spent.reduce((sum, level) => sum + level)).toBeLessThan(0.05);
    }
  }
  expect(numberOfTry([{ created_at: weeks(0) }], weeks(27))).toBe(1);
});

test.each([
  ["an unproven candidate takes another try", 4, { verdict: "unproven", tries: 2 }],
  ["a proven one keeps its level", 5, { verdict: "improved", tries: 1 }],
])("with a few more test labels, %s", async (_, mended, expected) => {
  const documents = slips({ test: 7 });
  const isHard = ({ file, split }) =>
    split !== "test" || documents.slice(12, 12 + mended).some((one) => one.file === file);
  const { home, again, ruling } = await searchWith([[OWED]], {
    documents,
    files: datasetFiles("slips", { fields: SLIP_FIELDS }, documents.slice(0, -1)),
    extract: ({ has, values, ...one }) => ({ ...values, owed: isHard(one) && !has(MENDS_OWED) ? 1 : values.owed }),
  });
  expect(ruling.tries).toBe(1);
  writeFiles(home, datasetFiles("slips", { fields: SLIP_FIELDS }, documents));
  expect((await again()).ruling).toMatchObject(expected);
});

test("no try is spent on a candidate that a large dev split shows nothing of", async () => {
  const { ruling, note } = await searchWith([[OWED]], {
    documents: slips({ dev: 10 }),
    extract: ({ has, values, split }) => ({ ...values, owed: split === "dev" || has(MENDS_OWED) ? values.owed : 1 }),
  });
  expect(ruling).toMatchObject({ verdict: "unproven", tries: 0, alpha: 0 });
  expect(note).toContain("pawl settle slips");
});

test("the candidate that a search names does not depend on what the gate takes out of it", async () => {
  const searchWhere = (falls) =>
    searchWith([[OWED, { field: "shop", add: MENDS_SHOP }]], {
      documents: slips({ test: 10 }),
      extract: ({ has, values, split }) => ({
        shop: has(MENDS_SHOP) ? values.shop : null,
        owed: has(MENDS_OWED) === (falls && split === "test") ? 1 : values.owed,
      }),
    });
  const [whole, reduced] = [await searchWhere(false), await searchWhere(true)];
  expect([whole.ruling.tries, reduced.ruling.tries]).toEqual([1, 2]);
  expect(reduced.candidate).toBe(whole.candidate);
});

test("where one field's edit fails a guard, the rest is offered as a further try, on later nights too", async () => {
  const { ruling, edits, candidate, again, home } = await searchWith([[OWED, { field: "shop", add: MENDS_SHOP }]], {
    documents: slips({ test: 10 }),
    extract: ({ has, values, split }) => ({
      shop: has(MENDS_SHOP) ? values.shop : null,
      owed: has(MENDS_OWED) === (split === "test") ? 1 : values.owed,
    }),
  });
  expect(ruling).toMatchObject({ verdict: "improved", tries: 2, alpha: expect.closeTo(0.0075 / 2, 6), after: 1 });
  expect(edits).toMatchObject([{ outcome: "undone", reason: "its field fell on the test split" }, { outcome: "kept" }]);
  expect(await again({ destination: "files" })).toMatchObject({ candidate, edits, usage: { calls: 0 } });
  expect(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8")).toMatch(/fields:\n {2}shop:\n.*top line.\n$/);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { slips } from "../../support/datasets.ts";
import { IDLE, MENDS_OWED, MENDS_SHOP, SPOILS_SHOP, searchWith } from "../../support/search-runs.ts";

const owed = { field: "owed", add: MENDS_OWED };
const bothWrong = ({ has, values }) => ({
  shop: has(MENDS_SHOP) ? values.shop : "Voucher",
  owed: has(MENDS_OWED) ? values.owed : 1,
});

test("edits of several fields share one trial, and the new file holds them and no default cue", async () => {
  const { verdict, edits, attempts, home } = await searchWith([[owed, { field: "shop", add: MENDS_SHOP }]], {
    extract: bothWrong,
    destination: "files",
  });
  expect(verdict).toBe("improved");
  expect(edits).toMatchObject(Array(2).fill({ outcome: "kept", mended: 8, broke: 0 }));
  // One call to reflect, and one for each train document.
  expect(attempts[1].calls - attempts[0].calls).toBe(9);
  const { change, fields } = parse(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8"));
  expect(fields).toEqual({ owed: { note: MENDS_OWED }, shop: { note: MENDS_SHOP } });
  expect(change).toBe("Revise the guides for owed and shop.");
});

test("of two sentences in one edit, the one that breaks another field is undone alone", async () => {
  const { fates, ruling } = await searchWith([[{ field: "owed", add: `${MENDS_OWED} ${SPOILS_SHOP}` }]]);
  expect(fates).toEqual([
    [MENDS_OWED, "kept", ""],
    [SPOILS_SHOP, "undone", "it broke shop"],
  ]);
  expect(ruling.after).toBe(1);
});

test("a sentence that rode along with a useful one is pruned", async () => {
  const { fates, edits } = await searchWith([[{ field: "owed", add: IDLE }, owed]]);
  expect(fates).toEqual([
    [IDLE, "undone", "nothing got worse without it"],
    [MENDS_OWED, "kept", ""],
  ]);
  expect(edits[1].mended).toBe(8);
});

test("a misleading sentence of the user's is removed, and the rest of the file stays", async () => {
  const text = `format: 1\n# Ours.\ninstructions: |\n  ${MENDS_OWED}\n  ${SPOILS_SHOP}\n`;
  const { home } = await searchWith([[{ field: "shop", remove: SPOILS_SHOP }]], {
    files: { "prompts/slips/extract.yaml": text },
    destination: "files",
  });
  const written = readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8");
  expect(written).toContain(`# Ours.\ninstructions: |\n  ${MENDS_OWED}\n`);
  expect(written).not.toContain(SPOILS_SHOP);
});

test("one slip is no reason to reflect", async () => {
  const { reflections, verdict } = await searchWith([[owed]], {
    extract: ({ file, values }) => ({ ...values, owed: file === "slip-3.txt" ? 1 : values.owed }),
    prompts: ["extract"],
  });
  expect([reflections, verdict]).toEqual([[], "rejected"]);
});

test("a rule that train supports survives a tie on dev", async () => {
  const { fates, verdict } = await searchWith([[owed]], {
    extract: ({ has, values, split }) => ({ ...values, owed: split === "dev" || has(MENDS_OWED) ? values.owed : 1 }),
  });
  expect([fates, verdict]).toEqual([[[MENDS_OWED, "kept", ""]], "improved"]);
});

test("a rule that is clearly losing on dev is undone, without the rest of dev or the test split", async () => {
  const { fates, requests, splitOf, ruling } = await searchWith([[owed]], {
    documents: slips({ dev: 24 }),
    extract: ({ has, values, split }) => ({ ...values, owed: has(MENDS_OWED) === (split === "dev") ? 1 : values.owed }),
  });
  expect(fates).toEqual([[MENDS_OWED, "undone", "it lowered owed on dev"]]);
  expect(requests.filter((asked) => splitOf(asked) === "dev")).toHaveLength(2 * 12);
  expect([ruling, requests.filter((asked) => splitOf(asked) === "test")]).toEqual([null, []]);
});

test("each round meets fresh documents, so a rare mistake late in train is still found", async () => {
  const seen = new Set();
  const late = new Set();
  const { fates } = await searchWith([[owed]], {
    documents: slips({ train: 70 }),
    extract({ has, values, file, split }) {
      if (!seen.has(file) && split === "train" && seen.add(file).size > 66) late.add(file);
      return { ...values, owed: late.has(file) && !has(MENDS_OWED) ? 1 : values.owed };
    },
  });
  expect([late.size, fates]).toEqual([4, [[MENDS_OWED, "kept", ""]]]);
});

test("it gives up after three rounds that keep nothing", async () => {
  const replies = [1, 2, 3, 4].map((count) => [{ field: "owed", add: `Look ${"very ".repeat(count)}hard.` }]);
  const { fates } = await searchWith(replies);
  expect(fates.map(([, ...rest]) => rest)).toEqual(Array(3).fill(["undone", "it mended nothing"]));
});

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles } from "../../../harness/files/files.ts";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { inferredField, slipModel } from "../../support/model-runs.ts";
import { extraction, modelServer } from "../../support/model-server.ts";
import { recordsIn, waiting } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";

const gift = (name, total) => `Gift list\n\nDate: 2026-03-04\n${name}: $${total}.00\nTotal: $${total}.00\n`;
const DOCUMENTS = [
  {
    file: "a.txt",
    text: gift("Odile Wrenfield", 731),
    split: "train",
    values: { giver: "Odile Wrenfield", total: 731 },
  },
  { file: "b.txt", text: gift("Sum given", 20), split: "train", values: { total: 20 } },
  { file: "c.txt", text: gift("Sum given", 30), split: "test", values: { total: 30 } },
];
const FIELDS = { giver: "text", total: "money" };
const INBOX = Object.fromEntries(DOCUMENTS.map(({ file, text }) => [`inbox/${file}`, text]));

const holding = (home) =>
  listFiles(join(home, ".pawl")).filter((name) => /wrenfield/i.test(readFileSync(join(home, ".pawl", name), "latin1")));

async function eraseFrom(home, path, env = {}) {
  expect(holding(home)).not.toEqual([]);
  expect(await pawl(home, ["erase", path, "--by", "reviewer-a"], env)).toMatchObject({ code: 0, stderr: "" });
  expect(holding(home)).toEqual([]);
}

/** A model that makes a field and a kind of the person's name, and is unsure of all that it finds. */
function nosyModel() {
  const fields = [
    inferredField("odile_wrenfield", "money", {
      section: "wrenfield_gifts",
      description: "What Odile Wrenfield gave.",
    }),
    inferredField("total", "money", { synonyms: ["Odile Wrenfield"], examples: ["Odile Wrenfield: $731.00"] }),
    inferredField("sum_given", "money", { section: "other_gifts" }),
  ];
  const sections = ["wrenfield_gifts", "other_gifts"].map((name) => ({ name, description: `About ${name}.` }));
  return modelServer((asked) => {
    const isHers = asked.user.includes("731");
    if (asked.purpose === "infer-schema") return { sections, fields };
    if (asked.purpose === "classify") return { reason: "", kind: isHers ? "wrenfield_gifts" : null };
    if (asked.purpose !== "extract") return slipModel(asked);
    const total = /Total: (\S+)/.exec(asked.user)[1];
    return extraction(asked.schema, { total, [isHers ? "odile_wrenfield" : "sum_given"]: total }, 0.1);
  });
}

test.each([
  ["score", "gifts", "--predictions", "datasets/gifts/labels.jsonl"],
  ["eval"],
  ["eval", "--split", "test"],
  ["eval", "--schema", "inferred"],
  ["eval", "--shard", "1/2"],
  ["ask", "How much did they give?", "--in", "inbox", "--thread", "gifts"],
  ["summarize", "inbox"],
  ["dataset", "new", "more", "--from", "inbox", "--fields", "total:money"],
  ["extract", "inbox", "--as", "gifts", "--out", "out"],
])("nothing of a document is left after %s %s %s", async (...command) => {
  const home = scratch({ "pawl.yaml": "", ...INBOX, ...datasetFiles("gifts", { fields: FIELDS }, DOCUMENTS) });
  const model = command[0] === "eval" ? await nosyModel() : null;
  expect((await pawl(home, [...command, ...(model ? ["--engine", "openai"] : [])], model?.env)).code).not.toBe(2);
  await eraseFrom(home, "inbox/a.txt");
  expect((await pawl(home, ["report", "--out", "report", "--values"])).code).toBe(0);
});

test("a run of score from an earlier release, which has no hashes, is cleared too", async () => {
  const home = scratch({ "pawl.yaml": "", ...INBOX, ...datasetFiles("gifts", { fields: FIELDS }, DOCUMENTS) });
  const { run } = await pawlJson(home, ["score", "gifts", "--predictions", "datasets/gifts/labels.jsonl"]);
  const path = join(home, ".pawl/runs", run, "outputs.jsonl");
  writeFileSync(path, readFileSync(path, "utf8").replace(/"sha256":"\w+"/g, '"sha256":null'));
  await eraseFrom(home, "inbox/a.txt");
  expect(readFileSync(path, "utf8")).toContain("b.txt");
});

test("a name that became a field goes with the only document of its batch", async () => {
  const home = scratch({ "pawl.yaml": "", ...INBOX });
  await pawlJson(home, ["extract", "inbox/a.txt", "--out", "out"]);
  await eraseFrom(home, "inbox/a.txt");
});

test("it goes from the other documents of a batch too, which can still be reviewed", async () => {
  const [home, { env }] = [scratch({ "pawl.yaml": "engine: openai", ...INBOX }), await nosyModel()];
  await pawlJson(home, ["extract", "inbox", "--out", "out"], env);
  const { "a.txt": erased, "b.txt": decided, "c.txt": open } = recordsIn(home);
  expect(open.values).toHaveProperty("odile_wrenfield");
  await pawlJson(home, ["review", "resolve", decided.id, "--by", "reviewer-a"]);
  await pawlJson(home, ["replay", open.id], env);
  rmSync(join(home, "inbox/a.txt"));
  await eraseFrom(home, erased.id);

  expect((await waiting(home)).map(({ id }) => id)).toEqual([open.id]);
  await pawlJson(home, ["review", "resolve", open.id, "--set", "total=31", "--by", "reviewer-a"]);
  expect(recordsIn(home)["c.txt"].values).toEqual({ total: 31, sum_given: 30 });
  expect(holding(home)).toEqual([]);
});

test("a name goes from a nested field, and from the description of a field that stays", async () => {
  const fields = [
    inferredField("gifts", "object"),
    ...["odile_wrenfield", "sum_given"].map((name) => inferredField(name, "money", { parent: "gifts" })),
    inferredField("total", "money", { description: "All that donors such as Odile Wrenfield gave." }),
  ];
  const { env } = await modelServer((asked) => {
    if (asked.purpose === "infer-schema") return { sections: [], fields };
    if (asked.purpose !== "extract") return slipModel(asked);
    const total = /Total: (\S+)/.exec(asked.user)[1];
    const gifts = { [asked.user.includes("731") ? "odile_wrenfield" : "sum_given"]: total };
    return extraction(asked.schema, { total, gifts }, 0.1);
  });
  const home = scratch({ "pawl.yaml": "engine: openai", ...INBOX });
  await pawlJson(home, ["extract", "inbox", "--out", "out"], env);
  const { "a.txt": erased, "b.txt": decided } = recordsIn(home);
  expect(decided.values.gifts).toEqual({ odile_wrenfield: null, sum_given: 20 });
  await pawlJson(home, ["review", "resolve", decided.id, "--by", "reviewer-a"]);
  await eraseFrom(home, erased.id);
});

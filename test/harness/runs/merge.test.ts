import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mergeShards } from "../../../harness/runs/merge.ts";
import { readDetails, readScores } from "../../../harness/runs/run-files.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawlJson } from "../../support/cli.ts";
import { slipWorkspace } from "../../support/datasets.ts";
import { evalSlips, owedAfter } from "../../support/evaluations.ts";
import { modelWorkspace, slipModel } from "../../support/model-runs.ts";
import { modelServer } from "../../support/model-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const shard = (home, index, of) => evalSlips(home, { shard: { index, of } });

test.each([
  [3, { train: 4, dev: 2, test: 4 }],
  [3, { train: 1, dev: 0, test: 1 }],
])("%i shards of %o merge, in any order, into the run that it would have been", async (of, sizes) => {
  const home = scratch(slipWorkspace(sizes));
  const shards = [];
  for (let index = of; index > 0; index--) shards.push(await shard(home, index, of));
  const [merged, whole] = [mergeShards(openWorkspace(home), shards), await evalSlips(home)];
  expect(merged.run).toMatchObject({ shard: null, labels: whole.run.labels });
  expect(merged.run.summary).toEqual(whole.run.summary);
  expect(readScores(merged)).toEqual(readScores(whole));
});

test("a missing, repeated or foreign shard is refused by name", async () => {
  const home = scratch(slipWorkspace({ train: 2, dev: 1, test: 1 }));
  const merging = (shards) => () => mergeShards(openWorkspace(home), shards);
  const [one, two, whole] = [await shard(home, 1, 2), await shard(home, 2, 2), await evalSlips(home)];
  expect(merging([one])).toThrow("Shard 2/2 of slips is missing. Make it with: pawl eval slips --shard 2/2");
  expect(merging([one, two, one])).toThrow(`Shard 1/2 of slips is given more than once (${one.run.id}, `);
  expect(merging([one, whole])).toThrow(`The run ${whole.run.id} is not a shard`);
  expect(merging([one, await shard(home, 2, 3)])).toThrow("differ in their number of shards");
  writeFiles(home, owedAfter("PAYABLE"));
  expect(merging([one, await shard(home, 2, 2)])).toThrow("differ in their prompts");
});

test("shards from different versions, or with different fields, are refused by name", async () => {
  const home = scratch(slipWorkspace({ train: 4, dev: 1, test: 1 }));
  const inferred = (index) => evalSlips(home, { schema: "inferred", shard: { index, of: 2 } });
  const [one, two] = [await inferred(1), await inferred(2)];
  const merging = (other) => () => mergeShards(openWorkspace(home), [other, one]);
  const details = readDetails(two);
  const changed = (change) => {
    writeFiles(two.folder, { "details.json": JSON.stringify({ ...details, ...change }) });
    return two;
  };
  expect(merging(two)().run.summary.scores.csv).toBe(1);
  expect(merging({ ...two, run: { ...two.run, pawl: "99.0.0" } })).toThrow(
    `differ in their version of Pawl (${one.run.pawl} and 99.0.0)`,
  );
  expect(merging(changed({ fields: { ...details.fields, till: { type: "id" } } }))).toThrow(
    `The runs ${one.run.id} and ${two.run.id} differ in their inferred fields (till).`,
  );
  expect(merging(changed({ declared: { ...details.declared, shop: { type: "text", required: true } } }))).toThrow(
    "differ in their declared fields (shop)",
  );
  expect(merging(changed({ locale: "de-DE" }))).toThrow("differ in their locale");
  rmSync(join(two.folder, "details.json"));
  expect(merging(two)).toThrow(`The run ${two.run.id} has no outputs to merge`);
});

test("where shards planned their tables differently, the merged run has the plan of shard 1", async () => {
  const home = scratch(slipWorkspace({ train: 2, dev: 1, test: 1 }));
  const [one, two] = [await shard(home, 1, 2), await shard(home, 2, 2)];
  const details = readDetails(two);
  details.planned.plan.tables[0].name = "other";
  writeFiles(two.folder, { "details.json": JSON.stringify(details) });
  expect(readDetails(mergeShards(openWorkspace(home), [two, one])).planned).toEqual(readDetails(one).planned);
});

test.each(["declared", "inferred"])("with a model and %s fields, only shard 1 infers a schema", async (schema) => {
  const model = await modelServer(slipModel);
  const home = scratch(modelWorkspace());
  const evaluate = (...flags) => pawlJson(home, ["eval", "--no-cache", "--schema", schema, ...flags], model.env);
  const shards = [await evaluate("--shard", "1/3"), await evaluate("--shard", "2/3"), await evaluate("--shard", "3/3")];
  expect(model.requests.filter(({ purpose }) => purpose === "infer-schema")).toHaveLength(1);
  const merged = await pawlJson(home, ["merge", ...shards.map(({ run }) => run)]);
  const { scores, intervals } = await evaluate();
  expect(merged).toMatchObject({ scores: { ...scores, schema: expect.any(Number) }, intervals });
});

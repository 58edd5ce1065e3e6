import { expect, test } from "vitest";
import { pawl, pawlJson } from "../../support/cli.ts";
import { SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { langsmithServer } from "../../support/langsmith-server.ts";
import { modelWorkspace, slipModel } from "../../support/model-runs.ts";
import { extraction, modelServer } from "../../support/model-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const COMMAND = ["eval", "slips", "--langsmith"];

test("each eval is an experiment on one dataset, which is synced without duplicates", async () => {
  const langsmith = await langsmithServer();
  const documents = slips({ train: 3, dev: 2, test: 100 });
  const workspace = (all) => modelWorkspace({ documents: all, settings: { engine: "layout" } });
  const home = scratch(workspace(documents.slice(0, -1)));
  const evaluate = () => pawlJson(home, [...COMMAND, "--split", "dev"], langsmith.env);
  const first = await evaluate();
  documents[0].values.owed = 1;
  writeFiles(home, { ...workspace(documents), "prompts/slips/extract.yaml": "format: 1\nversion: 7\n" });
  const second = await evaluate();

  const [dataset, ...others] = langsmith.datasets;
  expect([dataset.name, others]).toEqual(["pawl-slips", []]);
  expect(
    langsmith
      .examples()
      .map(({ inputs, outputs }) => [inputs.file, outputs])
      .sort(),
  ).toEqual(documents.map(({ file, values }) => [file, values]).sort());
  expect(langsmith.projects).toMatchObject(
    [
      [first, 1],
      [second, 7],
    ].map(([{ run }, extract_version]) => ({
      name: run,
      reference_dataset_id: dataset.id,
      extra: { metadata: { extract_version, engine: "layout" } },
    })),
  );
  const example = langsmith.examples().find(({ inputs }) => inputs.file === documents[3].file);
  const run = langsmith.runs().find((one) => one.reference_example_id === example.id && one.session_name === first.run);
  const scores = langsmith.feedback.filter(({ run_id }) => run_id === run.id).map(({ key, score }) => [key, score]);
  expect(Object.fromEntries(scores)).toEqual({ schema: expect.any(Number), extraction: 0.6667, csv: 1 });
  expect(langsmith.feedback).toHaveLength(2 * 2 * 3);
});

test("a sensitive value is masked in labels and outputs, even where the model put it in another field", async () => {
  const model = await modelServer((asked) =>
    asked.schema.properties.note
      ? extraction(asked.schema, { note: /\w+ GOODS/.exec(asked.user)[0] })
      : slipModel(asked),
  );
  const langsmith = await langsmithServer();
  const fields = { ...SLIP_FIELDS, shop: { type: "text", sensitive: true }, note: { type: "text" } };
  const home = scratch(modelWorkspace({ fields, sizes: { train: 1, dev: 0, test: 0 } }));
  await pawlJson(home, COMMAND, { ...model.env, ...langsmith.env });
  expect(langsmith.examples()[0].outputs).toEqual({ shop: "•••", owed: 20.25 });
  expect(langsmith.runs()[0].outputs.note).toBe("•••");
  expect(langsmith.sent()).not.toContain("GOODS");
});

test("--langsmith without a key stops before the run", async () => {
  const { LANGSMITH_ENDPOINT } = (await langsmithServer()).env;
  const { code, stderr } = await pawl(scratch(modelWorkspace()), COMMAND, { LANGSMITH_ENDPOINT });
  expect([code, stderr]).toEqual([2, expect.stringContaining("LANGSMITH_API_KEY")]);
});

async function sixtyDocuments(limit) {
  const langsmith = await langsmithServer({ limit });
  const home = scratch(
    modelWorkspace({ documents: slips({ train: 0, dev: 0, test: 60 }), settings: { engine: "layout" } }),
  );
  return { langsmith, ...(await pawl(home, COMMAND, langsmith.env)) };
}

test("runs go in batches, and a rate limit is waited out", async () => {
  let count = 0;
  const { langsmith, stderr } = await sixtyDocuments(() => (++count % 40 < 8 ? 0.02 : null));
  expect([stderr, langsmith.runs().length, langsmith.feedback.length]).toEqual(["", 60, 120]);
  expect(langsmith.requests.filter(({ path }) => path === "/runs")).toEqual([]);
});

test("a limit that does not lift leaves a closed experiment, and the warning says what is in it", async () => {
  let batches = 0;
  const { langsmith, code, stderr } = await sixtyDocuments((path) =>
    path === "/runs/batch" && ++batches > 1 ? 3600 : null,
  );
  expect([code, langsmith.runs().length]).toEqual([0, 50]);
  expect(stderr).toMatch(/is incomplete .*rate limit.* It has 50 of 60 documents, and all the scores of 50/);
  expect(langsmith.projects[0].end_time).toBeTypeOf("string");
});

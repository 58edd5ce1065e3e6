import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { extraction, fault, modelServer } from "../../support/model-server.ts";
import { extractNotes, NOTE_FIELDS, notesWorkspace, recordsIn, WHOLE_NOTE, waiting } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";

const jsonAt = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const tableAt = (...path) => parse(readFileSync(join(...path)), { bom: true });

test("extract writes records, documents, tables and a schema; a broken file fails alone", async () => {
  const home = notesWorkspace({
    "inbox/march/formula.txt": "Vendor: =SUM(A1)\nTotal: -18.50\n",
    "inbox/torn.pdf": "%PDF-1.7\n1 0 obj",
    "inbox/.hidden": "x",
  });
  const { code, stderr } = await pawl(home, ["extract", "inbox", "--as", "notes", "--out", "out"]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("torn.pdf: ")]);
  const records = recordsIn(home);
  expect(Object.values(records).map(({ file, status, error }) => [file, status, error])).toEqual([
    ["march/formula.txt", "accepted", null],
    ["smudged.txt", "review", null],
    ["torn.pdf", "failed", "damaged"],
    ["whole.txt", "accepted", null],
  ]);
  expect(tableAt(home, "out/tables/overview.csv")).toEqual([
    ["file", "vendor", "total", "review_status"],
    ["march/formula.txt", "'=SUM(A1)", "-18.50", "accepted"],
    ["smudged.txt", "Bolt", "", "review"],
    ["torn.pdf", "", "", "failed"],
    ["whole.txt", "Acme", "12.50", "accepted"],
  ]);
  expect(jsonAt(home, "out/documents/whole.txt.json")).toMatchObject({
    fields: { total: { value: "12.50", normalized_value: 12.5, source: { page: 1, quote: "12.50" } } },
    provenance: {
      sha256: expect.stringMatching(/^\w{64}$/),
      engine: "layout",
      model: null,
      prompts: { extract: { version: 1 } },
    },
  });
  expect(jsonAt(home, "out/schema.json").required).toEqual(["vendor", "total"]);
});

test("a mixed batch is sorted into its datasets, and what fits none gets an inferred schema", async () => {
  const home = scratch({ "pawl.yaml": "", "inbox/badge.txt": "VISITOR BADGE\nHost: Front Desk\nFloor: 12\n" });
  const expected = { "badge.txt": null };
  for (const name of ["invoices", "purchase-orders", "bank-statements", "payslips"]) {
    cpSync(join("datasets", name), join(home, "datasets", name), { recursive: true });
    const labels = readFileSync(
      join(
        "datasets",
        name,
        readdirSync(join("datasets", name)).find((file) => /^labels\.(jsonl|csv)$/.test(file)),
      ),
      "utf8",
    );
    for (const line of labels
      .split("\n")
      .filter((one) => /"test"|,test,/.test(one))
      .slice(0, 6)) {
      const [file] = /[\w-]+\.(pdf|txt)/.exec(line);
      cpSync(join("datasets", name, "documents", file), join(home, "inbox", name, file));
      expected[`${name}/${file}`] = name;
    }
  }
  await pawlJson(home, ["extract", "inbox", "--out", "out"]);
  const records = recordsIn(home);
  expect(Object.fromEntries(Object.values(records).map(({ file, dataset }) => [file, dataset]))).toEqual(expected);
  expect(records["badge.txt"].values).toMatchObject({ host: "Front Desk", floor: 12 });
  expect(readdirSync(join(home, "out/tables"))).toEqual(
    expect.arrayContaining(["overview.csv", "invoices.items.csv", "payslips.overview.csv"]),
  );
  expect(Object.keys(jsonAt(home, "out/schema.json").properties)).toEqual(
    expect.arrayContaining(["host", "net_pay", "total"]),
  );
});

test("a dataset with no documents is recognised by its fields", async () => {
  const home = notesWorkspace({ "inbox/badge.txt": "Host: Front Desk\n" });
  await pawlJson(home, ["extract", "inbox", "--out", "out"]);
  expect(Object.values(recordsIn(home)).map(({ dataset }) => dataset)).toEqual([null, "notes", "notes"]);
});

test("without labels it reports twin and dead fields, values that are not printed, and a model's opinion as such", async () => {
  const fields = { code: { type: "id" }, sku: { type: "id" }, fax: { type: "id" }, total: { type: "money" } };
  const home = scratch({
    ...datasetFiles("parts", { fields }),
    ...Object.fromEntries([1, 2, 3].map((n) => [`inbox/${n}.txt`, `Code: A${n}\nTotal: ${n}.50\n`])),
  });
  const { env, requests } = await modelServer(({ purpose, user, schema }) => {
    const [code] = /A\d/.exec(user) ?? [];
    if (purpose === "plan-tables") return fault.refusal();
    return purpose === "judge"
      ? { comment: "Fine.", score: 0.8 }
      : extraction(schema, { code, sku: code, total: 1.5 }, 1);
  });
  const { quality, usage } = await pawlJson(
    home,
    ["extract", "inbox", "--as", "parts", "--out", "out", "--engine", "openai", "--judge"],
    env,
  );
  expect(usage.calls).toBe(requests.length);
  expect(quality).toMatchObject({
    duplicateFields: [{ field: "sku", repeats: "code" }],
    deadFields: ["fax"],
    modelJudgement: { score: expect.closeTo(0.8) },
  });
  expect(quality.notInSource).toEqual([
    { file: "2.txt", field: "total" },
    { file: "3.txt", field: "total" },
  ]);
  expect(quality.csv).toBeLessThan(1);
  expect(jsonAt(home, "out/quality.json")).toMatchObject(quality);
});

test("a second run removes only its own stale files, never reads its output, and queues nothing twice", async () => {
  const home = notesWorkspace({ "inbox/out/documents/mine.md": WHOLE_NOTE });
  const run = () => pawlJson(home, ["extract", "inbox", "--as", "notes", "--out", "inbox/out"]);
  await run();
  rmSync(join(home, "inbox/whole.txt"));
  expect((await run()).documents).toBe(2);
  expect(
    ["whole.txt.json", "mine.md", "smudged.txt.json"].map((name) =>
      existsSync(join(home, "inbox/out/documents", name)),
    ),
  ).toEqual([false, true, true]);
  expect(await waiting(home)).toHaveLength(1);
});

test("the same document with the same settings is not processed twice, even without the cache", async () => {
  const home = notesWorkspace({ "pawl.yaml": "engine: openai\n" });
  const { env, requests } = await modelServer(({ purpose, schema }) =>
    purpose === "extract" ? extraction(schema, { vendor: "Acme", total: 12.5 }) : fault.refusal(),
  );
  const extractions = () => requests.filter(({ purpose }) => purpose === "extract").length;
  await extractNotes(home, env);
  rmSync(join(home, ".pawl/cache"), { recursive: true });
  await extractNotes(home, env);
  expect(extractions()).toBe(2);
  // The one that waits for a person is left alone.
  await extractNotes(home, env, ["--no-cache"]);
  expect(extractions()).toBe(3);
});

test.each([
  [
    "its engine",
    { engines: ["layout"] },
    ["extract", "inbox", "--as", "notes", "--out", "out", "--engine", "openai"],
    {},
    "allow.engines",
  ],
  [
    "its server",
    { servers: ["models.example.com"] },
    ["extract", "inbox", "--as", "notes", "--out", "out", "--engine", "openai"],
    {},
    "allow.servers",
  ],
  [
    "a document that might be its own",
    { servers: [] },
    ["extract", "inbox", "--out", "out", "--engine", "openai"],
    {},
    "name the dataset with --as",
  ],
  [
    "a judge",
    { engines: ["layout"] },
    ["extract", "inbox", "--as", "notes", "--out", "out", "--judge"],
    {},
    "for --judge",
  ],
  [
    "tracing",
    { servers: [] },
    ["extract", "inbox", "--as", "notes", "--out", "out"],
    { LANGSMITH_TRACING: "true" },
    "for LangSmith tracing",
  ],
  ["reflection", { engines: ["layout"] }, ["improve", "notes"], {}, "for reflection"],
])("a dataset's allow list refuses %s before anything is sent", async (_, allow, args, extra, message) => {
  const labelled = ["train", "train", "train", "dev", "test"].map((split, n) => ({
    file: `${n}.txt`,
    text: `${WHOLE_NOTE}${n}`,
    split,
    values: { total: 12.5 },
  }));
  const home = notesWorkspace({
    "pawl.yaml": "improve: { reflectionModel: thinker }\n",
    ...datasetFiles("open", { fields: NOTE_FIELDS }),
    ...datasetFiles("notes", { fields: NOTE_FIELDS, allow }, labelled),
  });
  const { env, requests } = await modelServer(fault.refusal);
  const { code, stderr } = await pawl(home, args, { ...env, ...extra, LANGSMITH_ENDPOINT: env.OPENAI_BASE_URL });
  expect([code, stderr, requests]).toEqual([2, expect.stringContaining(message), []]);
});

test.each([
  [["extract", "nowhere", "--out", "out"], "nowhere: there is no such file"],
  [["extract", "inbox", "--as", "note", "--out", "out"], 'Did you mean "notes"?'],
  [["extract", "inbox", "--out", "datasets/notes"], "is a dataset"],
  [["extract", "inbox", "--out", "out", "--engine", "openai"], "OPENAI_API_KEY is not set"],
  [["extract", "inbox"], "--out"],
])("%j cannot run", async (args, message) => {
  expect(await pawl(notesWorkspace(), args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

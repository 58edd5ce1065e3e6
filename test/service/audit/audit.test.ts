import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { sha256 } from "../../../pipeline/base/hash.ts";
import { monitorOf } from "../../../service/audit/monitors.ts";
import { jsonLines, pawl, pawlJson } from "../../support/cli.ts";
import { onBothDatabases } from "../../support/databases.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { extraction, fault, modelServer } from "../../support/model-server.ts";
import { extractNotes, NOTE_FIELDS, notesWorkspace, recordsIn, SMUDGED_NOTE, waiting } from "../../support/notes.ts";
import { writeFiles } from "../../support/scratch.ts";

const auditOf = async (home, id, env) => JSON.parse((await pawl(home, ["audit", id], env)).stdout);

function filesHolding(folder, text) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile() && readFileSync(path).includes(text));
}

onBothDatabases("audit", (envFor) => {
  test("the log has the text, the versions, each node's input and output, and who decided", async () => {
    const [home, env] = [notesWorkspace(), await envFor()];
    const { id } = (await extractNotes(home, env))["smudged.txt"];
    await pawl(home, ["review", "resolve", id, "--set", "total=3", "--by", "reviewer-a"], env);
    const log = await auditOf(home, "inbox/smudged.txt", env);
    expect(log).toMatchObject({
      sha256: sha256(SMUDGED_NOTE),
      erased: false,
      text: expect.stringContaining("Total: illegible"),
    });
    expect(log.events).toMatchObject([
      {
        event: "processed",
        id,
        file: "smudged.txt",
        engine: "layout",
        model: null,
        status: "review",
        prompts: { extract: { version: 1 } },
        rules: expect.any(String),
      },
      { event: "decided", by: "reviewer-a", action: "correct", values: { total: 3 } },
      { event: "resumed", status: "accepted" },
    ]);
    const [, extract, validate] = log.events[0].steps;
    expect(validate).toMatchObject({
      node: "validate",
      input: { answers: extract.output.answers },
      output: { status: "review" },
      milliseconds: expect.any(Number),
    });
    expect(log.setups[id].prompts.extract.text).toContain("instructions:");
  });

  test("erasing leaves no trace of a document but the fact, and no other document is touched", async () => {
    const secret = "Vendor: Quillfeather\nTotal: smudged\n";
    const labelled = [{ file: "known.txt", text: secret, split: "train", values: { vendor: "Quillfeather" } }];
    const home = notesWorkspace({
      "inbox/quillfeather.txt": secret,
      ...datasetFiles("notes", { fields: NOTE_FIELDS }, labelled),
    });
    const env = await envFor();
    const { id } = (await extractNotes(home, env))["quillfeather.txt"];
    await pawlJson(home, ["eval", "notes"], env);
    await pawlJson(home, ["replay", id], env);
    const tables = [
      "documents",
      "snapshots",
      "extractions",
      "batches",
      "batch_entries",
      "reviews",
      "audit_log",
      "audit_content",
    ];
    const stored = () =>
      withStorage(openWorkspace(home, env), async (storage) => {
        const rows = await Promise.all(
          tables.map(async (table) => (await storage.store()).selectFrom(table).selectAll().execute()),
        );
        for await (const { checkpoint } of (await storage.checkpointer()).list({}))
          rows.push([{ checkpoint: JSON.stringify(checkpoint) }]);
        return rows.flat().flatMap(Object.values).join();
      });
    expect(await stored()).toContain("Quillfeather");

    const { stdout } = await pawl(home, ["erase", id, "--by", "officer"], env);
    expect(stdout).toMatch(/out has its record[\s\S]*known.txt is a copy/);
    expect(await stored()).not.toMatch(/quillfeather/i);
    expect([
      ...filesHolding(join(home, ".pawl"), "Quillfeather"),
      ...filesHolding(join(home, ".pawl"), "quillfeather"),
    ]).toEqual([]);
    expect(await auditOf(home, id, env)).toMatchObject({
      erased: true,
      text: null,
      events: [{ event: "processed" }, { event: "replayed" }, { event: "erased", by: "officer" }],
    });
    expect((await waiting(home, env)).map(({ file }) => file)).toEqual(["smudged.txt"]);
    expect((await pawl(home, ["replay", id], env)).stderr).toContain("erased");
  });

  test("status reports each kind of document, and exits 1 over a threshold", async () => {
    const [home, env] = [notesWorkspace(), await envFor()];
    await extractNotes(home, env);
    expect((await pawl(home, ["status"], env)).code).toBe(0);
    writeFiles(home, { "inbox/empty.txt": "" });
    await extractNotes(home, env);
    const { code, stdout } = await pawl(home, ["status", "--json"], env);
    expect([code, ...jsonLines(stdout)]).toMatchObject([
      1,
      {
        dataset: "notes",
        documents: 3,
        failures: [{ node: "read", kind: "empty", documents: 1 }],
        reviewRate: 1 / 3,
        emptyRates: { vendor: 0, total: 0.5 },
        alerts: [expect.stringContaining("33% of documents failed")],
      },
    ]);
  });
});

describe("replay", () => {
  const BETTER = "format: 1\nversion: 2\nfields:\n  total:\n    cues: [after the label OWED (weight 6)]\n";

  test("it shows what today's prompts do differently, or that the original ones do the same", async () => {
    const home = notesWorkspace({ "inbox/owed.txt": "Vendor: Bolt\nOwed: 4.00\n" });
    const { id } = (await extractNotes(home))["owed.txt"];
    writeFiles(home, { "prompts/notes/extract.yaml": BETTER });
    expect(await pawlJson(home, ["replay", id, "--from", "extract"])).toMatchObject({
      before: { status: "review" },
      after: { status: "accepted" },
      differences: [{ field: "total", before: null, after: 4 }],
    });
    expect(await pawlJson(home, ["replay", id, "--original"])).toMatchObject({
      after: { status: "review" },
      differences: [],
    });
    expect((await auditOf(home, id)).events.at(-2).steps.map(({ node }) => node)).toEqual([
      "extract",
      "validate",
      "generate_csv",
    ]);
    expect(recordsIn(home)["owed.txt"].status).toBe("review");
  });

  test("from validate it applies today's rules to the stored answers, and asks no model", async () => {
    const home = notesWorkspace({ "pawl.yaml": "engine: openai\n" });
    const { env, requests } = await modelServer(({ purpose, schema }) =>
      purpose === "extract" ? extraction(schema, { vendor: "Acme", total: 12.5 }) : fault.refusal(),
    );
    const { id } = (await extractNotes(home, env))["whole.txt"];
    writeFiles(home, datasetFiles("notes", { fields: NOTE_FIELDS, rules: [{ field: "total", max: 10 }] }));
    const { after } = await pawlJson(home, ["replay", id, "--from", "validate", "--no-cache"], env);
    expect([after.problems, requests.filter(({ purpose }) => purpose === "extract").length]).toEqual([
      ["total is above 10"],
      2,
    ]);
  });

  test.each(["read", "classify", "infer_schema", "extract", "validate", "generate_csv"])(
    "a document with an inferred schema replays from %s",
    async (node) => {
      const home = notesWorkspace({ "inbox/badge.txt": "Host: Front Desk\nFloor: 12\n" });
      await pawlJson(home, ["extract", "inbox", "--out", "out"]);
      expect(await pawlJson(home, ["replay", recordsIn(home)["badge.txt"].id, "--from", node])).toMatchObject({
        after: { dataset: null, status: "accepted" },
        differences: [],
      });
    },
  );
});

describe("monitors", () => {
  const event = (change) => ({
    status: "accepted",
    failure: null,
    reading: null,
    milliseconds: 100,
    filled: { total: true },
    ...change,
  });
  const events = (count, change, usual = 100 - count) => [
    ...Array(count).fill(event(change)),
    ...Array(usual).fill(event()),
  ];

  test("drift is a move beyond chance, and an alert only past its threshold", () => {
    const [empty, thresholds] = [{ filled: { total: false } }, { failureRate: 0.05 }];
    expect(monitorOf("notes", events(8, empty), events(5, empty), thresholds).drift).toEqual([]);
    expect(monitorOf("notes", events(40, empty), events(5, empty), thresholds)).toMatchObject({
      drift: [{ measure: "empty rate of total", before: 0.05, after: 0.4 }],
      alerts: [],
    });
    expect(monitorOf("notes", events(40, empty), events(5, empty), { ...thresholds, drift: 0.2 }).alerts).toHaveLength(
      1,
    );
  });

  test("p95 latency and OCR failures", () => {
    const slowScans = events(6, { milliseconds: 9000, reading: { ocrPages: 1, quality: 0.3 } });
    expect(monitorOf(null, slowScans, [], { failureRate: 0.05, p95Seconds: 5 })).toMatchObject({
      p95Seconds: 9,
      ocrFailures: 6,
      alerts: [expect.stringContaining("p95")],
    });
  });
});

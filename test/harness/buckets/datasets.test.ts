import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles } from "../../../harness/files/files.ts";
import { pawl, pawlJson, readJsonLines } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { extractNotes, notesWorkspace, WHOLE_NOTE, waiting } from "../../support/notes.ts";
import { s3Error, s3Server, withS3 } from "../../support/s3-server.ts";
import { scratch } from "../../support/scratch.ts";

const inBucket = (documents) => Object.fromEntries(documents.map(({ file, text }) => [`papers/docs/${file}`, text]));
const LABEL = `${JSON.stringify({ file: "a.txt", values: { vendor: "Acme", total: 12.5 } })}\n`;

async function notesInBucket(labels = "s3://papers/truth.jsonl", files = { "papers/truth.jsonl": LABEL }) {
  const s3 = await s3Server({ "papers/docs/a.txt": WHOLE_NOTE, ...files });
  const home = notesWorkspace({}, { documents: "s3://papers/docs/", labels });
  const resolve = async () => {
    const { id } = (await extractNotes(home, s3.env))["smudged.txt"];
    return pawl(home, ["review", "resolve", id, "--set", "total=7.20", "--by", "reviewer-a"], s3.env);
  };
  return { s3, home, resolve };
}

withS3("a dataset in a bucket", () => {
  test("only labelled documents are fetched, once, and the loop runs on them", async () => {
    const documents = slips();
    const s3 = await s3Server({ ...inBucket(documents.slice(1)), "papers/docs/unlabelled.txt": "x" });
    const files = Object.entries(
      datasetFiles("slips", { fields: SLIP_FIELDS, documents: "s3://papers/docs" }, documents),
    );
    const home = scratch({ "pawl.yaml": "", ...Object.fromEntries(files.filter(([path]) => !path.endsWith(".txt"))) });
    const { code, stdout, stderr } = await pawl(home, ["eval", "--json"], s3.env);
    expect([code, JSON.parse(stdout).failed]).toEqual([1, 1]);
    expect(stderr).toContain("slip-0.txt: it is not in s3://papers/docs");
    expect(s3.transfers()).toHaveLength(19);
    expect((await pawlJson(home, ["improve"], s3.env)).verdict).toBe("improved");
    expect((await pawlJson(home, ["check"], s3.env)).errors).toEqual([
      expect.stringContaining("is not in s3://papers/docs"),
    ]);
    expect(s3.transfers()).toEqual([]);
  });

  test("a correction goes to the bucket, with its document, and nothing into git", async () => {
    const { s3, home, resolve } = await notesInBucket();
    expect((await resolve()).stdout).toContain("s3://papers/truth.jsonl");
    const [, { file, values }] = readJsonLines(join(s3.folder, "papers/truth.jsonl"));
    expect([values.total, readFileSync(join(s3.folder, "papers/docs", file), "utf8")]).toEqual([
      7.2,
      expect.stringContaining("Bolt"),
    ]);
    expect(listFiles(join(home, "datasets"))).toEqual(["notes/dataset.yaml"]);
    expect(await pawlJson(home, ["eval"], s3.env)).toMatchObject({ documents: 2, failed: 0 });
  });

  test("a label that could not be sent goes with the next command", async () => {
    const { s3, home, resolve } = await notesInBucket();
    s3.intercept = (line) => (line === "PUT /papers/truth.jsonl" ? s3Error(403, "AccessDenied") : undefined);
    expect((await resolve()).stderr).toMatch(/The label is kept here.*s3:PutObject/);
    s3.intercept = () => undefined;
    await pawlJson(home, ["check"], s3.env);
    expect(readJsonLines(join(s3.folder, "papers/truth.jsonl"))).toHaveLength(2);
  });

  test.each(["PUT /papers/docs/", "GET /papers"])(
    "a label that %s refused joins its dataset later",
    async (refused) => {
      const { s3, home } = await notesInBucket();
      await extractNotes(home, s3.env);
      const [{ id }] = await waiting(home);
      s3.intercept = (line) => (line.startsWith(refused) ? s3Error(403, "AccessDenied") : undefined);
      const resolved = await pawl(home, ["review", "resolve", id, "--set", "total=7.20", "--by", "reviewer-a"], s3.env);
      for (const { stderr } of [resolved, await pawl(home, ["review", "list"], s3.env)])
        expect(stderr).toContain("The decision is stored, but it has not joined its dataset");
      s3.intercept = () => undefined;
      expect((await pawl(home, ["review", "list"], s3.env)).stderr).not.toContain("warning");
      expect(readJsonLines(join(s3.folder, "papers/truth.jsonl")).map(({ values }) => values.total)).toEqual([
        12.5, 7.2,
      ]);
      expect(await pawlJson(home, ["eval"], s3.env)).toMatchObject({ documents: 2, failed: 0 });
    },
  );

  test.each([
    ["truth.csv", true, "s3://papers/truth.csv is not there, but s3://papers/truth.jsonl is."],
    ["thruth.json", true, "s3://papers/thruth.json is not there."],
    ["thruth.jsonl", false, "s3://papers/thruth.jsonl has no labels."],
  ])("labels that are said to be in %s are missed", async (name, fails, message) => {
    const { s3, home } = await notesInBucket(`s3://papers/${name}`);
    const { code, stdout, stderr } = await pawl(home, ["check"], s3.env);
    expect([code > 0, stdout + stderr]).toEqual([fails, expect.stringContaining(message)]);
  });

  test("each erasure names its own document's copy in the bucket", async () => {
    const texts = { "a.txt": WHOLE_NOTE, "b.txt": "Vendor: Cog\nTotal: 3.00\n" };
    const { s3, home } = await notesInBucket(undefined, {
      "papers/truth.jsonl": LABEL + LABEL.replace("a.txt", "b.txt"),
      "papers/docs/b.txt": texts["b.txt"],
    });
    await pawlJson(home, ["eval"], s3.env);
    for (const name of Object.keys(texts)) {
      const { stdout } = await pawl(home, ["erase", join(scratch(texts), name), "--by", "reviewer-a"]);
      expect(stdout).toContain(`s3://papers/docs/${name} is a copy`);
    }
  });

  test("labels that have changed on both sides overwrite neither", async () => {
    const { s3, home, resolve } = await notesInBucket();
    s3.intercept = (line) => (line === "PUT /papers/truth.jsonl" ? s3Error(412, "PreconditionFailed") : undefined);
    await resolve();
    s3.intercept = () => undefined;
    appendFileSync(join(s3.folder, "papers/truth.jsonl"), LABEL.replace("a.txt", "theirs.txt"));
    const { code, stderr } = await pawl(home, ["eval"], s3.env);
    const [, copy] = /neither was overwritten. Add what is new in (\S+)/.exec(stderr);
    expect([code, readJsonLines(join(home, copy))[1].values.total]).toEqual([2, 7.2]);
    expect(readJsonLines(join(s3.folder, "papers/truth.jsonl"))[1].file).toBe("theirs.txt");
  });

  test("CSV labels under a prefix are read, and a fault names the bucket's file", async () => {
    const { s3, home } = await notesInBucket("s3://papers/meta", {
      "papers/meta/labels.csv": "file,total\na.txt,lots\n",
    });
    expect((await pawlJson(home, ["check"], s3.env)).errors).toEqual([
      expect.stringMatching(/^s3:\/\/papers\/meta\/labels.csv:2: total/),
    ]);
  });

  test("a new dataset leaves its documents where they are", async () => {
    const [s3, home] = [await s3Server({ "papers/docs/a.txt": WHOLE_NOTE }), scratch({ "pawl.yaml": "" })];
    await pawl(
      home,
      ["dataset", "new", "notes", "--from", "s3://papers/docs", "--fields", "vendor,total:money"],
      s3.env,
    );
    const [{ id }] = await waiting(home);
    await pawlJson(home, ["review", "resolve", id, "--by", "reviewer-a"], s3.env);
    expect(listFiles(join(home, "datasets"))).toEqual(["notes/dataset.yaml", "notes/labels.jsonl"]);
    expect(listFiles(s3.folder)).toEqual(["papers/docs/a.txt"]);
    expect((await pawlJson(home, ["eval"], s3.env)).scores.extraction).toBe(1);
    expect((await pawlJson(home, ["ask", "What is the total?", "--in", "notes"], s3.env)).answer).toContain("12.50");
  });
});

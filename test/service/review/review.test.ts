import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { applyAssignments, checkedCorrection } from "../../../service/review/corrections.ts";
import { pawl, pawlJson, readJsonLines, startPawl } from "../../support/cli.ts";
import { onBothDatabases } from "../../support/databases.ts";
import { rowsOfFields } from "../../support/documents.ts";
import { extractNotes, notesWorkspace, recordsIn, SMUDGED_NOTE, waiting } from "../../support/notes.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { eventually } from "../../support/server.ts";

const labelsIn = (home, name = "labels.jsonl") => readJsonLines(join(home, "datasets/notes", name));
const resolve = (home, id, args, env) => pawl(home, ["review", "resolve", id, ...args], env);

onBothDatabases("review", (envFor) => {
  test("a correction from another process resumes the graph, updates the output and becomes a train label", async () => {
    const [home, env] = [notesWorkspace(), await envFor()];
    await extractNotes(home, env);
    const [item] = await waiting(home, env);
    expect(item).toMatchObject({ file: "smudged.txt", problems: ["total is required, and has no value"] });
    expect((await pawlJson(home, ["review", "show", item.id.slice(0, 6)], env)).values).toEqual({
      vendor: "Bolt",
      total: null,
    });

    expect((await resolve(home, item.id, ["--set", "total=$7.20", "--by", "reviewer-a"], env)).code).toBe(0);
    expect(recordsIn(home)["smudged.txt"]).toMatchObject({
      status: "accepted",
      problems: [],
      values: { vendor: "Bolt", total: 7.2 },
    });
    expect(readFileSync(join(home, "out/tables/overview.csv"), "utf8")).toContain("smudged.txt,Bolt,7.2,accepted");
    const [label] = labelsIn(home);
    expect(label).toMatchObject({ split: "train", corrected: true, values: { vendor: "Bolt", total: 7.2 } });
    expect(readFileSync(join(home, "datasets/notes/documents", label.file), "utf8")).toBe(SMUDGED_NOTE);
    const { events } = JSON.parse((await pawl(home, ["audit", item.id], env)).stdout);
    expect(events.at(-1).steps.map(({ node }) => node)).toEqual(["review", "generate_csv"]);

    // The decision outlives a second extraction.
    expect((await extractNotes(home, env, ["--no-cache"]))["smudged.txt"].values.total).toBe(7.2);
    expect(await waiting(home, env)).toEqual([]);
  });

  test("of several people who resolve one item at once, exactly one wins", async () => {
    const [home, env] = [notesWorkspace(), await envFor()];
    const { id } = (await extractNotes(home, env))["smudged.txt"];
    const results = await Promise.all(
      [1, 2, 3].map((total) => resolve(home, id, ["--set", `total=${total}`, "--by", `reviewer-${total}`], env)),
    );
    const winner = results.findIndex(({ code }) => code === 0) + 1;
    expect(results.filter(({ stderr }) => stderr.includes(`already resolved by reviewer-${winner}`))).toHaveLength(2);
    expect(labelsIn(home).map(({ values }) => values.total)).toEqual([winner]);
  });

  test.each([false, true])(
    "a decision that was stored before its process died is carried out once (label written: %s)",
    async (labelWritten) => {
      const [home, env] = [notesWorkspace(), await envFor()];
      const { id } = (await extractNotes(home, env))["smudged.txt"];
      if (labelWritten) await resolve(home, id, ["--set", "total=7.2", "--by", "reviewer-a"], env);
      const decision = JSON.stringify({ action: "correct", by: "reviewer-a", values: { vendor: "Bolt", total: 7.2 } });
      await withStorage(openWorkspace(home, env), async (storage) =>
        (await storage.store()).updateTable("reviews").set({ state: "decided", decision }).execute(),
      );
      expect(await waiting(home, env)).toEqual([]);
      expect([recordsIn(home)["smudged.txt"].values.total, labelsIn(home).length]).toEqual([7.2, 1]);
    },
  );
});

test("corrections to different items at once all reach the labels", async () => {
  const home = notesWorkspace(
    Object.fromEntries([1, 2, 3].map((n) => [`inbox/${n}.txt`, `${SMUDGED_NOTE}${"x".repeat(n)}`])),
  );
  await extractNotes(home);
  await Promise.all(
    (await waiting(home)).map(({ id }, index) => resolve(home, id, ["--set", `total=${index}`, "--by", "reviewer-a"])),
  );
  expect(
    labelsIn(home)
      .map(({ values }) => values.total)
      .sort(),
  ).toEqual([0, 1, 2, 3]);
  expect(Object.values(recordsIn(home)).map(({ status }) => status)).toEqual(Array(5).fill("accepted"));
});

test("a batch that is killed midway finishes on the next run, with each document queued and audited once", async () => {
  const home = notesWorkspace(
    Object.fromEntries(Array.from({ length: 150 }, (_, n) => [`inbox/${n}.txt`, `Vendor: Shop ${n}\n`])),
  );
  const count = (table) =>
    withStorage(
      openWorkspace(home),
      async (storage) =>
        (await (await storage.store()).selectFrom(table).selectAll().execute()).filter((row) => row.event !== "reused")
          .length,
    );
  const { child, done } = startPawl(home, ["extract", "inbox", "--as", "notes", "--out", "out"]);
  await eventually(async () => expect(await count("reviews")).toBeGreaterThan(0));
  child.kill("SIGKILL");
  await done;
  await extractNotes(home);
  expect([await count("reviews"), await count("audit_log")]).toEqual([151, 152]);
  const items = await waiting(home);
  for (const { id } of [items[0], items.at(-1)])
    expect((await resolve(home, id, ["--set", "total=1", "--by", "reviewer-a"])).code).toBe(0);
});

test("a rejected document keeps no values and gives no label", async () => {
  const home = notesWorkspace();
  await resolve(home, (await extractNotes(home))["smudged.txt"].id, ["--reject", "--by", "reviewer-a"]);
  expect(recordsIn(home)["smudged.txt"]).toMatchObject({
    status: "failed",
    problems: ["Rejected by reviewer-a"],
    values: { vendor: null },
  });
  expect(existsSync(join(home, "datasets/notes/labels.jsonl"))).toBe(false);
});

test("a setting keeps corrections out of the dataset, and CSV labels are never rewritten", async () => {
  const off = notesWorkspace({ "pawl.yaml": "review: { addLabels: false }\n" });
  await resolve(off, (await extractNotes(off))["smudged.txt"].id, ["--by", "reviewer-a"]);
  expect([recordsIn(off)["smudged.txt"].status, existsSync(join(off, "datasets/notes/labels.jsonl"))]).toEqual([
    "accepted",
    false,
  ]);

  const csv = "file;split;total\r\nold.txt;test;1,50\r\n";
  const home = notesWorkspace({ "datasets/notes/labels.csv": csv, "datasets/notes/documents/old.txt": SMUDGED_NOTE });
  await resolve(home, (await extractNotes(home))["smudged.txt"].id, ["--set", "total=7.20", "--by", "reviewer-a"]);
  expect(readFileSync(join(home, "datasets/notes/labels.csv"), "utf8")).toBe(csv);
  expect(labelsIn(home, "labels.corrected.jsonl")).toMatchObject([{ file: "old.txt", disputes: true }]);
  expect((await pawlJson(home, ["check", "notes"])).splits).toMatchObject({
    train: { documents: 0 },
    test: { documents: 1 },
  });
});

test("dataset new infers fields and queues drafts, which count only once they are resolved", async () => {
  const home = scratch({
    "pawl.yaml": "",
    ...Object.fromEntries([1, 2, 3].map((n) => [`scans/${n}.txt`, `Ticket no: T-${n}\nFare paid: ${n}.50\n`])),
  });
  const create = () => pawl(home, ["dataset", "new", "tickets", "--from", "scans"]);
  expect((await create()).code).toBe(0);
  expect((await waiting(home)).map(({ kind }) => kind)).toEqual(["draft", "draft", "draft"]);
  expect((await pawl(home, ["eval", "tickets"])).stderr).toContain("has no labels");
  expect(await pawl(home, ["status", "--json"])).toMatchObject({ code: 0, stdout: "" });

  writeFiles(home, {
    "datasets/tickets/dataset.yaml": readFileSync(join(home, "datasets/tickets/dataset.yaml"), "utf8").replace(
      / {2}ticket_no:\n.*\n.*\n/,
      "",
    ),
  });
  await create();
  const drafts = await waiting(home);
  expect(drafts).toHaveLength(3);
  await resolve(home, drafts.find(({ file }) => file === "2.txt").id, ["--by", "reviewer-a"]);
  expect(readJsonLines(join(home, "datasets/tickets/labels.jsonl"))).toEqual([
    { file: "2.txt", group: expect.stringMatching(/^layout-/), values: { fare_paid: 2.5 } },
  ]);
  expect(await pawlJson(home, ["eval", "tickets"])).toMatchObject({ documents: 1, scores: { extraction: 1 } });
});

describe("corrections", () => {
  const fields = {
    total: { type: "money", required: true },
    note: { type: "text" },
    rows: rowsOfFields({ name: { type: "text" }, amount: { type: "money" } }),
  };
  const target = { dataset: "bills", locale: "de-DE", fields, rules: [{ equation: "sum(rows.amount) = total" }] };
  const before = {
    total: 9,
    note: null,
    rows: [
      { name: "a", amount: 1.234 },
      { name: "b", amount: 2 },
    ],
  };
  const correct = (assignments, force = false) =>
    checkedCorrection(target, before, applyAssignments(fields, before, assignments), force);

  test("values are typed in the dataset's locale, and row numbers are those that were shown", () => {
    expect(correct(["rows[1]=", "rows[2].amount=1.200,50", 'rows[3]={"name":"c","amount":1}', "total=1201,5"])).toEqual(
      {
        total: 1201.5,
        note: null,
        rows: [
          { name: "b", amount: 1200.5 },
          { name: "c", amount: 1 },
        ],
      },
    );
  });

  test("a rule that was broken before, and is no part of the correction, does not stop it", () => {
    expect(correct(["note=a=b"])).toEqual({ ...before, note: "a=b" });
  });

  test.each([
    [["totl=1"], 'Did you mean "total"?'],
    [["total=soon"], "total cannot be read as money"],
    [["total"], "FIELD=VALUE"],
    [["rows[4].name=x"], "3 adds one"],
    [["rows.name=x"], "needs a row's number"],
    [["total="], "total is required"],
    [["total=8"], "--force"],
  ])("%j is refused", (assignments, message) => {
    expect(() => correct(assignments)).toThrow(message);
  });

  test("a document that breaks its own rule can be recorded as it is", () => {
    expect(correct(["total=8"], true).total).toBe(8);
  });
});

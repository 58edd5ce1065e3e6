import { spawnSync } from "node:child_process";
import { cpSync, existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawlJson, readJsonLines } from "../../support/cli.ts";
import { extractNotes, notesWorkspace, recordsIn } from "../../support/notes.ts";
import { scratch } from "../../support/scratch.ts";

test("a copied workspace writes labels and records into its own folders", async () => {
  const [original, copy] = [notesWorkspace(), scratch({})];
  const { id } = (await extractNotes(original))["smudged.txt"];
  cpSync(original, copy, { recursive: true });
  await pawlJson(copy, ["review", "resolve", id, "--set", "total=7.20", "--by", "reviewer-a"]);
  expect(readJsonLines(join(copy, "datasets/notes/labels.jsonl"))).toHaveLength(1);
  expect(existsSync(join(original, "datasets/notes/labels.jsonl"))).toBe(false);
  expect([copy, original].map((home) => recordsIn(home)["smudged.txt"].values.total)).toEqual([7.2, null]);
});

test("a moved workspace does too", async () => {
  const [original, moved] = [notesWorkspace(), scratch({})];
  const { id } = (await extractNotes(original))["smudged.txt"];
  renameSync(original, moved);
  await pawlJson(moved, ["review", "resolve", id, "--set", "total=7.20", "--by", "reviewer-a"]);
  expect(recordsIn(moved)["smudged.txt"].values.total).toBe(7.2);
  expect(existsSync(join(moved, "datasets/notes/labels.jsonl"))).toBe(true);
});

test("output that was sent into another workspace on purpose follows reviews there", async () => {
  const [home, other] = [notesWorkspace({ "out/records.jsonl": "" }), scratch({ ".pawl/.gitignore": "*" })];
  await pawlJson(home, ["extract", "inbox", "--as", "notes", "--out", join(other, "out")]);
  const { id } = recordsIn(other)["smudged.txt"];
  await pawlJson(home, ["review", "resolve", id, "--set", "total=7.20", "--by", "reviewer-a"]);
  expect([recordsIn(other)["smudged.txt"].values.total, recordsIn(home)]).toEqual([7.2, {}]);
});

// A limit on a file's size stands for a full disk, which would take a mount.
test.skipIf(process.platform === "win32").each([20, 300])(
  "with room for %d kB a file, the disk is blamed, and nothing is lost",
  async (kilobytes) => {
    const notes = Array.from({ length: 12 }, (_, index) => [`inbox/${index}.txt`, `Letter ${index}\n`]);
    const home = notesWorkspace(Object.fromEntries(notes));
    const command = [process.execPath, process.env.TEST_PAWL, "extract", "inbox", "--as", "notes", "--out", "out"];
    const script = `trap "" XFSZ; ulimit -f ${kilobytes}; exec "$@"`;
    const { status, stderr } = spawnSync("bash", ["-c", script, "-", ...command], { cwd: home, encoding: "utf8" });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: .*The disk is full.*\n$/)]);
    expect(Object.keys(await extractNotes(home))).toHaveLength(14);
  },
);

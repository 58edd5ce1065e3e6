import { join } from "node:path";
import { jsonLines, pawl, readJsonLines } from "./cli.ts";
import { datasetFiles } from "./datasets.ts";
import { scratch } from "./scratch.ts";

export const NOTE_FIELDS = { vendor: { type: "text", required: true }, total: { type: "money", required: true } };
export const WHOLE_NOTE = "Vendor: Acme\nTotal: 12.50\n";
export const SMUDGED_NOTE = "Vendor: Bolt\nTotal: illegible\n";

/** A workspace with the dataset `notes`, and an inbox in which one note passes and one needs a person. */
export function notesWorkspace(files = {}, definition = {}) {
  return scratch({
    "pawl.yaml": "format: 1\n",
    ...datasetFiles("notes", { fields: NOTE_FIELDS, ...definition }),
    "inbox/whole.txt": WHOLE_NOTE,
    "inbox/smudged.txt": SMUDGED_NOTE,
    ...files,
  });
}

export function recordsIn(home, out = "out") {
  return Object.fromEntries(readJsonLines(join(home, out, "records.jsonl")).map((record) => [record.file, record]));
}

export async function extractNotes(home, env = {}, args = []) {
  const done = await pawl(home, ["extract", "inbox", "--as", "notes", "--out", "out", ...args], env);
  if (done.code === 2) throw new Error(done.stderr);
  return recordsIn(home);
}

export async function waiting(home, env = {}) {
  return jsonLines((await pawl(home, ["review", "list", "--json"], env)).stdout);
}

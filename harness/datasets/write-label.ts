import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { parseJson } from "../../pipeline/base/exact-json.ts";
import { spellingOf } from "../../pipeline/records/declared-names.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { jsonLines, readText, shown, writeAtomic } from "../files/files.ts";
import { isJsonArray } from "../files/json-files.ts";
import { CORRECTIONS_FILE, labelFilesIn } from "./label-files.ts";
import type { LabelledDocument } from "./labelled.ts";

function wholeLines(path: string): string {
  const text = existsSync(path) ? readText(path) : "";
  return text && !text.endsWith("\n") ? `${text}\n` : text;
}

/** The file that takes the labels which Pawl adds, and its text so far, in whole lines. */
export function addedLabels(folder: string): { path: string; text: string } {
  const [main = join(folder, "labels.jsonl")] = labelFilesIn(folder);
  const path = main.endsWith(".jsonl") && !isJsonArray(wholeLines(main)) ? main : join(folder, CORRECTIONS_FILE);
  return { path, text: wholeLines(path) };
}

/** Adds a line, unless it is the last that the file has for that document. Gives the file. */
export function appendLabel(folder: string, label: { file: string; [key: string]: unknown }): string {
  const { path, text } = addedLabels(folder);
  const last = text.split("\n").findLast((line) => line.startsWith(`{"file":${JSON.stringify(label.file)},`));
  if (`${last}\n` !== jsonLines([label])) writeAtomic(path, text + jsonLines([label]), { durable: true });
  return path;
}

const objectSchema = z.record(z.string(), z.unknown());

/** Replaces keys, however they were spelled, and keeps the others in their places. */
function merged(object: unknown, changes: Record<string, unknown>): Record<string, unknown> {
  const declared = (key: string) => Object.keys(changes).find((one) => spellingOf(one) === spellingOf(key)) ?? key;
  const entries = Object.entries(objectSchema.catch({}).parse(object)).map(([key, value]) => [declared(key), value]);
  return { ...Object.fromEntries(entries), ...changes };
}

/** Changes some top-level fields of a label, and its group if one is given. Its split stays. Gives the file that was written. */
export function amendLabel(folder: string, { file, where }: LabelledDocument, values: Values, group?: string): string {
  const [, name, number] = /(labels(?:\.corrected)?\.jsonl):(\d+)$/.exec(where) ?? [];
  if (!name) return appendLabel(folder, { file, group, values, amends: true });
  const path = join(folder, name);
  const lines = wholeLines(path).split("\n");
  const line = objectSchema.parse(parseJson((lines[Number(number) - 1] ?? "").replace(/^\ufeff/, "")));
  const [, before] = Object.entries(line).find(([key]) => spellingOf(key) === "values") ?? [];
  // A person's label is no longer one that a later answer to a question may replace.
  const amended = merged(line, { values: merged(before, values), settled: undefined, ...(group && { group }) });
  writeAtomic(path, lines.with(Number(number) - 1, JSON.stringify(amended)).join("\n"), { durable: true });
  return path;
}

/** Once a person has looked at a label again, what disputed it has had its say. The audit log keeps it. */
export function dropDisputes(folder: string, { disputes = [] }: LabelledDocument): void {
  const { path, text } = addedLabels(folder);
  const kept = text
    .split("\n")
    .filter((_, index) => !disputes.some(({ where }) => where === `${shown(path)}:${index + 1}`));
  if (disputes.length) writeAtomic(path, kept.join("\n"), { durable: true });
}

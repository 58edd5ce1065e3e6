import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { Loaded } from "../../pipeline/read/input.ts";
import { listFiles, readText, writeAtomic } from "../files/files.ts";
import { CORRECTIONS_FILE, contentHash } from "./dataset.ts";
/**
 * The name of a document in a dataset's folder, where it is put if it is not there yet. An upload's name is the sender's
 * to choose, so only a tame end of it is kept, behind the content's hash.
 */
export function placeDocument(folder: string, subfolder: string, { sha256, file, bytes }: Loaded): string {
  const documents = join(folder, "documents");
  const tame = basename(file.replaceAll("\\", "/"))
    .replace(/[^\p{L}\p{N}._-]+/gu, "_")
    .slice(-50);
  const name =
    listFiles(documents).find((one) => contentHash(join(documents, one), bytes.length) === sha256) ??
    `${subfolder}/${sha256.slice(0, 12)}-${tame}`;
  if (!existsSync(join(documents, name))) writeAtomic(join(documents, name), bytes, { durable: true });
  return name;
}

/** The file that takes the labels which Pawl adds, and its text so far, in whole lines. */
export function addedLabels(folder: string): { path: string; text: string } {
  const path = join(folder, existsSync(join(folder, "labels.csv")) ? CORRECTIONS_FILE : "labels.jsonl");
  const text = existsSync(path) ? readText(path) : "";
  return { path, text: text && !text.endsWith("\n") ? `${text}\n` : text };
}

import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { CORRECTIONS_FILE, contentHash, loadDataset } from "../../harness/datasets/dataset.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import { jsonLines, listFiles, readText, writeAtomic } from "../../harness/files/files.ts";
import type { ReviewItem } from "../../harness/store/reviews.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { Values } from "../../pipeline/records/record.ts";

/** An upload's name is the sender's to choose, so only a tame end of it is kept, behind the content's hash. */
function storedName({ sha256, file }: ReviewItem): string {
  return `corrected/${sha256.slice(0, 12)}-${basename(file.replaceAll("\\", "/"))
    .replace(/[^\p{L}\p{N}._-]+/gu, "_")
    .slice(-50)}`;
}

/** Adds a reviewed document to its dataset. Doing so twice changes nothing. Gives the labels file, or null if it has no dataset. */
export function addLabel({ root }: Workspace, item: ReviewItem, bytes: Uint8Array, values: Values): string | null {
  const folder = [item.dataset_folder, join(root, "datasets", item.dataset ?? "")].find(
    (place) => place && existsSync(join(place, DEFINITION_FILE)),
  );
  if (!item.dataset || !folder) return null;
  const documents = join(folder, "documents");
  const file =
    listFiles(documents).find((name) => contentHash(join(documents, name), bytes.length) === item.sha256) ??
    storedName(item);
  const path = join(folder, existsSync(join(folder, "labels.csv")) ? CORRECTIONS_FILE : "labels.jsonl");
  const text = existsSync(path) ? readText(path) : "";
  // A draft becomes an ordinary label, and so may fall in any split. A correction was picked for being hard.
  const isFirstLabel =
    item.kind === "draft" &&
    !loadDataset(readDefinition(item.dataset, folder)).documents.some((document) => document.file === file);
  const label = { file, values };
  const line = jsonLines([isFirstLabel ? label : { ...label, split: "train", corrected: true }]);
  if (!existsSync(join(documents, file))) writeAtomic(join(documents, file), bytes, { durable: true });
  const last = text.split("\n").findLast((other) => other.startsWith(`{"file":${JSON.stringify(file)},`));
  const isThere = `${last}\n` === line || (item.kind === "draft" && last === JSON.stringify(label));
  if (!isThere) writeAtomic(path, `${text}${text && !text.endsWith("\n") ? "\n" : ""}${line}`, { durable: true });
  return path;
}

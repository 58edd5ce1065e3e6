import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadDataset } from "../../harness/datasets/dataset.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import { addedLabels, placeDocument } from "../../harness/datasets/write-label.ts";
import { jsonLines, writeAtomic } from "../../harness/files/files.ts";
import type { ReviewItem } from "../../harness/store/reviews.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { Values } from "../../pipeline/records/record.ts";

/** Adds a reviewed document to its dataset. Doing so twice changes nothing. Gives the labels file, or null if it has no dataset. */
export function addLabel({ root }: Workspace, item: ReviewItem, bytes: Uint8Array, values: Values): string | null {
  const folder = [item.dataset_folder, join(root, "datasets", item.dataset ?? "")].find(
    (place) => place && existsSync(join(place, DEFINITION_FILE)),
  );
  if (!item.dataset || !folder) return null;
  const file = placeDocument(folder, "corrected", { ...item, bytes });
  const { path, text } = addedLabels(folder);
  // A draft becomes an ordinary label, and so may fall in any split. A correction was picked for being hard.
  const isFirstLabel =
    item.kind === "draft" &&
    !loadDataset(readDefinition(item.dataset, folder)).documents.some((document) => document.file === file);
  const label = { file, values };
  const line = jsonLines([isFirstLabel ? label : { ...label, split: "train", corrected: true }]);
  const last = text.split("\n").findLast((other) => other.startsWith(`{"file":${JSON.stringify(file)},`));
  const isThere = `${last}\n` === line || (item.kind === "draft" && last === JSON.stringify(label));
  if (!isThere) writeAtomic(path, text + line, { durable: true });
  return path;
}

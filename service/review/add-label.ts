import { existsSync } from "node:fs";
import { join } from "node:path";
import { contentHash } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import { placeDocument } from "../../harness/datasets/document-files.ts";
import { differingFields } from "../../harness/datasets/label-doubts.ts";
import { inBucketTerms, labelsFolder } from "../../harness/datasets/label-mirror.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { changeLabels } from "../../harness/datasets/open-dataset.ts";
import { amendLabel, appendLabel } from "../../harness/datasets/write-label.ts";
import { shown } from "../../harness/files/files.ts";
import type { ReviewItem } from "../../harness/store/reviews.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { ownPath } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import type { Decision } from "../../pipeline/graph/result.ts";
import { foldText } from "../../pipeline/values/characters.ts";
/** The dataset that an item's label goes to, if it still exists. */
export function definitionOf(workspace: Workspace, { dataset, dataset_folder }: ReviewItem): Definition | null {
  const folder = [
    dataset_folder && ownPath(workspace, dataset_folder),
    join(workspace.root, "datasets", dataset ?? ""),
  ].find((place) => place && existsSync(join(place, DEFINITION_FILE)));
  return dataset && folder ? readDefinition(workspace, dataset, folder) : null;
}

/** The label of the document with this content, under whatever name. */
export function labelOfContent(dataset: Dataset | null, sha256: string, size: number): LabelledDocument | undefined {
  return dataset?.documents.find(({ path }) => contentHash(path, size) === sha256);
}

interface Added {
  /** The labels file that was written. */
  labels: string | null;
  warning?: string;
}

function addNew(dataset: Dataset, file: string, item: ReviewItem, { values, group }: Decision): Added {
  const isHeldOut = dataset.documents.some((one) => one.group === foldText(group ?? "") && one.split !== "train");
  // A correction was picked for being hard, so it belongs in train, unless its group would then be on both sides.
  const rest = item.kind === "draft" || isHeldOut ? {} : { split: "train", corrected: true };
  return { labels: appendLabel(labelsFolder(dataset), { file, group, values, ...rest }) };
}

/** A draft showed the label as it is, so what differs was meant. Any other review knew nothing of the label. */
function addToLabel(
  dataset: Dataset,
  labelled: LabelledDocument,
  item: ReviewItem,
  { values, group }: Decision,
): Added {
  const { file, label, groupName, corrected, split } = labelled;
  const differing = differingFields(dataset, label.values, values);
  const missing = Object.keys(values).filter((name) => !Object.hasOwn(label.values, name));
  const isOwn = item.kind === "draft" || corrected;
  const taken = isOwn ? [...differing, ...missing] : split === "train" && !differing.length ? missing : [];
  const regrouped = isOwn && group !== groupName ? group : undefined;
  if (taken.length || regrouped)
    return {
      labels: amendLabel(
        labelsFolder(dataset),
        labelled,
        Object.fromEntries(taken.map((name) => [name, values[name] ?? null])),
        regrouped,
      ),
    };
  if (!differing.length) return { labels: null };
  return {
    labels: appendLabel(labelsFolder(dataset), { file, values, disputes: true }),
    warning: `This document is labelled already, as ${file}, and the two differ in ${differing.join(", ")}. Both are kept, and the label counts. Compare them under Labels in the dashboard.`,
  };
}

/** Adds a reviewed document to its dataset. Doing so twice changes nothing, and no label is lost or leaves its split. */
export async function addLabel(
  workspace: Workspace,
  item: ReviewItem,
  bytes: Uint8Array,
  decision: Decision,
): Promise<Added> {
  const definition = definitionOf(workspace, item);
  if (!definition) return { labels: null };
  const written: Added[] = [];
  const write = async (dataset: Dataset) => {
    const labelled = labelOfContent(dataset, item.sha256, bytes.length);
    if (labelled) return addToLabel(dataset, labelled, item, decision);
    return addNew(dataset, await placeDocument(workspace, dataset, "corrected", { ...item, bytes }), item, decision);
  };
  await changeLabels(workspace, definition, async (dataset) => written.push(await write(dataset))).catch((error) => {
    if (!written.length || !(error instanceof SetupError)) throw error;
    written.push({ labels: null, warning: `The label is kept here, and goes with the next command: ${error.message}` });
  });
  const { labels = null, warning } = written.at(-1) ?? {};
  return { warning, labels: labels && definition.mirrors.labels ? inBucketTerms(definition, shown(labels)) : labels };
}

import { contentHash, targetOf } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import { labelsFolder, syncLabels } from "../../harness/datasets/label-mirror.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import { amendLabel, dropDisputes } from "../../harness/datasets/write-label.ts";
import { appendAudit } from "../../harness/store/audit.ts";
import { NotFoundError } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import { exclusively } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { checkedCorrection } from "./corrections.ts";
import { AlreadyResolvedError } from "./resolve.ts";
export interface Mending {
  by: string;
  file: string;
  /** The label's identity when it was opened. */
  version: string;
  /** Top-level fields to replace. */
  values: Values;
  group?: string;
  force?: boolean;
}

export function findLabel({ documents, name }: Dataset, file: string): LabelledDocument {
  const labelled = documents.find((one) => one.file === file && !one.question);
  if (!labelled) throw new NotFoundError(`${name} has no label for that file.`);
  return labelled;
}

/** Saves a person's changes to a label. Saving it unchanged says that it is right, which ends any dispute. */
export function mendLabel(
  workspace: Workspace,
  store: Store,
  definition: Definition,
  { by, file, version, values, group, force = false }: Mending,
): Promise<void> {
  return exclusively(store, "files", async (transaction) => {
    const labelled = findLabel(await openDataset(workspace, definition), file);
    if (labelled.labelHash !== version)
      throw new AlreadyResolvedError(
        "This label has been changed since you opened it, so nothing was saved. Open it again.",
      );
    const after = checkedCorrection(targetOf(definition), labelled.label.values, values, force);
    const changed = Object.fromEntries(Object.entries(after).filter(([name]) => Object.hasOwn(values, name)));
    const regrouped = group?.trim() && group.trim() !== labelled.groupName ? group.trim() : undefined;
    // The label's own line is found by its number, which taking lines out would change.
    if (Object.keys(changed).length || regrouped) amendLabel(labelsFolder(definition), labelled, changed, regrouped);
    dropDisputes(labelsFolder(definition), labelled);
    await syncLabels(workspace, definition);
    const sha256 = contentHash(labelled.path) ?? "";
    const content = {
      values: after,
      before: labelled.label.values,
      disputes: labelled.disputes?.map((one) => one.values),
    };
    await appendAudit(transaction, { sha256, dataset: definition.name, event: "relabelled", actor: by, content });
  });
}

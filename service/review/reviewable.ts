import { suggestedGroup } from "../../harness/datasets/groups.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import { readingFor } from "../../harness/runner/runner.ts";
import { documentBytes, storedInput } from "../../harness/store/documents.ts";
import type { Extraction } from "../../harness/store/extractions.ts";
import { findExtraction, valuesOfExtraction } from "../../harness/store/extractions.ts";
import type { ReviewItem } from "../../harness/store/reviews.ts";
import { findItem, hasReview, NotFoundError } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { definitionOf, labelOfContent } from "./add-label.ts";
/** A waiting or resolved item by its id, or else an accepted record, which a person may correct all the same. */
export async function findReviewable(store: Store, id: string): Promise<ReviewItem> {
  try {
    return await findItem(store, id);
  } catch (error) {
    const accepted = store.selectFrom("extractions").select("id").where("status", "=", "accepted");
    const rows =
      error instanceof NotFoundError && /^[0-9a-f]{4,}$/.test(id)
        ? await accepted.where("id", "like", `${id}%`).limit(2).execute()
        : [];
    const extraction =
      rows[0] && !rows[1] && !(await hasReview(store, rows[0].id)) && (await findExtraction(store, rows[0].id));
    if (!extraction) throw error;
    const { sha256, file, setup, createdAt } = extraction;
    const place = { dataset: setup.target?.dataset ?? null, dataset_folder: setup.folder, thread: null };
    return {
      id: extraction.id,
      kind: "extraction",
      sha256,
      file,
      ...place,
      problems: [],
      state: "waiting",
      decision: null,
      created_at: createdAt,
    };
  }
}

/** What an item's dataset knows of its document. */
export interface Labelling {
  dataset: Dataset;
  /** Its label, if it has one already. */
  labelled: LabelledDocument | undefined;
  /** The group that its label has, or would get. */
  group: string | null;
}

/** Null if the item will become no label. */
export async function labellingOf(workspace: Workspace, store: Store, item: ReviewItem): Promise<Labelling | null> {
  const joins = item.kind === "draft" || (item.kind === "extraction" && workspace.settings.review.addLabels);
  const bytes = joins ? await documentBytes(store, item.sha256) : null;
  // A dataset that cannot be read must not hold up a decision. Adding the label says what is wrong with it.
  const open = async () => {
    const definition = definitionOf(workspace, item);
    return definition && openDataset(workspace, definition);
  };
  const dataset =
    bytes && (await open().catch((error) => (error instanceof SetupError ? null : Promise.reject(error))));
  if (!bytes || !dataset) return null;
  const labelled = labelOfContent(dataset, item.sha256, bytes.length);
  const group = labelled
    ? labelled.groupName
    : await suggestedGroup(dataset, readingFor(workspace), storedInput(store, item));
  return { dataset, labelled, group: group ?? null };
}

/** What a person is shown. In a draft for a field that was added later, the other fields have their labels. */
export function shownValues({ kind }: ReviewItem, extraction: Extraction, labelling: Labelling | null): Values {
  const values = valuesOfExtraction(extraction);
  const labelled = kind === "draft" ? Object.entries(labelling?.labelled?.label.values ?? {}) : [];
  return { ...values, ...Object.fromEntries(labelled.filter(([name]) => Object.hasOwn(values, name))) };
}

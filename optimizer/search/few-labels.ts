import { ALPHA, fewestGroups } from "../../evaluators/statistics/statistics.ts";
import { inSplit } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import type { Split } from "../../harness/datasets/splits.ts";
import { labelledDocuments } from "../../harness/runs/run-eval.ts";
import { counted } from "../../harness/text/figures.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupsOf, rowsOf } from "../../pipeline/records/rows.ts";
export const FEWEST_LABELS = 5;
/** So many rows of a list say as much about its columns as several documents would. */
const FEWEST_ROWS = 50;

export function hasEnoughLabels(dataset: Dataset): boolean {
  const rows = inSplit(dataset, "train").flatMap(({ label }) =>
    groupsOf(dataset.fields).flatMap((group) => (group.list === null ? [] : rowsOf(label.values, group))),
  );
  return dataset.documents.length >= FEWEST_LABELS || rows.length >= FEWEST_ROWS;
}

/**
 * The dataset as a search takes it. Where train has too few documents to learn from, it gets dev's, and if need be those
 * of a test split that is too small to prove anything. A split that a label names stays as it is.
 */
export function withEnoughTrain(dataset: Dataset): Dataset {
  const count = labelledDocuments(dataset).length;
  if (!hasEnoughLabels(dataset))
    throw new SetupError(
      `${dataset.name} has ${counted(count, "label")}, and a search needs ${FEWEST_LABELS}, or ${FEWEST_ROWS} rows of a list in train. Label a few more.`,
    );
  const testGroups = new Set(inSplit(dataset, "test").map(({ group }) => group)).size;
  const lenders: Split[] = testGroups < fewestGroups(ALPHA) ? ["dev", "test"] : ["dev"];
  let { documents } = dataset;
  for (const lender of lenders) {
    if (documents.filter(({ split }) => split === "train").length >= FEWEST_LABELS) break;
    documents = documents.map((one) => (one.split === lender && !one.isSplitGiven ? { ...one, split: "train" } : one));
  }
  return { ...dataset, documents };
}

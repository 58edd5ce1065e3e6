import { ALPHA, fewestGroups } from "../../evaluators/statistics/statistics.ts";
import { inSplit } from "../../harness/datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import type { Split } from "../../harness/datasets/splits.ts";
import { labelledDocuments } from "../../harness/runs/run-eval.ts";
import { counted } from "../../harness/text/figures.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
export const FEWEST_LABELS = 5;

/**
 * The dataset as a search takes it. Where train has too few documents to learn from, it gets dev's, and if need be those
 * of a test split that is too small to prove anything. A split that a label names stays as it is.
 */
export function withEnoughTrain(dataset: Dataset): Dataset {
  const count = labelledDocuments(dataset).length;
  if (count < FEWEST_LABELS)
    throw new SetupError(
      `${dataset.name} has ${counted(count, "label")}, and a search needs ${FEWEST_LABELS}. Label a few more.`,
    );
  const testGroups = new Set(inSplit(dataset, "test").map(({ group }) => group)).size;
  const lenders: Split[] = testGroups < fewestGroups(ALPHA) ? ["dev", "test"] : ["dev"];
  return lenders.reduce((rest, lender) => {
    if (inSplit(rest, "train").length >= FEWEST_LABELS) return rest;
    const moved = (one: LabelledDocument) =>
      one.split === lender && !one.isSplitGiven ? { ...one, split: "train" as const } : one;
    return { ...rest, documents: rest.documents.map(moved) };
  }, dataset);
}

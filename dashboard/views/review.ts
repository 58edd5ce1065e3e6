import { findExtraction, valuesOfExtraction } from "../../harness/store/extractions.ts";
import type { ReviewItem } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import type { ExtractedValue, Values } from "../../pipeline/records/record.ts";
import type { Target } from "../../pipeline/rules/validate.ts";

/** A review item with all that its editor needs. A question, and a document that failed early, have no `target`. */
export interface ReviewView extends Pick<ReviewItem, "id" | "kind" | "file" | "dataset" | "problems" | "decision"> {
  target: Target | null;
  values: Values;
  answers: ExtractedValue[];
}

export async function reviewView(store: Store, item: ReviewItem): Promise<ReviewView> {
  const { id, kind, file, dataset, problems, decision } = item;
  const extraction = await findExtraction(store, id);
  return {
    id,
    kind,
    file,
    dataset,
    problems,
    decision,
    target: extraction?.setup.target ?? null,
    values: extraction ? valuesOfExtraction(extraction) : {},
    answers: extraction?.outcome.answers ?? [],
  };
}

import type { Dataset } from "../../harness/datasets/labelled.ts";
import { documentBytes } from "../../harness/store/documents.ts";
import { findExtraction } from "../../harness/store/extractions.ts";
import type { ReviewItem } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { ExtractedValue, Problem, Values } from "../../pipeline/records/record.ts";
import { parsePath, pathText } from "../../pipeline/records/record.ts";
import type { Target } from "../../pipeline/rules/validate.ts";
import { labellingOf, shownValues } from "../../service/review/reviewable.ts";
import type { Aids } from "./aids.ts";
import { aidsFor } from "./aids.ts";
import { redrafted, suggestingPrompt, taughtPrompt } from "./drafting.ts";
import type { Original } from "./pages.ts";
import { readOriginal } from "./pages.ts";
/** A record with all that its editor needs. A question, and a document that failed early, have no `target`. */
export interface RecordView {
  target: Target | null;
  values: Values;
  answers: ExtractedValue[];
  problems: Problem[];
  /** Null if the document cannot be read here. */
  aids: Aids | null;
  /** The group of its label: empty if it has none, and null if it will not become one. */
  group: string | null;
  /** The dataset's groups. */
  groups: string[];
  /** The top-level fields that are asked for, where the others have their labels already. */
  asked: string[] | null;
}

export type ReviewView = RecordView & Pick<ReviewItem, "id" | "kind" | "file" | "dataset" | "decision">;

export const groupNamesOf = ({ documents }: Dataset) => [
  ...new Set(documents.flatMap(({ groupName }) => groupName ?? [])),
];

export async function originalOfItem(store: Store, { file, sha256 }: ReviewItem): Promise<Original> {
  const bytes = await documentBytes(store, sha256);
  return bytes ? { file, sha256, bytes } : { missing: "The file is not in the store." };
}

export async function reviewView(workspace: Workspace, store: Store, item: ReviewItem): Promise<ReviewView> {
  const { id, kind, file, dataset, problems, decision } = item;
  const bare = {
    id,
    kind,
    file,
    dataset,
    problems,
    decision,
    target: null,
    values: {},
    answers: [],
    aids: null,
    group: null,
    groups: [],
    asked: null,
  };
  const stored = await findExtraction(store, id);
  const target = stored?.setup.target;
  if (!stored || !target || decision) return bare;

  const labelling = await labellingOf(workspace, store, item);
  const reading = await readOriginal(workspace, await originalOfItem(store, item));
  const document = "missing" in reading ? null : reading;
  const isDraft = kind === "draft" && labelling !== null;
  const prompt = isDraft ? await taughtPrompt(workspace, labelling.dataset) : suggestingPrompt(workspace, dataset);
  // A model's draft is as a rule better than anything that a few labels teach.
  const better =
    isDraft && document && stored.setup.engine === "layout"
      ? redrafted(document, target, prompt, workspace.settings.review.minConfidence)
      : null;
  const extraction = { ...stored, outcome: { ...stored.outcome, ...better } };
  const labelled = isDraft ? labelling.labelled?.label.values : undefined;
  const asked = labelled ? Object.keys(target.fields).filter((name) => !Object.hasOwn(labelled, name)) : null;
  const isAsked = (name = "") => !asked || asked.includes(String(parsePath(name)[0]));
  return {
    ...bare,
    target,
    values: shownValues(item, extraction, labelling),
    answers: extraction.outcome.answers.filter(({ path }) => isAsked(pathText(path))),
    problems: (better?.problems ?? problems).filter(({ fields }) => !fields || fields.some(isAsked)),
    aids: document && aidsFor(document, target, prompt),
    group: labelling && (labelling.group ?? ""),
    groups: labelling ? groupNamesOf(labelling.dataset) : [],
    asked: asked?.length ? asked : null,
  };
}

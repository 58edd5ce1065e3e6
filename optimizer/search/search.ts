import { isSharedScore } from "../../evaluators/summary/comparison.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { maskValues } from "../../harness/datasets/privacy.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import type { Evaluation } from "../../harness/runs/evaluate.ts";
import { evaluate } from "../../harness/runs/evaluate.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Model } from "../../pipeline/engines/openai/client/model.ts";
import type { Prompt, PromptName, Prompts } from "../../pipeline/prompts/prompt.ts";
import { compactText } from "../../pipeline/read/page/compact-text.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import type { TrainDocument } from "../learner/examples.ts";
import { SCORE_OF } from "./attempt.ts";
import type { Budget } from "./budget.ts";
import type { Edit } from "./edit.ts";
import { applyEdit } from "./edit.ts";
import { editFiles } from "./edit-files.ts";
import type { MemorisationCheck } from "./memorised.ts";
import type { Switching } from "./switching.ts";

/** What the search works with. Its dataset has no test documents: only the gate is given those. */
export interface Search {
  runner: Runner;
  dataset: Dataset;
  baseline: Prompts;
  /** The prompts that it may change, in the order in which it works on them. */
  prompts: readonly PromptName[];
  /** Those of a user's own prompt files that it may change. */
  files: readonly string[];
  /** The score that each prompt is judged by. */
  scores: Record<PromptName, string>;
  settings: Settings["improve"];
  budget: Budget;
  reflector: Model | null;
  /** Set where `runner` has a new model, which is to replace the current one. */
  switching?: Switching;
  /** Whether running a document costs nothing, so that every trial can have them all. */
  isFree: boolean;
  /** Both in the order in which they are drawn. */
  train: LabelledDocument[];
  dev: LabelledDocument[];
  readTrain(): Promise<TrainDocument[]>;
  memorisation(): Promise<MemorisationCheck>;
  say(message: string): void;
  progress(label: string): (done: number, total: number) => void;
}

/** Only the extraction score tells of each field. Any other is of a whole document. */
export const isByField = ({ scores }: Search, prompt: PromptName) => scores[prompt] === "extraction";

/** A document's name may be a person's, so an edit holds only its hash. */
export const exampleKey = ({ file }: LabelledDocument) => hashOf(file);

/** The baseline with these edits. */
export async function promptWith(search: Search, name: PromptName, edits: readonly Edit[]): Promise<Prompt> {
  const { fields } = search.dataset;
  const { files } = search.baseline[name];
  if (files)
    return {
      ...search.baseline[name],
      files: edits.reduce((edited, edit) => editFiles(edited, search.files, edit), files),
    };
  const prompt = edits.reduce((edited, edit) => applyEdit(name, edited, edit, fields), search.baseline[name]);
  const keys = edits.flatMap(({ example }) => example ?? []);
  if (!keys.length) return prompt;
  const train = await search.readTrain();
  const examples = keys
    .flatMap((key) => train.find(({ labelled }) => exampleKey(labelled) === key) ?? [])
    .map(({ labelled, document }) => ({
      text: maskText(compactText(document.pages)),
      values: maskValues(fields, labelled.label.values),
    }));
  return { ...prompt, examples: [...(prompt.examples ?? []), ...examples] };
}

/** The documents that a schema or a table plan is judged by. Their scores depend on one another, so they go together. */
function sharedBatch({ train, dev, isFree }: Search, documents: readonly LabelledDocument[]) {
  const split = documents.every((document) => train.includes(document)) ? train : dev;
  return isFree ? split : split.slice(0, SHARED_DOCUMENTS);
}

export const SHARED_DOCUMENTS = 24;

/** Scores one prompt with some edits, and the others as they are in the baseline. */
export async function tryOut(
  search: Search,
  prompt: PromptName,
  edits: readonly Edit[],
  documents: readonly LabelledDocument[],
  label?: string,
): Promise<Evaluation> {
  const evaluation = await evaluate(search.runner, {
    dataset: search.dataset,
    prompts: { ...search.baseline, [prompt]: await promptWith(search, prompt, edits) },
    documents: isSharedScore(SCORE_OF[prompt]) ? sharedBatch(search, documents) : documents,
    schema: prompt === "infer-schema" ? "declared" : "skip",
    repeats: [...Array(search.settings.repeats).keys()],
    onProgress: label ? search.progress(label) : undefined,
  });
  const files = new Set(documents.map(({ file }) => file));
  const isAsked = ({ file }: { file: string }) => files.has(file);
  return { ...evaluation, scores: evaluation.scores.filter(isAsked), outputs: evaluation.outputs.filter(isAsked) };
}

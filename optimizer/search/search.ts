import type { Random } from "../../evaluators/statistics/random.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { type Evaluation, evaluate } from "../../harness/runs/evaluate.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import type { Model } from "../../pipeline/engines/openai/client/model.ts";
import type { PromptName, Prompts } from "../../pipeline/prompts/prompt.ts";
import type { TrainDocument } from "../learner/examples.ts";
import type { Budget } from "./budget.ts";
import type { Attempt, Candidate, Proposal } from "./candidate.ts";
import type { MemorisationCheck } from "./memorised.ts";

/** What the search works with. Its dataset has no test documents: only the gate is given those. */
export interface Search {
  runner: Runner;
  dataset: Dataset;
  baseline: Prompts;
  /** The prompts that the dataset's scores depend on. */
  prompts: readonly PromptName[];
  settings: Settings["improve"];
  budget: Budget;
  reflector: Model | null;
  /** The train documents whose scores the search keeps track of. */
  train: LabelledDocument[];
  /** What candidates are picked by: dev, and the documents that people corrected. */
  dev: LabelledDocument[];
  readTrain(): Promise<TrainDocument[]>;
  memorisation(): Promise<MemorisationCheck>;
  say(message: string): void;
  progress(label: string): (done: number, total: number) => void;
}

export interface Round {
  number: number;
  pool: Candidate[];
  attempts: Attempt[];
  random: Random;
}

/** A proposal that was no use as it came, such as a reply that was cut off. */
export type Refusal = Pick<Proposal, "prompt" | "proposer" | "parents"> & { refused: string };

export type Proposer = (search: Search, round: Round) => Promise<(Proposal | Refusal)[]>;

/** Scores one version of one prompt, with the others as they are in the baseline. */
export function tryOut(
  search: Search,
  { prompt, content }: Pick<Proposal, "prompt" | "content">,
  documents: readonly LabelledDocument[],
): Promise<Evaluation> {
  return evaluate(search.runner, {
    dataset: search.dataset,
    prompts: { ...search.baseline, [prompt]: content },
    documents,
    schema: prompt === "infer-schema" ? "declared" : "skip",
    repeats: [...Array(search.settings.repeats).keys()],
  });
}

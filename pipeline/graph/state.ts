import { Annotation } from "@langchain/langgraph";
import type { Call } from "../base/usage.ts";
import type { Loaded } from "../read/input.ts";
import type { Document } from "../read/page/document.ts";
import type { Target } from "../rules/validate.ts";
import type { TableLines } from "../tables/fill.ts";
import type { Batch } from "./batch.ts";
import type { Planned } from "./plan-tables.ts";
import type { Outcome, Step } from "./result.ts";

/** Checkpoints copy all of this, so it names the document and never holds it. */
export const DocumentState = Annotation.Root({
  file: Annotation<string>,
  sha256: Annotation<string>,
  /** Whether a doubtful document waits for a person, or is only marked. */
  waitsForReview: Annotation<boolean>,
  target: Annotation<Target | null>,
  /** What was wrong with each reply of the model so far. */
  feedback: Annotation<string[]>,
  status: Annotation<Outcome["status"]>,
  problems: Annotation<Outcome["problems"]>,
  answers: Annotation<Outcome["answers"]>,
  reading: Annotation<Outcome["reading"]>,
  failure: Annotation<Outcome["failure"]>,
  trace: Annotation<Outcome["trace"]>,
  tables: Annotation<TableLines>,
});
export type State = typeof DocumentState.State;
export type Update = Partial<State>;

/** The document itself, and the batch that it is in. */
export interface OpenDocument extends Loaded {
  batch: Batch;
  read(): Promise<Document>;
  onCall(call: Call): void;
}

/** What the nodes work with, and no checkpoint holds. */
export const RunContext = Annotation.Root({
  /** Null when the run is resumed after a review, since the nodes from there on do not need it. */
  document: Annotation<OpenDocument | null>,
  planFor: Annotation<(target: Target) => Promise<Planned>>,
  onStep: Annotation<(step: Step) => void>,
});
export type Context = typeof RunContext.State;

export type Node = (state: State, context: Context) => Promise<Update>;

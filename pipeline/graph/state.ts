import { Annotation, type END } from "@langchain/langgraph/web";
import type { Document } from "../read/page/document.ts";
import type { Answer } from "../records/record.ts";
import type { Target } from "../rules/validate.ts";
import type { TableLines } from "../tables/fill.ts";
import type { TablePlan } from "../tables/plan.ts";
import type { NodeName, Outcome, Step } from "./result.ts";

/** Checkpoints copy all of this, so it names the document and never holds it. */
export const DocumentState = Annotation.Root({
  file: Annotation<string>,
  sha256: Annotation<string>,
  target: Annotation<Target | null>,
  feedback: Annotation<string[]>,
  status: Annotation<Outcome["status"]>,
  problems: Annotation<Outcome["problems"]>,
  answers: Annotation<Outcome["answers"]>,
  reading: Annotation<Outcome["reading"]>,
  failure: Annotation<Outcome["failure"]>,
  tables: Annotation<TableLines>,
});
export type State = typeof DocumentState.State;
export type Update = Partial<State>;

/** What the nodes need from outside while they work on one document. */
export interface Job {
  document(): Promise<Document>;
  classify(): Promise<Target | null>;
  /** The whole batch's schema, inferred once. */
  inferTarget(): Promise<Target>;
  extract(target: Target, feedback: string[]): Promise<Answer[]>;
  plan(target: Target): Promise<TablePlan>;
  minConfidence: number;
  /** Whether a doubtful document waits for a person, or is only marked. */
  reviewing: boolean;
  onStep(step: Step): void;
}

export interface Move {
  from: NodeName;
  to: NodeName | typeof END;
  state: State;
}

export const RunContext = Annotation.Root({
  job: Annotation<Job>,
  /** Is told of each move from a node. If it says no, the run ends there. */
  allows: Annotation<(move: Move) => boolean>,
});
export type Context = typeof RunContext.State;

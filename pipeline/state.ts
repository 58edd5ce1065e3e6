import { StateSchema } from "@langchain/langgraph";
import { z } from "zod";
import type { Document } from "./document.ts";
import type { Answer } from "./record.ts";
import { outcomeSchema, type Step } from "./result.ts";
import type { TablePlan } from "./tables/plan.ts";
import { type Target, targetSchema } from "./validate.ts";

/** Checkpoints copy all of this, so it names the document and never holds it. */
export const DocumentState = new StateSchema({
  file: z.string(),
  sha256: z.string(),
  target: targetSchema.nullable(),
  feedback: z.array(z.string()),
  ...outcomeSchema.shape,
  tables: z.record(z.string(), z.string()),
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

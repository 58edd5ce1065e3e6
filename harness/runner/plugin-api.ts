// All that this file imports becomes part of the library's types, so it keeps to plain data.

import type { CustomEngine } from "../../pipeline/engines/own/interface.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import type { Values } from "../../pipeline/records/record.ts";

export interface EvaluatorInput {
  file: string;
  /** As `pawl read` prints it. Null if the document is not there, or cannot be read. */
  text: string | null;
  fields: Fields;
  label: Values;
  output: Values;
}

type EvaluatorResult = { score: number; findings?: string[] } | null;

/** A score of your own, as the default export of a module that `evaluators` lists. */
export interface CustomEvaluator {
  name: string;
  /** From 0 to 1, or null to leave the document out. */
  score(input: EvaluatorInput): EvaluatorResult | Promise<EvaluatorResult>;
}

/** Gives a module's default export its type, in JavaScript too. */
export function defineEngine(engine: CustomEngine): CustomEngine {
  return engine;
}

export function defineEvaluator(evaluator: CustomEvaluator): CustomEvaluator {
  return evaluator;
}

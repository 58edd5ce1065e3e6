import type { CustomEngine, CustomEvaluator } from "./harness/plugins.ts";

export type { CustomEngine, CustomEvaluator, EngineInput, EvaluatorInput } from "./harness/plugins.ts";
export type { Field, Fields } from "./pipeline/fields.ts";
export type { Values } from "./pipeline/record.ts";

/** Gives a module's default export its type, in JavaScript too. */
export function defineEngine(engine: CustomEngine): CustomEngine {
  return engine;
}

export function defineEvaluator(evaluator: CustomEvaluator): CustomEvaluator {
  return evaluator;
}

export type { CustomEngine, CustomEvaluator, EngineInput, EvaluatorInput } from "./harness/plugin-api.ts";
export { defineEngine, defineEvaluator } from "./harness/plugin-api.ts";
export type { Field, Fields } from "./pipeline/fields.ts";
export type { Values } from "./pipeline/record.ts";

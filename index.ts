export type { CustomEvaluator, EvaluatorInput } from "./harness/runner/plugin-api.ts";
export { defineEngine, defineEvaluator } from "./harness/runner/plugin-api.ts";
export type { CustomEngine, EngineInput } from "./pipeline/engines/own/interface.ts";
export type { Field, Fields } from "./pipeline/records/fields.ts";
export type { Values } from "./pipeline/records/record.ts";
export { evaluate, extract, improve } from "./scripts/library/library.ts";

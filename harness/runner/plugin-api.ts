// All that this file imports becomes part of the library's types, so it keeps to plain data.

import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import type { Values } from "../../pipeline/records/record.ts";

export interface EngineInput {
  file: string;
  bytes: Uint8Array;
  /** The text of each page, with its layout kept. */
  pages: string[];
  fields: Fields;
  locale: string;
  /** The `extract` prompt file in force, or the candidate on trial. */
  prompt: Prompt;
  /** The same prompt as text for a model: its instructions, then each field with its note and cues. */
  promptText: string;
}

/** A pipeline of your own, as the default export of the module that `engine` names. */
export interface CustomEngine {
  name: string;
  /** Name the model if it asks one. The gate then allows for its noise. */
  model?: string;
  /** Change this when code that the module imports changes, so that cached results are not reused. */
  version?: string;
  /** Gives a record in the labels' format. Throwing fails this document only. */
  extract(input: EngineInput): Values | Promise<Values>;
}

export interface EvaluatorInput {
  file: string;
  fields: Fields;
  label: Values;
  output: Values;
}

type Verdict = { score: number; findings?: string[] } | null;

/** A score of your own, as the default export of a module that `evaluators` lists. */
export interface CustomEvaluator {
  name: string;
  /** From 0 to 1, or null to leave the document out. */
  score(input: EvaluatorInput): Verdict | Promise<Verdict>;
}

/** Gives a module's default export its type, in JavaScript too. */
export function defineEngine(engine: CustomEngine): CustomEngine {
  return engine;
}

export function defineEvaluator(evaluator: CustomEvaluator): CustomEvaluator {
  return evaluator;
}

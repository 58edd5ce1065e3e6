// All that this file imports becomes part of the library's types, so it keeps to plain data.
import type { Prompt } from "../../prompts/prompt.ts";
import type { Fields } from "../../records/fields.ts";
import type { Values } from "../../records/record.ts";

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

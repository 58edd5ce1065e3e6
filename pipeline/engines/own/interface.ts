// All that this file imports becomes part of the library's types, so it keeps to plain data.
import type { Prompt } from "../../prompts/prompt.ts";
import type { Fields } from "../../records/fields.ts";
import type { Values } from "../../records/record.ts";

export interface EngineInput {
  file: string;
  bytes: Uint8Array;
  /** The whole text, as `pawl read` prints it. */
  text: string;
  /** The text of each page, with its layout kept. */
  pages: string[];
  fields: Fields;
  locale: string;
  /** The `extract` prompt file in force, or the candidate on trial. */
  prompt: Prompt;
  /** The same prompt as text for a model: its instructions, then each field with its note and cues. */
  promptText: string;
  /** Your own prompt files as they are on trial, each by its path from the folder that holds them all. */
  prompts: Record<string, string>;
}

/** A record with what else a pipeline can say of it. */
export interface EngineReply {
  values: Values;
  usage?: { inputTokens?: number; outputTokens?: number; cost?: number };
  /** How it came to the values, for the model that edits the prompt. */
  trace?: string;
}

/** A pipeline of your own, as the default export of the module that `engine` names. */
export interface CustomEngine {
  name: string;
  /** Name the model if it asks one. The gate then allows for its noise. */
  model?: string;
  /** Change this when code that the module imports changes, so that cached results are not reused. */
  version?: string;
  /** Gives a record in the labels' format. Throwing fails this document only. */
  extract(input: EngineInput): Values | EngineReply | Promise<Values | EngineReply>;
}

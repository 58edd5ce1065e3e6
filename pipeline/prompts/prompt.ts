import { z } from "zod";
import { hashOf } from "../base/hash.ts";
import { memoize } from "../base/memo.ts";
import { own } from "../base/own.ts";
import { type Leaf, nameKey } from "../records/fields.ts";
import { valuesSchema } from "../records/record.ts";
import { SCALAR_TYPES } from "../values/scalar.ts";
import { sentenceNameSchema } from "./wording.ts";

export const EXTRACTION_PROMPTS = ["extract", "infer-schema", "plan-tables"] as const;
/** The prompts that are scored, and so can be improved. */
export const PROMPT_NAMES = [...EXTRACTION_PROMPTS, "answer"] as const;
export const promptNameSchema = z.enum(PROMPT_NAMES);
export type PromptName = z.infer<typeof promptNameSchema>;

export const guideSchema = z.strictObject({
  note: z.string().optional(),
  cues: z.array(z.string()).optional(),
  /** In `extract`, other names of fields that this guide serves. In `infer-schema`, labels that mean this field. */
  synonyms: z.array(z.string()).optional(),
  type: z.enum(SCALAR_TYPES).optional(),
  rename: z.string().optional(),
  drop: z.boolean().optional(),
});
export type Guide = z.infer<typeof guideSchema>;

const exampleSchema = z.strictObject({ text: z.string(), values: valuesSchema });
export type Example = z.infer<typeof exampleSchema>;

export const promptSchema = z.strictObject({
  format: z.literal(1),
  version: z.int().positive().default(1),
  parent: z.string().nullable().default(null),
  change: z.string().default(""),
  /** The model that it was tuned for. It beats the one in `pawl.yaml`. */
  model: z.string().min(1).optional(),
  instructions: z.string().default(""),
  fields: z.record(z.string(), guideSchema).default({}),
  examples: z.array(exampleSchema).optional(),
  wording: z.partialRecord(sentenceNameSchema, z.string()).optional(),
  /** A user's own prompt files, by their paths from the workspace. They stand in for all the rest. */
  files: z.record(z.string(), z.string()).optional(),
});
export type Prompt = z.infer<typeof promptSchema>;
export type Prompts = Record<PromptName, Prompt>;

export function byPrompt<T>(make: (name: PromptName) => T): Record<PromptName, T> {
  return {
    extract: make("extract"),
    "infer-schema": make("infer-schema"),
    "plan-tables": make("plan-tables"),
    answer: make("answer"),
  };
}

export function forPrompts<T>(names: readonly PromptName[], make: (name: PromptName) => T): Record<string, T> {
  return Object.fromEntries(names.map((name) => [name, make(name)]));
}

function contentOf({ version, parent, change, ...content }: Prompt): object {
  return content;
}

/** A prompt's identity: what it says, without its history. */
export function promptHash(prompt: Prompt): string {
  return hashOf(contentOf(prompt));
}

/** In characters, without comments or history. */
export function promptSize(prompt: Prompt): number {
  return JSON.stringify(contentOf(prompt)).length;
}

/**
 * The guide for a field: the one under its dotted name, else one whose name or synonyms spell its own name.
 * A guide named `*.amount` serves `amount` in any list.
 */
export function guideFor(prompt: Prompt, leaf: Leaf): Guide {
  const exact = own(prompt.fields, leaf.name);
  if (exact) return exact;
  const inRow = leaf.list !== null && leaf.list !== leaf.name;
  const wanted = nameKey(inRow ? (leaf.keys.at(-1) ?? "") : leaf.name);
  return spellingsIn(prompt).find((one) => one.inRow === inRow && one.keys.has(wanted))?.guide ?? {};
}

const spellingsIn = memoize(({ fields }: Prompt) =>
  Object.entries(fields).map(([name, guide]) => ({
    guide,
    inRow: name.startsWith("*."),
    keys: new Set([name, ...(guide.synonyms ?? [])].map(nameKey)),
  })),
);

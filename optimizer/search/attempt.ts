import { z } from "zod";
import type { Prompt, PromptName } from "../../pipeline/prompts/prompt.ts";
import { promptHash, promptNameSchema } from "../../pipeline/prompts/prompt.ts";

/** Each score blames one prompt, so each prompt is searched on its own, by its own score. */
export const SCORE_OF: Record<PromptName, string> = {
  extract: "extraction",
  "infer-schema": "schema",
  "plan-tables": "csv",
  answer: "answer",
};

/** One round of a search, or its baseline, or its ending. It holds no prompt and no value, and is kept with the result. */
export const attemptSchema = z.object({
  id: z.string(),
  prompt: promptNameSchema,
  proposer: z.string(),
  parents: z.array(z.string()),
  change: z.string(),
  outcome: z.enum(["baseline", "kept", "dropped", "refused"]),
  reason: z.string(),
  /** Its prompt's score on dev, if it was run there. */
  score: z.number().nullable(),
  /** The share that was right in the train documents seen so far. */
  train: z.number().optional(),
  /** Of an ending: whether it is worth one of the gate's tries. */
  gainedClearly: z.boolean().optional(),
  /** Calls made by the whole search up to here. */
  calls: z.number(),
});
export type Attempt = z.infer<typeof attemptSchema>;

export function candidateId(prompt: PromptName, content: Prompt): string {
  return `${prompt}@${promptHash(content).slice(0, 8)}`;
}

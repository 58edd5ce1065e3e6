import { z } from "zod";
import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { documentScoreSchema, fieldMeasure, scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { measured } from "../../evaluators/summary/summary.ts";
import { type PromptName, promptNameSchema, promptSchema, promptSize } from "../../pipeline/prompts/prompt.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";

/** Each score blames one prompt, so each prompt is searched on its own, by its own score. */
export const SCORE_OF: Record<PromptName, string> = {
  extract: "extraction",
  "infer-schema": "schema",
  "plan-tables": "csv",
  answer: "answer",
};

export const proposalSchema = z.object({
  prompt: promptNameSchema,
  content: promptSchema,
  proposer: z.string(),
  parents: z.array(z.string()),
  /** One line: what was changed. */
  change: z.string(),
  /** The train documents to try it on before dev. None for a merge, whose parts have passed. */
  trial: z.array(z.string()),
});
export type Proposal = z.infer<typeof proposalSchema>;

/** What became of a proposal. It holds no prompt and no value, and is kept with the result. */
export const attemptSchema = z.object({
  id: z.string(),
  prompt: promptNameSchema,
  proposer: z.string(),
  parents: z.array(z.string()),
  change: z.string(),
  outcome: z.enum(["baseline", "kept", "dropped", "refused"]),
  reason: z.string(),
  /** Its prompt's score on dev, if it saw all of that. */
  score: z.number().nullable(),
  /** Calls made by the whole search up to here. */
  calls: z.number(),
});
export type Attempt = z.infer<typeof attemptSchema>;

/** A version of one prompt that has been scored on all of dev, and on the documents that people corrected. */
export const candidateSchema = z.object({
  id: z.string(),
  prompt: promptNameSchema,
  content: promptSchema,
  /** Every change since the baseline, which has none. */
  changes: z.array(z.string()),
  dev: z.array(documentScoreSchema),
  /** Its score on train documents: measured where it has seen them, else its parent's. */
  train: z.record(z.string(), z.number()),
});
export type Candidate = z.infer<typeof candidateSchema>;

export function devScore({ dev, prompt }: Pick<Candidate, "dev" | "prompt">): number {
  return measured(dev, scoreMeasure(SCORE_OF[prompt])) ?? 0;
}

export function fieldScore({ dev }: Candidate, field: string): number {
  return measured(dev, fieldMeasure(field)) ?? 1;
}

/** One prompt's candidates, the baseline first. */
export function poolOf(candidates: readonly Candidate[], prompt: PromptName): [Candidate, ...Candidate[]] {
  const [baseline, ...others] = candidates.filter((candidate) => candidate.prompt === prompt);
  if (!baseline) throw new Error(`The baseline of ${prompt} has not been scored`);
  return [baseline, ...others];
}

/** The highest score on dev, and of equals the shorter prompt. The baseline stays unless it is beaten. */
export function bestOf([baseline, ...others]: readonly [Candidate, ...Candidate[]], fields: Fields): Candidate {
  const critical = leavesOf(fields).filter(({ field }) => field.critical);
  const gains = others
    .filter((candidate) => devScore(candidate) > devScore(baseline) + EPSILON)
    .sort((a, b) => Math.round((devScore(b) - devScore(a)) / EPSILON) || promptSize(a.content) - promptSize(b.content));
  // One that lowers a critical field on dev is likely to fail the gate, so it goes there only if there is no other.
  const safe = gains.find((candidate) =>
    critical.every(({ name }) => fieldScore(candidate, name) >= fieldScore(baseline, name) - EPSILON),
  );
  return safe ?? gains[0] ?? baseline;
}

import { own } from "../../base/own.ts";
import { parseCue } from "../../prompts/cues.ts";
import type { Prompt } from "../../prompts/prompt.ts";
import type { Claim } from "../../retrieval/claims.ts";
import type { AnswerRequest } from "../requests.ts";
import { answerCandidates } from "./answer-candidates.ts";
import { scoresOf } from "./features/feature-table.ts";

/** How much of the question must stand with the answer. For an analysis, only a passage that says it outright will do. */
const MIN_MATCH = { lookup: 0.35, comparison: 0.35, analysis: 0.6 };

export function answerWeights(prompt: Prompt): Map<string, number> {
  return new Map(
    (own(prompt.fields, "answer")?.cues ?? [])
      .map(parseCue)
      .map(({ feature, weight }) => [feature.toLowerCase(), weight]),
  );
}

/** The table cell, figure or sentence that the prompt's cues rank first. Null if that is not good enough to give. */
export function answerByLayout(request: AnswerRequest): Claim | null {
  const { table, candidates } = answerCandidates(request);
  const scores = scoresOf(table, answerWeights(request.prompt));
  const scored = candidates.map((candidate) => ({ ...candidate, score: scores[candidate.entry] ?? 0 }));
  const [best] = scored.sort((a, b) => b.score - a.score || b.match - a.match);
  return best && best.score > 0 && best.match >= MIN_MATCH[request.kind] ? best.claim : null;
}

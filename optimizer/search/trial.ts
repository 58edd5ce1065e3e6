import { type Random, shuffled } from "../../evaluators/statistics/random.ts";
import { ALPHA } from "../../evaluators/statistics/statistics.ts";
import { changeIn, EPSILON, pairDocuments } from "../../evaluators/summary/comparison.ts";
import { type DocumentScore, scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { BudgetError } from "../../pipeline/base/errors.ts";
import { type Prompt, type PromptName, promptHash, promptSize } from "../../pipeline/prompts/prompt.ts";
import { type Attempt, type Candidate, devScore, type Proposal, poolOf, SCORE_OF } from "./candidate.ts";
import { withOwnGuides } from "./own-guides.ts";
import { type Search, tryOut } from "./search.ts";
import { sizeFault } from "./size-cap.ts";

const DEV_STAGES = 4;
const MIN_STAGE = 8;

interface Tried {
  attempt: Attempt;
  candidate?: Candidate;
}

export function candidateId(prompt: PromptName, content: Prompt): string {
  return `${prompt}@${promptHash(content).slice(0, 8)}`;
}

export function scoresByFile(scores: readonly DocumentScore[], prompt: PromptName): Record<string, number> {
  return Object.fromEntries(scores.map(({ file, scores }) => [file, scores[SCORE_OF[prompt]] ?? 1]));
}

/** Confidences are most of a score's size, and the search has no use for them. */
export function withoutDetails(scores: readonly DocumentScore[]): DocumentScore[] {
  return scores.map((score) => ({ ...score, confidences: [], mistakes: {} }));
}

/** A proposal leaves behind the guides that its dataset does not use, which must not pass for its own saving. */
function usedSize({ dataset }: Search, { prompt, content }: Pick<Proposal, "prompt" | "content">): number {
  return promptSize(prompt === "extract" ? withOwnGuides(content, dataset.fields) : content);
}

/**
 * A kept candidate's scores on train. Its parent's other failures are tried again: many are mended too, and
 * later rounds would otherwise go on drawing them and find nothing to learn from.
 */
async function trainScores(search: Search, proposal: Proposal, parent: Candidate, onBatch: readonly DocumentScore[]) {
  const measured = scoresByFile(onBatch, proposal.prompt);
  const known = { ...parent.train, ...measured };
  const stale = search.train.filter(({ file }) => known[file] !== 1 && !Object.hasOwn(measured, file));
  if (!stale.length || !(search.reflector || search.settings.workedExamples)) return known;
  try {
    return { ...known, ...scoresByFile((await tryOut(search, proposal, stale)).scores, proposal.prompt) };
  } catch (error) {
    // The candidate has been paid for, and the search is over anyway.
    if (error instanceof BudgetError) return known;
    throw error;
  }
}

/** Spends as little on a proposal as it takes to see that it is no good: checks, then a small batch, then dev by stages. */
export async function tryProposal(
  search: Search,
  proposal: Proposal,
  pool: readonly Candidate[],
  earlier: readonly Attempt[],
  random: Random,
): Promise<Tried> {
  const { prompt, content, proposer, parents, change } = proposal;
  const id = candidateId(prompt, content);
  const [baseline] = poolOf(pool, prompt);
  const parent = pool.find((candidate) => candidate.id === parents[0]) ?? baseline;
  const ended = (outcome: Attempt["outcome"], reason: string, rest: Partial<Attempt> = {}): Attempt => ({
    ...{ id, prompt, proposer, parents, change, outcome, reason, score: null, calls: search.budget.spent().calls },
    ...rest,
  });

  const memorisation = await search.memorisation();
  const memorised =
    memorisation.inPrompt(baseline.content, content) ??
    (proposer === "reflection" ? memorisation.inProse(change) : null);
  // Its own description may hold the value too, so that is not kept either.
  if (memorised) return { attempt: ended("refused", `it holds ${memorised}`, { change: "" }) };
  const tooLarge = sizeFault(baseline.content, content, search.settings.maxPromptSize);
  if (tooLarge) return { attempt: ended("refused", tooLarge) };
  if (earlier.some((attempt) => attempt.id === id))
    return { attempt: ended("refused", "it has been tried already", { id: `${id}#${earlier.length}` }) };

  const batch = search.train.filter(({ file }) => proposal.trial.includes(file));
  const onBatch = batch.length ? (await tryOut(search, proposal, batch)).scores : [];
  if (batch.length) {
    const [before, after] = [
      devScore({ prompt, dev: (await tryOut(search, parent, batch)).scores }),
      devScore({ prompt, dev: onBatch }),
    ];
    const isShorter = usedSize(search, proposal) < usedSize(search, parent);
    if (after < before + (isShorter ? -EPSILON : EPSILON)) {
      return {
        attempt: ended(
          "dropped",
          `it scored ${after.toFixed(3)} on its trial batch, where its parent scored ${before.toFixed(3)}`,
        ),
      };
    }
  }

  // Stages only save calls where each document costs one, and the other two scores need all of dev at once.
  const staged = prompt === "extract" && search.runner.engine.model !== null;
  const stage = staged ? Math.max(MIN_STAGE, Math.ceil(search.dev.length / DEV_STAGES)) : search.dev.length;
  const waiting = staged ? shuffled(search.dev, random) : [...search.dev];
  const dev: DocumentScore[] = [];
  while (waiting.length) {
    dev.push(...withoutDetails((await tryOut(search, proposal, waiting.splice(0, stage))).scores));
    const soFar = waiting.length ? changeIn(pairDocuments(parent.dev, dev), scoreMeasure(SCORE_OF[prompt])) : null;
    if (soFar && soFar.pLoss <= ALPHA) {
      return {
        attempt: ended(
          "dropped",
          `it was clearly behind its parent after ${dev.length} of ${search.dev.length} dev documents`,
        ),
      };
    }
  }
  const inherited = pool
    .filter((candidate) => parents.includes(candidate.id))
    .flatMap((candidate) => candidate.changes);
  const changes = [...new Set([...inherited, change])];
  const candidate = { id, prompt, content, changes, dev, train: await trainScores(search, proposal, parent, onBatch) };
  const score = devScore(candidate);
  return {
    candidate,
    attempt: ended(
      "kept",
      `it scored ${score.toFixed(3)} on dev, where its parent scored ${devScore(parent).toFixed(3)}`,
      { score },
    ),
  };
}

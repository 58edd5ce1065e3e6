import { StateSchema } from "@langchain/langgraph";
import { z } from "zod";
import { seeded } from "../evaluators/statistics/random.ts";
import { evaluate } from "../harness/runs/evaluate.ts";
import { allFinished } from "../pipeline/base/concurrency.ts";
import { BudgetError } from "../pipeline/base/errors.ts";
import { gateResultSchema } from "./gate/gate.ts";
import { publicationSchema } from "./github/publication.ts";
import { scheduleOf } from "./proposers/schedule.ts";
import {
  type Attempt,
  attemptSchema,
  bestOf,
  type Candidate,
  candidateSchema,
  devScore,
  poolOf,
  proposalSchema,
  SCORE_OF,
} from "./search/candidate.ts";
import type { Search } from "./search/search.ts";
import { candidateId, scoresByFile, tryProposal, withoutDetails } from "./search/trial.ts";

export const ImprovementState = new StateSchema({
  round: z.number(),
  pool: z.array(candidateSchema),
  proposals: z.array(proposalSchema),
  attempts: z.array(attemptSchema),
  /** The limit that ended the search early, if one did. */
  stoppedBy: z.string().nullable(),
  /** The best candidate for each prompt whose baseline has been beaten on dev. */
  winners: z.array(z.string()),
  gateResult: gateResultSchema.nullable(),
  publication: publicationSchema.nullable(),
});
export type State = typeof ImprovementState.State;
type SearchNode = (search: Search, state: State) => Promise<Partial<State>>;

/** Each round has its own stream, so that a resumed search draws what an unbroken one would. */
const randomFor = ({ settings }: Search, round: number, stream: number) =>
  seeded(settings.seed * 100_003 + round * 2 + stream);

function limitIn(error: unknown): string {
  if (error instanceof BudgetError) return error.message;
  throw error;
}

export const evaluateBaseline: SearchNode = async (search) => {
  const { runner, dataset, baseline, settings } = search;
  const scoresOn = async (label: string, documents: Search["dev"]) => {
    const repeats = [...Array(settings.repeats).keys()];
    return (
      await evaluate(runner, {
        dataset,
        prompts: baseline,
        documents,
        schema: "declared",
        repeats,
        onProgress: search.progress(label),
      })
    ).scores;
  };
  const onTrain = scoresOn("baseline: train", search.train);
  // With a model, dev waits, so that the schema and the plan are paid for once. Without, a slow scan holds up neither.
  const onDev = (runner.engine.model === null ? Promise.resolve() : onTrain).then(() =>
    scoresOn("baseline: dev", search.dev),
  );
  const [train, dev] = await allFinished([onTrain, onDev.then(withoutDetails)]);
  const pool = search.prompts.map(
    (prompt): Candidate => ({
      id: candidateId(prompt, baseline[prompt]),
      prompt,
      content: baseline[prompt],
      changes: [],
      dev,
      train: scoresByFile(train, prompt),
    }),
  );
  search.say(
    `Baseline on dev: ${pool.map((candidate) => `${SCORE_OF[candidate.prompt]} ${devScore(candidate).toFixed(3)}`).join(", ")}`,
  );
  const { calls } = search.budget.spent();
  const attempts = pool.map(
    (one): Attempt => ({
      id: one.id,
      prompt: one.prompt,
      proposer: "baseline",
      parents: [],
      change: "",
      outcome: "baseline",
      reason: "",
      score: devScore(one),
      calls,
    }),
  );
  return { pool, attempts };
};

function report(search: Search, { prompt, proposer, outcome, reason }: Attempt): void {
  search.say(`${prompt}, by ${proposer}: ${outcome}, ${reason}`);
}

export const propose: SearchNode = async (search, { round, pool, attempts }) => {
  try {
    const made =
      (await scheduleOf(search)[round]?.(search, {
        number: round,
        pool,
        attempts,
        random: randomFor(search, round, 0),
      })) ?? [];
    const refusals = made
      .filter((one) => "refused" in one)
      .map(
        ({ refused, ...origin }): Attempt => ({
          ...origin,
          id: `${origin.prompt}#${round}`,
          change: "",
          outcome: "refused",
          reason: refused,
          score: null,
          calls: search.budget.spent().calls,
        }),
      );
    for (const refusal of refusals) report(search, refusal);
    return { proposals: made.filter((one) => "content" in one), attempts: [...attempts, ...refusals] };
  } catch (error) {
    return { proposals: [], stoppedBy: limitIn(error) };
  }
};

export const trial: SearchNode = async (search, state) => {
  const [pool, attempts] = [[...state.pool], [...state.attempts]];
  const random = randomFor(search, state.round, 1);
  for (const proposal of state.proposals) {
    try {
      const { attempt, candidate } = await tryProposal(search, proposal, pool, attempts, random);
      report(search, attempt);
      attempts.push(attempt);
      if (candidate) pool.push(candidate);
    } catch (error) {
      return { pool, attempts, proposals: [], stoppedBy: limitIn(error) };
    }
  }
  return { pool, attempts, proposals: [] };
};

export const select: SearchNode = async (search, { round, pool, stoppedBy }) => {
  const best = search.prompts.map((prompt) => bestOf(poolOf(pool, prompt), search.dataset.fields));
  const isLast = round + 1 >= scheduleOf(search).length;
  return {
    round: round + 1,
    winners: best.filter(({ changes }) => changes.length).map(({ id }) => id),
    stoppedBy: stoppedBy ?? (!isLast && search.budget.exhausted() === "--max-minutes" ? "--max-minutes" : null),
  };
};

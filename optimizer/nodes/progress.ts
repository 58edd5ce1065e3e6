import { seeded } from "../../evaluators/statistics/random.ts";
import { BudgetError } from "../../pipeline/base/errors.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import type { Stage } from "../proposers/schedule.ts";
import { scheduleOf } from "../proposers/schedule.ts";
import type { Attempt } from "../search/attempt.ts";
import { candidateId } from "../search/attempt.ts";
import type { Edit } from "../search/edit.ts";
import { shareRight } from "../search/observations.ts";
import type { Round } from "../search/round.ts";
import type { Search } from "../search/search.ts";
import { promptWith } from "../search/search.ts";
import type { State } from "./state.ts";
import { keptIn } from "./state.ts";

export type Update = Partial<State>;
export type SearchNode = (search: Search, state: State) => Promise<Update>;

export function stageOf(search: Search, state: State): Stage {
  const stage = scheduleOf(search)[state.stage];
  if (!stage) throw new Error("The search is over");
  return stage;
}

/** Each round has its own streams, so that a resumed search draws what an unbroken one would. */
export function roundOf(search: Search, state: State, stream = 0): Round {
  const { prompt } = stageOf(search, state);
  return {
    prompt,
    number: state.rounds.all,
    kept: keptIn(state.edits, prompt).map(({ edit }) => edit),
    earlier: state.edits.filter((one) => one.prompt === prompt),
    seen: state.seen,
    random: seeded(search.settings.seed * 100_003 + state.rounds.all * 2 + stream),
  };
}

/** A limit ends the search, and what it has found goes on to the gate. */
export function stoppedBy(error: unknown): Update {
  if (error instanceof BudgetError) return { stoppedBy: error.message, drafts: [] };
  throw error;
}

export const attemptsAt = ({ attempts }: State, prompt: PromptName) => attempts.filter((one) => one.prompt === prompt);

/** The state's attempts, and one more for the prompt with these edits. */
export async function withAttempt(
  search: Search,
  state: State,
  edits: readonly Edit[],
  rest: Pick<Attempt, "outcome" | "reason"> & Partial<Attempt>,
): Promise<Attempt[]> {
  const { prompt, proposer } = stageOf(search, state);
  const parent = attemptsAt(state, prompt).findLast(({ outcome }) => outcome === "kept" || outcome === "baseline");
  const attempt: Attempt = {
    id: candidateId(prompt, await promptWith(search, prompt, edits)),
    prompt,
    proposer,
    parents: parent ? [parent.id] : [],
    change: "",
    score: null,
    train: shareRight(state.seen),
    calls: search.budget.spent().calls,
    ...rest,
  };
  search.say(`${prompt}, ${attempt.proposer}: ${attempt.reason}`);
  return [...state.attempts, attempt];
}

/** `improve.rounds` is for all prompts together. */
export function nextStage(
  search: Search,
  current: number,
  reflections: number,
  isOpen: (stage: Stage) => boolean = () => true,
) {
  const schedule = scheduleOf(search);
  const next = schedule.findIndex(
    (stage, index) =>
      index > current && isOpen(stage) && (stage.proposer !== "reflection" || reflections < stage.rounds),
  );
  return next < 0 ? schedule.length : next;
}

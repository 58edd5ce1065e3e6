import { counted, percent } from "../../harness/text/figures.ts";
import { scheduleOf } from "../proposers/schedule.ts";
import { admit } from "../search/admit.ts";
import { FRESH_DOCUMENTS, nextToSee } from "../search/batches.ts";
import { changeLine } from "../search/change-line.ts";
import { mistakesMended } from "../search/mistake-text.ts";
import type { Move } from "../search/observations.ts";
import { cellsIn, failingFields, hasOutage, observe, shareRight } from "../search/observations.ts";
import { isByField, promptWith } from "../search/search.ts";
import { tryEdits } from "../search/trial.ts";
import type { SearchNode } from "./progress.ts";
import { attemptsAt, nextStage, roundOf, stageOf, stoppedBy, withAttempt } from "./progress.ts";
import type { TrackedEdit } from "./state.ts";
import { keptIn } from "./state.ts";

/** Runs the best prompt on train documents that it has not met, and on failures that it may have mended. */
export const evaluate: SearchNode = async (search, state) => {
  const { prompt, kept } = roundOf(search, state);
  const isFirst = !attemptsAt(state, prompt).length;
  const fresh = stageOf(search, state).fresh || (isFirst ? FRESH_DOCUMENTS : 0);
  try {
    const observed = await observe(
      search,
      prompt,
      kept,
      nextToSee(search, prompt, state.seen, fresh),
      `${prompt}: train`,
    );
    const seen = { ...state.seen, ...observed };
    const hadOutage = state.hadOutage || hasOutage(Object.values(observed));
    if (!isFirst) return { seen, hadOutage };
    const reason = `${percent(shareRight(seen))} right in ${counted(Object.keys(seen).length, "train document")}`;
    const attempts = await withAttempt(search, { ...state, seen }, [], {
      proposer: "baseline",
      outcome: "baseline",
      reason,
    });
    return { seen, attempts, hadOutage };
  } catch (error) {
    // A budget that cannot pay for the first look is a mistake, and no result.
    if (!state.attempts.length) throw error;
    return stoppedBy(error);
  }
};

export const propose: SearchNode = async (search, state) => {
  if (state.stoppedBy) return {};
  const round = roundOf(search, state);
  try {
    const proposed = await stageOf(search, state).propose(search, round);
    if (Array.isArray(proposed)) {
      const admitted = await admit(search, round, proposed);
      // What is not shown to people is not stored either.
      return {
        drafts: admitted.map(({ term: _, ...draft }) => (draft.summary ? draft : { ...draft, edit: { field: null } })),
      };
    }
    const id = `${round.prompt}#${round.number}`;
    const attempts = await withAttempt(search, state, round.kept, { id, outcome: "refused", reason: proposed.refused });
    return { attempts, hadOutage: state.hadOutage || Boolean(proposed.isPassing) };
  } catch (error) {
    return stoppedBy(error);
  }
};

export const trial: SearchNode = async (search, state) => {
  if (!state.drafts.length) return {};
  const round = roundOf(search, state, 1);
  const { prompt, proposer } = stageOf(search, state);
  const admitted = state.drafts.flatMap(({ edit, refused }) => (refused ? [] : edit));
  try {
    const tried = admitted.length ? await tryEdits(search, round, admitted) : null;
    const countOf = (moves: Move[]) => (isByField(search, prompt) ? cellsIn(moves) : moves.length);
    const edits = state.drafts.map(({ refused, ...draft }): TrackedEdit => {
      const { mends = [], breaks = [], fault = null, isShared = false } = tried?.judgements.get(draft.edit) ?? {};
      return {
        ...draft,
        prompt,
        proposer,
        round: attemptsAt(state, prompt).length,
        mistake: [mistakesMended(state.seen, mends), draft.mistake].filter(Boolean).join(": "),
        outcome: refused ? "refused" : fault ? "undone" : "kept",
        reason: refused ?? fault ?? "",
        unit: isByField(search, prompt) ? "cells" : "documents",
        mended: countOf(mends),
        broke: countOf(breaks),
        mends: fault ? [] : mends,
        isShared,
      };
    });
    const kept = keptIn(edits, prompt).map(({ edit }) => edit);
    const seen = tried?.seen ?? state.seen;
    const attempts = await withAttempt(search, { ...state, seen }, [...round.kept, ...kept], {
      ...(!kept.length && { id: `${prompt}#${round.number}` }),
      change: kept.length
        ? changeLine(
            await promptWith(search, prompt, round.kept),
            await promptWith(search, prompt, [...round.kept, ...kept]),
          )
        : "",
      outcome: kept.length ? "kept" : tried ? "dropped" : "refused",
      reason: tried
        ? `${kept.length} of ${counted(edits.length, "edit")} kept, after a trial on ${counted(tried.documents, "document")}`
        : `${counted(edits.length, "edit")} refused`,
    });
    const rounds = { ...state.rounds, idle: kept.length ? -1 : state.rounds.idle };
    return { drafts: [], edits: [...state.edits, ...edits], seen, attempts, rounds };
  } catch (error) {
    return stoppedBy(error);
  }
};

/** Decides on another round, another proposer, or the end of the work on this prompt. */
export const select: SearchNode = async (search, state) => {
  const { prompt, proposer, rounds: limit, patience, fresh } = stageOf(search, state);
  const { all, reflection, stage, idle } = state.rounds;
  const hasMoreToLearn =
    failingFields(search, state.seen).size > 0 || nextToSee(search, prompt, state.seen, fresh).length > 0;
  // A round that found nothing wrong and nothing more to look at leaves its turn to the next prompt.
  const hasReflected = proposer === "reflection" && (hasMoreToLearn || idle < 0);
  const rounds = {
    all: all + 1,
    reflection: reflection + Number(hasReflected),
    stage: stage + 1,
    idle: idle + 1,
  };
  const stoppedBy = state.stoppedBy ?? (search.budget.exhausted() === "--max-minutes" ? "--max-minutes" : null);
  const done = proposer === "reflection" ? rounds.reflection : rounds.stage;
  if (!stoppedBy && hasMoreToLearn && done < limit && rounds.idle < patience) return { rounds };
  const next = nextStage(search, state.stage, rounds.reflection);
  const goesOn = !stoppedBy && scheduleOf(search)[next]?.prompt === prompt;
  return {
    rounds: { ...rounds, stage: 0, idle: 0 },
    stoppedBy,
    ...(goesOn ? { stage: next } : { isPromptDone: true }),
  };
};

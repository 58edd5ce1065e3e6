import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { counted, score } from "../../harness/text/figures.ts";
import type { Attempt } from "../search/attempt.ts";
import { changeLine } from "../search/change-line.ts";
import { confirmOnDev, gainedClearly } from "../search/confirm.ts";
import { failingFields } from "../search/observations.ts";
import { ablate } from "../search/prune.ts";
import { promptWith } from "../search/search.ts";
import type { SearchNode } from "./progress.ts";
import { nextStage, roundOf, stageOf, stoppedBy, withAttempt } from "./progress.ts";
import type { TrackedEdit } from "./state.ts";
import { keptIn } from "./state.ts";

const undone = (one: TrackedEdit, reason: string): TrackedEdit => ({ ...one, outcome: "undone", reason, mends: [] });

/** Removes the edits that do no good. If the budget ends first, the rest stay. */
export const prune: SearchNode = async (search, state) => {
  const { prompt } = stageOf(search, state);
  const edits = [...state.edits];
  try {
    for await (const { one, cells } of ablate(search, prompt, keptIn(state.edits, prompt)))
      edits[state.edits.indexOf(one)] = cells ? { ...one, mended: cells } : undone(one, "nothing got worse without it");
    return { edits };
  } catch (error) {
    return { edits, ...stoppedBy(error) };
  }
};

/** Checks the prompt in hand on dev, and moves on to the next prompt that is worth working on. */
export const confirm: SearchNode = async (search, state) => {
  const { prompt, kept } = roundOf(search, state);
  const onDev = kept.length && search.dev.length ? await confirmOnDev(search, prompt, kept).catch(stoppedBy) : {};
  const dev = "undone" in onDev ? onDev : null;
  const limit = state.stoppedBy ?? ("stoppedBy" in onDev ? (onDev.stoppedBy ?? null) : null);
  const edits = state.edits.map((one) =>
    dev?.undone.has(one.edit) ? undone(one, dev.undone.get(one.edit) ?? "") : one,
  );
  const left = keptIn(edits, prompt).map(({ edit }) => edit);

  // With a model, schemas and table plans are dear to try, and matter less than values do.
  const hasMoreToGain = left.length > 0 || failingFields(search, state.seen).size > 0;
  const waitsForExtraction = prompt === "extract" && hasMoreToGain && !search.isFree && !search.settings.prompts;
  const stage = nextStage(
    search,
    state.stage,
    state.rounds.reflection,
    (next) => next.prompt !== prompt && !limit && !waitsForExtraction,
  );
  const update = { stage, edits, seen: {}, isPromptDone: false, stoppedBy: limit };
  if (!kept.length) return update;

  const figures = dev
    ? `${score(dev.after)} on ${counted(dev.documents, "dev document")}, where the baseline has ${score(dev.before)}`
    : search.dev.length
      ? "the budget left no calls for dev"
      : "there is no dev split";
  const attempts = await withAttempt(search, state, left, {
    proposer: "dev",
    change: left.length ? changeLine(search.baseline[prompt], await promptWith(search, prompt, left)) : "",
    outcome: left.length ? "kept" : "dropped",
    reason: `${counted(left.length, "edit")} left; ${figures}`,
    score: dev?.after ?? null,
    gainedClearly: gainedClearly(
      search,
      dev,
      keptIn(edits, prompt).flatMap(({ mends }) => mends),
    ),
  });
  const scored = attempts.map((one) =>
    one.prompt === prompt && one.outcome === "baseline" ? { ...one, score: dev?.before ?? null } : one,
  );
  return { ...update, attempts: scored, winners: winnersAmong(scored) };
};

/** A prompt that gains on dev comes before one that only ties, since the first gets the verdict. */
function winnersAmong(attempts: readonly Attempt[]): string[] {
  const isAhead = ({ prompt, score }: Attempt) =>
    Number((score ?? 0) > (attempts.find((one) => one.prompt === prompt)?.score ?? 0) + EPSILON);
  const finals = attempts.filter(({ proposer, outcome }) => proposer === "dev" && outcome === "kept");
  return finals.sort((a, b) => isAhead(b) - isAhead(a)).map(({ id }) => id);
}

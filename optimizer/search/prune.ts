import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import type { Edit } from "./edit.ts";
import type { Move, Observations } from "./observations.ts";
import { cellsIn, concerns, documentsOf, errorsIn, isEvidence, observe } from "./observations.ts";
import type { Search } from "./search.ts";
import { isByField, promptWith } from "./search.ts";

/** An edit that the search has kept, with the cells that it mended in its trial. */
export interface KeptEdit {
  edit: Edit;
  mends: Move[];
  isShared: boolean;
}

/** Where runs are paid for, an edit that is alone in its field is looked at in at most this many documents. */
const WITNESSES = 10;

/** Edits that later ones have cancelled. What they mended is now those edits' to keep mended. */
async function withoutCancelled<T extends KeptEdit>(search: Search, prompt: PromptName, all: readonly T[]) {
  const hashWith = async (some: readonly T[]) =>
    promptHash(
      await promptWith(
        search,
        prompt,
        some.map(({ edit }) => edit),
      ),
    );
  const whole = await hashWith(all);
  let left = [...all];
  for (const one of all) {
    const others = left.filter((other) => other !== one);
    if ((await hashWith(others)) === whole) left = others;
  }
  const mendsOf = (one: T) => [
    ...one.mends,
    ...all.flatMap((gone) => (left.includes(gone) ? [] : gone.mends.filter(({ field }) => concerns(one.edit, field)))),
  ];
  return new Map(left.map((one) => [one, mendsOf(one)]));
}

/** Edits of different fields can be taken out in the same run. */
function unrelated<T extends KeptEdit>(hasFields: boolean, waiting: readonly T[]): T[] {
  const [first] = waiting;
  if (!hasFields || first?.edit.field === null) return waiting.slice(0, 1);
  const byTop = groupBy(
    waiting.filter(({ edit }) => edit.field !== null),
    ({ edit }) => edit.field,
  );
  return [...byTop.values()].flatMap((some) => some.slice(0, 1));
}

/**
 * Takes each kept edit out again, and runs the documents that it mended. It yields those that are not missed, with
 * `cells` 0, and those that had shared their credit, with the cells that are their own.
 */
export async function* ablate<T extends KeptEdit>(search: Search, prompt: PromptName, all: readonly T[]) {
  const witnesses = await withoutCancelled(search, prompt, all);
  for (const one of all.filter((one) => !witnesses.has(one))) yield { one, cells: 0 };
  let left = [...witnesses.keys()];
  // A lone edit has had this very test in its trial.
  let waiting = all.length === 1 ? [] : left;
  while (waiting.length) {
    const tested = unrelated(isByField(search, prompt), waiting);
    waiting = waiting.filter((one) => !tested.includes(one));
    const rest = left.filter((one) => !tested.includes(one)).map(({ edit }) => edit);
    const without: Observations = {};
    const missed = (one: T) =>
      (witnesses.get(one) ?? [])
        .filter(({ file }) => own(without, file))
        .map((move) => ({
          ...move,
          cells: Math.min(move.cells, errorsIn(own(without, move.file), move.field) - move.left),
        }))
        .filter(({ cells }) => cells > EPSILON);
    // Each of two rules for one field may have met only one of its documents.
    const isNeeded = (one: T) => (one.isShared ? missed(one).length > 0 : isEvidence(search, missed(one)));
    for (const count of [2, search.isFree ? Infinity : WITNESSES]) {
      const wanted = tested
        .filter((one) => !isNeeded(one))
        .flatMap((one) => witnesses.get(one)?.slice(0, one.isShared ? Infinity : count) ?? [])
        .filter(({ file }) => !own(without, file));
      Object.assign(without, await observe(search, prompt, rest, documentsOf(search, wanted)));
    }
    const idle = tested.filter((one) => !isNeeded(one));
    left = left.filter((one) => !idle.includes(one));
    for (const one of tested) {
      if (idle.includes(one)) yield { one, cells: 0 };
      else if (one.isShared)
        yield { one, cells: isByField(search, prompt) ? cellsIn(missed(one)) : missed(one).length };
    }
  }
}

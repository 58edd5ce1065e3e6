import { shuffled } from "../../evaluators/statistics/random.ts";
import { isSharedScore } from "../../evaluators/summary/comparison.ts";
import type { LabelledDocument } from "../../harness/datasets/labelled.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { hashFraction } from "../../pipeline/base/hash.ts";
import { own } from "../../pipeline/base/own.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { SCORE_OF } from "./attempt.ts";
import type { Edit } from "./edit.ts";
import type { Observations } from "./observations.ts";
import { concerns } from "./observations.ts";
import type { Round } from "./round.ts";
import type { Search } from "./search.ts";
import { exampleKey, SHARED_DOCUMENTS } from "./search.ts";

/** Train documents that a round sees for the first time. */
export const FRESH_DOCUMENTS = 32;
const TRIAL_FAILURES = 24;
/** For each edited field, documents in which it is right. An edit that spoils three in ten then shows five times in six. */
const TRIAL_CONTROLS = 10;
export const TRIAL_DOCUMENTS = TRIAL_FAILURES + TRIAL_CONTROLS;

/** The first of every kind, then the second of every kind, and so on. */
export function inTurns<T>(items: readonly T[], kindOf: (item: T) => string): T[] {
  const turns = [...groupBy(items, kindOf).values()].flatMap((some) => some.map((item, turn) => ({ item, turn })));
  return turns.sort((a, b) => a.turn - b.turn).map(({ item }) => item);
}

/** Corrected documents first, and then the groups in turn. Adding documents hardly moves the others, so the cache still serves. */
export function drawingOrder(documents: readonly LabelledDocument[], seed: number): LabelledDocument[] {
  const ranked = documents.map((document) => ({ document, rank: hashFraction(`${seed} ${document.file}`) }));
  const drawn = inTurns(
    ranked.sort((a, b) => a.rank - b.rank),
    ({ document }) => document.group,
  );
  return drawn.map(({ document }) => document).sort((a, b) => Number(b.corrected) - Number(a.corrected));
}

/** What a round looks at before it proposes: failures that may have been mended, and up to `fresh` new documents. */
export function nextToSee({ train, isFree }: Search, prompt: PromptName, seen: Observations, fresh: number) {
  const open = isSharedScore(SCORE_OF[prompt]) && !isFree ? train.slice(0, SHARED_DOCUMENTS) : train;
  const unseen = open.filter(({ file }) => !own(seen, file));
  const count = isFree ? Infinity : unseen.filter(({ corrected }) => corrected).length + fresh;
  return [...open.filter(({ file }) => own(seen, file)?.isStale), ...unseen.slice(0, count)];
}

/** The documents that can show what edits do. A worked example's own group would gain whether or not anything was learned. */
export function usableDocuments(
  { train }: Search,
  { seen, random }: Round,
  edits: readonly Edit[],
): LabelledDocument[] {
  const examples = train.filter((document) => edits.some(({ example }) => example === exampleKey(document)));
  const known = shuffled(train, random).filter((document) => {
    const observation = own(seen, document.file);
    return observation && !observation.failure && !observation.isStale && !examples.includes(document);
  });
  const unlike = known.filter(({ group }) => examples.every((example) => example.group !== group));
  return inTurns(unlike.length ? unlike : known, ({ group }) => group).sort(
    (a, b) => Number(b.corrected) - Number(a.corrected),
  );
}

/** The failures that the edits are meant to mend, and controls that would show what they break. */
export function trialBatch(search: Search, round: Round, edits: readonly Edit[]): LabelledDocument[] {
  const usable = usableDocuments(search, round, [...round.kept, ...edits]);
  if (search.isFree || isSharedScore(SCORE_OF[round.prompt])) return usable;
  const wrongIn = ({ file }: LabelledDocument) => Object.keys(own(round.seen, file)?.errors ?? {});
  const failures = usable.flatMap((document) =>
    wrongIn(document)
      .filter((field) => edits.some((edit) => concerns(edit, field)))
      .map((field) => ({ document, field })),
  );
  const batch = new Set(
    [...new Set(inTurns(failures, ({ field }) => field).map(({ document }) => document))].slice(0, TRIAL_FAILURES),
  );
  // A control with a mistake in another field also shows whether that was a slip.
  const others = usable.toSorted((a, b) => Number(wrongIn(b).length > 0) - Number(wrongIn(a).length > 0));
  for (const edit of edits) {
    const isControl = (document: LabelledDocument) => !wrongIn(document).some((field) => concerns(edit, field));
    for (const document of others.filter(isControl)) {
      if (batch.size < TRIAL_DOCUMENTS && [...batch].filter(isControl).length < TRIAL_CONTROLS) batch.add(document);
    }
  }
  return [...batch];
}

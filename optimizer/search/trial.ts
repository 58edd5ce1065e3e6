import { remembered } from "../../pipeline/base/memo.ts";
import { own } from "../../pipeline/base/own.ts";
import { criticalNames } from "../../pipeline/records/fields.ts";
import { trialBatch, usableDocuments } from "./batches.ts";
import { byField, causesOf } from "./blame.ts";
import type { Edit } from "./edit.ts";
import type { Move, Observation, Observations } from "./observations.ts";
import {
  cellsIn,
  concerns,
  errorsIn,
  isBreak,
  isEvidence,
  isMend,
  movesBetween,
  observe,
  WHOLE,
} from "./observations.ts";
import type { Round } from "./round.ts";
import type { Search } from "./search.ts";

/** Where runs are paid for, the causes of a change are sought for this many fields in a round. */
const TRACED_FIELDS = 3;
/** Slips mend themselves, so it takes more to think that an edit has mended a field that is not its own. */
const SIDE_GAIN = 3;
const FURTHER_CONTROLS = 8;

export interface Judgement {
  mends: Move[];
  breaks: Move[];
  /** Why it is undone, or null if it is kept. */
  fault: string | null;
  /** Whether it mended just what another edit may have. */
  isShared: boolean;
}

type Judgements = Map<Edit, Judgement>;

const traced = ({ isFree }: Search, fields: [string, Move[]][]) => (isFree ? fields : fields.slice(0, TRACED_FIELDS));
const standing = (judgements: Judgements) => [...judgements].flatMap(([edit, { fault }]) => (fault ? [] : edit));

/** Gives each edit what was mended in its own field, and in any other where it is found to be the only cause. */
async function credit(
  search: Search,
  round: Round,
  edits: readonly Edit[],
  mends: readonly Move[],
): Promise<Judgements> {
  const credited = new Map(edits.map((edit) => [edit, mends.filter(({ field }) => concerns(edit, field))]));
  const unclaimed = byField(mends).filter(
    ([field, some]) => some.length >= SIDE_GAIN && !edits.some((edit) => concerns(edit, field)),
  );
  for (const [, some] of traced(search, unclaimed)) {
    const [cause, ...others] = await causesOf(search, round, edits, some);
    if (cause && !others.length) credited.get(cause)?.push(...some);
  }
  const judged = [...credited].map(([edit, own]): [Edit, Judgement] => {
    const isShared = [...credited].some(
      ([other, theirs]) => other !== edit && theirs.some((move) => own.includes(move)),
    );
    const fault = isEvidence(search, own)
      ? null
      : own.length
        ? "it mended one document, which may be chance"
        : "it mended nothing";
    return [edit, { mends: own, breaks: [], fault, isShared }];
  });
  return new Map(judged);
}

/** How many cells of a field an edit would break in the documents that the trial did not have, judged by a few of them. */
async function furtherLoss(search: Search, round: Round, edit: Edit, field: string, tried: Observations) {
  const others = usableDocuments(search, round, [edit]).filter(
    ({ file }) => !own(tried, file) && !errorsIn(own(round.seen, file), field),
  );
  const sample = others.slice(0, FURTHER_CONTROLS);
  const moves = movesBetween(round.seen, await observe(search, round.prompt, [...round.kept, edit], sample));
  const breaks = moves.filter((move) => isBreak(move) && move.field === field);
  return isEvidence(search, breaks) ? (cellsIn(breaks) * others.length) / sample.length : 0;
}

/** Charges what broke to the edits that broke it, and undoes those that are not worth it. */
async function charge(
  search: Search,
  round: Round,
  judgements: Judgements,
  breaks: readonly Move[],
  tried: Observations,
) {
  const critical = criticalNames(search.dataset.fields);
  const unexplained = byField(breaks).filter(([field, some]) => {
    // An edit of that very field, which is undone anyway, is the likely cause. That saves the calls to find out.
    const likely = [...judgements].filter(([edit, { fault }]) => fault && edit.field !== null && concerns(edit, field));
    for (const [, judgement] of likely) judgement.breaks.push(...some);
    return !likely.length;
  });
  const real = traced(
    search,
    unexplained.filter(([, some]) => isEvidence(search, some)),
  );
  for (const [field, some] of unexplained) {
    const causes = real.some(([name]) => name === field)
      ? await causesOf(search, round, standing(judgements), some)
      : [];
    for (const [edit, judgement] of judgements) {
      if (causes.length ? causes.includes(edit) : concerns(edit, field)) judgement.breaks.push(...some);
      if (!causes.includes(edit)) continue;
      const gain = cellsIn(judgement.mends) - cellsIn(judgement.breaks);
      const isWorthIt =
        !judgement.isShared &&
        !(critical.includes(field) && !concerns(edit, field)) &&
        gain > 0 &&
        gain > (await furtherLoss(search, round, edit, field, tried));
      if (!isWorthIt) judgement.fault = field === WHOLE ? "it made other documents worse" : `it broke ${field}`;
    }
  }
  for (const judgement of judgements.values()) {
    if (cellsIn(judgement.mends) <= cellsIn(judgement.breaks)) judgement.fault ??= "it broke as much as it mended";
  }
}

/** What is known of the train documents once the undone edits are taken out again. */
function afterTrial(seen: Observations, tried: Observations, judgements: Judgements): Observations {
  const kept = standing(judgements);
  const isTainted = (field: string) =>
    [...judgements].some(
      ([edit, { fault, mends, breaks }]) =>
        fault && (concerns(edit, field) || [...mends, ...breaks].some((move) => move.field === field)),
    );
  const tainted = new Map<string, boolean>();
  const updated = Object.entries(seen).map(([file, before]): [string, Observation] => {
    const after = own(tried, file);
    const mayBeMended = (field: string) => kept.some((edit) => concerns(edit, field));
    if (!after || after.failure)
      return [file, { ...before, isStale: !before.failure && Object.keys(before.errors).some(mayBeMended) }];
    let isStale = false;
    const errors = Object.keys({ ...before.errors, ...after.errors }).flatMap((field) => {
      const isBetter = errorsIn(after, field) < errorsIn(before, field);
      const isInDoubt = remembered(tainted, field, () => isTainted(field));
      isStale ||= isInDoubt && isBetter && kept.length > 0;
      const error = own(isInDoubt || !(kept.length || isBetter) ? before.errors : after.errors, field);
      return error ? [[field, error] as const] : [];
    });
    return [file, { ...before, errors: Object.fromEntries(errors), isStale }];
  });
  return Object.fromEntries(updated);
}

/** Tries edits together in one candidate, and judges each by what it did to its own field and to the others. */
export async function tryEdits(search: Search, round: Round, edits: readonly Edit[]) {
  const batch = trialBatch(search, round, edits);
  const tried = await observe(search, round.prompt, [...round.kept, ...edits], batch, "trial");
  const moves = movesBetween(round.seen, tried);
  const judgements = await credit(search, round, edits, moves.filter(isMend));
  await charge(search, round, judgements, moves.filter(isBreak), tried);
  return { judgements, documents: batch.length, seen: afterTrial(round.seen, tried, judgements) };
}

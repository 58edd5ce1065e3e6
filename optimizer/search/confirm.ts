import { ALPHA } from "../../evaluators/statistics/statistics.ts";
import { changeIn, EPSILON, isSharedScore, pairDocuments } from "../../evaluators/summary/comparison.ts";
import { scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { measured } from "../../evaluators/summary/summary.ts";
import type { LabelledDocument } from "../../harness/datasets/labelled.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { MIN_GROUPS } from "../learner/examples.ts";
import { SCORE_OF } from "./attempt.ts";
import { byField, causesOf } from "./blame.ts";
import type { Edit } from "./edit.ts";
import type { Move } from "./observations.ts";
import {
  cellsIn,
  documentsOf,
  isBreak,
  isEvidence,
  isMend,
  movesBetween,
  observationsIn,
  WHOLE,
} from "./observations.ts";
import type { Search } from "./search.ts";
import { tryOut } from "./search.ts";

/** Where runs are paid for, dev is seen this many documents at a time, and only until the edits are clearly ahead. */
export const DEV_STAGE = 12;
const MAX_STAGES = 3;

export interface Confirmation {
  /** The edits that dev speaks against, with the reason. */
  undone: Map<Edit, string>;
  documents: number;
  before: number;
  after: number;
  groups: number;
  pGain: number;
}

/** With fewer groups than this, dev often shows nothing of a gain that is there. */
const TELLING_GROUPS = 10;
const CLEAR_ON_DEV = 0.25;

/** Whether edits are worth one of the gate's tries: dev shows their gain or, where it is too small to, several train groups do. */
export function gainedClearly(search: Search, dev: Confirmation | null, mends: readonly Move[]): boolean {
  if (dev && (dev.groups >= TELLING_GROUPS || dev.pGain <= CLEAR_ON_DEV)) return dev.pGain <= CLEAR_ON_DEV;
  return new Set(documentsOf(search, mends).map(({ group }) => group)).size >= MIN_GROUPS;
}

/** Whether more documents got worse than better, by more than a slip. A tie is no reason against what train supports. */
function isBehind(search: Search, moves: readonly Move[]): boolean {
  const [mends, breaks] = [moves.filter(isMend), moves.filter(isBreak)];
  const beyond = search.runner.engine.model === null ? breaks : breaks.slice(mends.length);
  return cellsIn(breaks) > cellsIn(mends) + EPSILON && isEvidence(search, beyond);
}

/** Sets the best prompt against the baseline on dev, which no proposer has been shown. */
export async function confirmOnDev(search: Search, prompt: PromptName, edits: readonly Edit[]): Promise<Confirmation> {
  const measure = scoreMeasure(search.scores[prompt]);
  const sides = async (kept: readonly Edit[], documents: readonly LabelledDocument[]) => {
    const before = await tryOut(search, prompt, [], documents, "dev: baseline");
    const after = await tryOut(search, prompt, kept, documents, "dev: candidate");
    const seen = observationsIn(before, search.scores[prompt], []);
    const moves = movesBetween(seen, observationsIn(after, search.scores[prompt], kept));
    const behind = byField(moves).filter(([, some]) => isBehind(search, some));
    return { documents, seen, moves, behind, before: before.scores, after: after.scores };
  };

  const isStaged = !search.isFree && !isSharedScore(SCORE_OF[prompt]);
  let last = await sides(edits, isStaged ? search.dev.slice(0, DEV_STAGE) : search.dev);
  for (let stage = 2; isStaged && stage <= MAX_STAGES && last.documents.length < search.dev.length; stage++) {
    const { pGain = 1, pLoss = 1 } = changeIn(pairDocuments(last.before, last.after), measure) ?? {};
    if (Math.min(pGain, pLoss) <= ALPHA) break;
    last = await sides(edits, search.dev.slice(0, stage * DEV_STAGE));
  }

  const undone = new Map<Edit, string>();
  const left = () => edits.filter((edit) => !undone.has(edit));
  for (const [field, moves] of last.behind) {
    for (const edit of await causesOf(search, { prompt, kept: [], seen: last.seen }, left(), moves.filter(isBreak)))
      undone.set(edit, `it lowered ${field === WHOLE ? "the score" : field} on dev`);
  }
  if (undone.size) last = await sides(left(), last.documents);
  if (isBehind(search, last.moves))
    for (const edit of left()) undone.set(edit, "the edits together did worse than the baseline on dev");
  const [before = 0, after = 0] = [last.before, last.after].map((scores) => measured(scores, measure) ?? 0);
  const { pGain = 1 } = changeIn(pairDocuments(last.before, last.after), measure) ?? {};
  const groups = new Set(last.before.map(({ group }) => group)).size;
  return { undone, documents: last.before.length, before, after, groups, pGain };
}

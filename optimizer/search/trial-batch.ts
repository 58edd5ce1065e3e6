import { type Random, shuffled } from "../../evaluators/statistics/random.ts";
import type { LabelledDocument } from "../../harness/datasets/labelled.ts";
import type { Candidate } from "./candidate.ts";

const TRIAL_FAILURES = 5;
export const TRIAL_CONTROLS = 3;

/** Train documents that a candidate gets wrong, corrected ones first, and a few that it gets right as controls. */
export function trialBatch(train: readonly LabelledDocument[], parent: Candidate, random: Random): LabelledDocument[] {
  const known = shuffled(train, random).filter(({ file }) => Object.hasOwn(parent.train, file));
  const failures = known
    .filter(({ file }) => parent.train[file] !== 1)
    .sort((a, b) => Number(b.corrected) - Number(a.corrected));
  const controls = known.filter(({ file }) => parent.train[file] === 1);
  return failures.length ? [...failures.slice(0, TRIAL_FAILURES), ...controls.slice(0, TRIAL_CONTROLS)] : [];
}

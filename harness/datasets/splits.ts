import { SetupError } from "../../pipeline/base/errors.ts";
import { hashFraction } from "../../pipeline/base/hash.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { own } from "../../pipeline/base/own.ts";

export const SPLITS = ["train", "dev", "test"] as const;
export type Split = (typeof SPLITS)[number];

const OTHER_NAMES: Record<string, Split> = {
  training: "train",
  val: "dev",
  valid: "dev",
  validation: "dev",
  testing: "test",
};

/** The split that a label names, or null if it names none. */
export function givenSplit(name: string | null | undefined, where: () => string): Split | null {
  if (!name?.trim()) return null;
  const lower = name.trim().toLowerCase();
  const split = SPLITS.find((known) => known === lower) ?? own(OTHER_NAMES, lower);
  if (!split) throw new SetupError(`${where()}: "${name}" is not a split. ${suggestion(name, SPLITS)}`);
  return split;
}

/** 50, 20 and 30 in a hundred, by the group alone, so that adding documents moves none. */
export function splitOf(group: string): Split {
  const fraction = hashFraction(`split ${group}`);
  return fraction < 0.5 ? "train" : fraction < 0.7 ? "dev" : "test";
}

interface Grouped {
  group: string;
  given: Split | null;
}

/** Gives each label its split. One that names none follows the others of its group, so that the group does not leak. */
export function splitAssigner(labels: readonly Grouped[]): (label: Grouped) => Split {
  const ofGroup = new Map<string, Split>();
  for (const { group, given } of labels) if (given) ofGroup.set(group, given);
  return ({ group, given }) => given ?? ofGroup.get(group) ?? splitOf(group);
}

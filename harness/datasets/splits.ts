import { hashFraction } from "../../pipeline/hash.ts";

export const SPLITS = ["train", "dev", "test"] as const;
export type Split = (typeof SPLITS)[number];

const OTHER_NAMES: Record<string, Split> = {
  training: "train",
  val: "dev",
  valid: "dev",
  validation: "dev",
  testing: "test",
};

export function splitNamed(name: string): Split | undefined {
  const lower = name.trim().toLowerCase();
  return (
    SPLITS.find((split) => split === lower) ?? (Object.hasOwn(OTHER_NAMES, lower) ? OTHER_NAMES[lower] : undefined)
  );
}

/** 50, 20 and 30 in a hundred, by the group alone, so that adding documents moves none. */
export function splitOf(group: string): Split {
  const fraction = hashFraction(`split ${group}`);
  return fraction < 0.5 ? "train" : fraction < 0.7 ? "dev" : "test";
}

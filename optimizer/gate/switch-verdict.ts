import { z } from "zod";
import type { Run } from "../../harness/runs/run-files.ts";
import { runSchema } from "../../harness/runs/run-files.ts";
import { probability, pText, thousandCost } from "../../harness/text/figures.ts";
import type { Search } from "../search/search.ts";

const sideSchema = runSchema.pick({ model: true, cost: true, latency: true });

/** What the gate found of two models, beside their scores. */
export const switchedSchema = z.object({
  before: sideSchema,
  after: sideSchema,
  margin: z.number(),
  pNoWorse: z.number(),
  /** The day of the stored run that stood in for a model which can no longer be asked. */
  storedOn: z.string().optional(),
});
export type Switched = z.infer<typeof switchedSchema>;

export function switchedBetween({ settings, switching }: Search, before: Run, after: Run): Omit<Switched, "pNoWorse"> {
  return {
    before: sideSchema.parse(before),
    after: sideSchema.parse(after),
    margin: settings.margin,
    storedOn: switching?.stored?.run.createdAt.slice(0, 10),
  };
}

export function costChange({ before, after }: Switched): string {
  return `A thousand documents cost ${thousandCost(before.cost?.mean)} before, and ${thousandCost(after.cost?.mean)} after.`;
}

/** For another model that is not proven better. `moved` says what the score did. */
export function switchVerdict(
  switched: Switched,
  moved: string,
  gain: number,
  alpha: number,
): [verdict: "cheaper" | "unproven" | "rejected", reason: string] {
  const { before, after, margin, pNoWorse } = switched;
  const figures = `${moved} (${pText(pNoWorse)}, where ${probability(alpha)} or less is needed). ${costChange(switched)}`;
  if (gain <= -margin) return ["rejected", `It is lower by more than the margin of ${margin}: ${moved}.`];
  if (pNoWorse > alpha)
    return [
      "unproven",
      `It may be lower by more than the margin of ${margin}: ${figures} Test labels from more groups, or a wider improve.margin, would settle it.`,
    ];
  const proven = `is proven no worse than the margin of ${margin}`;
  if (!before.cost || !after.cost)
    return [
      "unproven",
      `It ${proven}, but a price under "prices" is missing, or has changed since a stored run: ${figures}`,
    ];
  return after.cost.mean < before.cost.mean
    ? ["cheaper", `It costs less and ${proven}: ${figures}`]
    : ["unproven", `It ${proven}, but it is neither proven better nor cheaper: ${figures}`];
}

import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { fieldMeasure } from "../../evaluators/summary/document-score.ts";
import { measured } from "../../evaluators/summary/summary.ts";
import { BudgetError } from "../../pipeline/base/errors.ts";
import type { Sides } from "./guards.ts";
import { fellBeyondNoise, lastingGains } from "./guards.ts";

/** A cell that a model gets right half the time then passes for a lasting difference once in 128. */
const TIMES = 3;

/**
 * Tells a model's slips from what a prompt did. Where a critical field is lower, both sides are asked again on the
 * documents that differ in it, for as long as they still do. If the budget runs out, what is left counts as lasting.
 */
export async function askAgain(
  test: Sides,
  critical: readonly string[],
  ask: (files: ReadonlySet<string>, time: number) => Promise<Sides>,
): Promise<{ askedAgain: Sides[]; isComplete: boolean }> {
  const lower = critical.filter((name) => {
    const [before = 1, after = 1] = [test.before, test.after].map(
      (scores) => measured(scores, fieldMeasure(name)) ?? 1,
    );
    return after < before - EPSILON && !fellBeyondNoise(test, name, critical.length);
  });
  const askedAgain: Sides[] = [];
  try {
    while (askedAgain.length < TIMES) {
      const open = lower
        .map((name) => lastingGains(test, askedAgain, name))
        .filter((some) => some.some(([, cells]) => cells < 0));
      if (!open.length) break;
      askedAgain.push(await ask(new Set(open.flat().map(([file]) => file)), askedAgain.length + 1));
    }
    return { askedAgain, isComplete: true };
  } catch (error) {
    if (error instanceof BudgetError) return { askedAgain, isComplete: false };
    throw error;
  }
}

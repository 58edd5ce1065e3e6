import { z } from "zod";

export const callSchema = z.object({
  purpose: z.string(),
  model: z.string(),
  /** Answered from the cache: its tokens were paid for earlier. */
  cached: z.boolean(),
  inputTokens: z.number(),
  outputTokens: z.number(),
  /** In the currency of the price settings, or null where the model has no price. */
  cost: z.number().nullable(),
  milliseconds: z.number(),
  failure: z.string().optional(),
});
export type Call = z.infer<typeof callSchema>;

/** What was really sent and paid for. Cached calls count only in `cachedCalls`. */
export const usageSchema = z.object({
  calls: z.number(),
  cachedCalls: z.number(),
  inputTokens: z.number(),
  outputTokens: z.number(),
  cost: z.number().nullable(),
  milliseconds: z.number(),
});
export type Usage = z.infer<typeof usageSchema>;

export const NO_USAGE: Usage = { calls: 0, cachedCalls: 0, inputTokens: 0, outputTokens: 0, cost: 0, milliseconds: 0 };

export function addUsage(a: Usage, b: Usage): Usage {
  return {
    calls: a.calls + b.calls,
    cachedCalls: a.cachedCalls + b.cachedCalls,
    inputTokens: a.inputTokens + b.inputTokens,
    outputTokens: a.outputTokens + b.outputTokens,
    cost: a.cost === null || b.cost === null ? null : a.cost + b.cost,
    milliseconds: a.milliseconds + b.milliseconds,
  };
}

export function usageOf(calls: readonly Call[]): Usage {
  return calls
    .map((call): Usage => (call.cached ? { ...NO_USAGE, cachedCalls: 1 } : { ...call, calls: 1, cachedCalls: 0 }))
    .reduce(addUsage, NO_USAGE);
}

/** Is told of each request before it is sent, and may refuse it with a `BudgetError`. */
export interface Meter {
  start(request?: { purpose: string; model: string; mostCost: number }): Promise<(call: Call) => void>;
  /** Whether it must learn what each call costs. */
  limitsCost: boolean;
  /** Aborts requests in flight when time is up. */
  signal(): AbortSignal | undefined;
}

/** What one document's calls took when they were made, cached since or not. Null is unknown. */
export const expenseSchema = z.object({ cost: z.number().nullable(), milliseconds: z.number().nullable() });
export type Expense = z.infer<typeof expenseSchema>;

/** The failure of a call that `--max-cost` gave too short a reply, and that was made again with a longer one. */
export const CUT_BY_BUDGET = "cut-by-budget";

/** Undefined where no model was asked. What only a budget caused is not the model's cost. */
export function expenseOf(made: readonly Call[]): Expense | undefined {
  const calls = made.filter(({ failure }) => failure !== CUT_BY_BUDGET);
  if (!calls.length) return undefined;
  const { cost, milliseconds } = usageOf(calls.map((call) => ({ ...call, cached: false })));
  // Replies that an earlier release cached have no time.
  return { cost, milliseconds: calls.some((call) => call.cached && !call.milliseconds) ? null : milliseconds };
}

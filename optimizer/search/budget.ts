import { existsSync, rmSync } from "node:fs";
import { z } from "zod";
import { writeAtomic } from "../../harness/files/files.ts";
import { readJson } from "../../harness/files/json-files.ts";
import { BudgetError } from "../../pipeline/base/errors.ts";
import type { Meter } from "../../pipeline/base/usage.ts";
import { addUsage, type Call, NO_USAGE, type Usage, usageOf, usageSchema } from "../../pipeline/base/usage.ts";

interface Limits {
  maxCalls?: number;
  maxCost?: number;
  maxMinutes?: number;
}

export interface Budget extends Meter {
  /** Takes up what a killed run of the same search had spent, and keeps count there from now on. */
  resumeFrom(path: string): void;
  /** Keeps back what the gate will take for this many calls, `concurrency` at a time. */
  setAside(calls: number, concurrency: number): void;
  /** Gives the gate all that is left. */
  release(): void;
  /** The limit that leaves no room for another call, if one does. */
  exhausted(): string | null;
  spent(): Usage;
  forget(): void;
}

/** The successful calls of one purpose and model. */
const tallySchema = z.object({ calls: z.number(), cost: z.number(), dearest: z.number(), milliseconds: z.number() });
const NO_TALLY = { calls: 0, cost: 0, dearest: 0, milliseconds: 0 };

const spendingSchema = z.object({
  usage: usageSchema,
  /** The cost, with an estimate for each call whose tokens were never reported. */
  charged: z.number(),
  elapsed: z.number(),
  tallies: z.record(z.string(), tallySchema),
});

interface PendingCall {
  /** Its purpose and model. */
  kind: string;
  /** The cost that is held for it until it ends. */
  held: number;
  finished: Promise<void>;
}

/** A candidate's prompt is longer than the baseline's, and some calls are retried. */
const MARGIN = 1.25;
/** The gate's calls that wait for one another, however many could run at once. */
const SERIAL_CALLS = 6;
/** The share of the time that the gate gets for all its work besides calls. */
const WORKING_SHARE = 0.1;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** The server may have gone on with these, and charged for them. */
const UNCOUNTED_FAILURES = ["timeout", "stopped"];

export function createBudget({ maxCalls = Infinity, maxCost = Infinity, maxMinutes = Infinity }: Limits): Budget {
  let spending: z.infer<typeof spendingSchema> = { usage: NO_USAGE, charged: 0, elapsed: 0, tallies: {} };
  let reserve: { calls: number; concurrency: number } | null = null;
  let path: string | null = null;
  /** The gate's last call needs room for the most that it could cost. */
  let mostHeld = 0;
  const pending = new Set<PendingCall>();
  const startedAt = Date.now();

  const elapsed = () => spending.elapsed + Date.now() - startedAt;
  const committed = () => [...pending].reduce((sum, { held }) => sum + held, spending.charged);
  const tallyOf = (kind: string) => spending.tallies[kind] ?? NO_TALLY;
  /** Nearly all of the gate's calls are extractions. In a switch, each model has half of them. */
  const perGateCall = (measure: "cost" | "milliseconds") => {
    const sides = Object.entries(spending.tallies).flatMap(([kind, tally]) =>
      kind.startsWith("extract") ? tally : [],
    );
    return sides.reduce((sum, tally) => sum + (MARGIN * tally[measure]) / tally.calls / sides.length, 0);
  };

  const timeLeft = () => {
    const whole = maxMinutes * 60_000;
    if (!reserve || whole === Infinity) return whole - elapsed();
    const waves = reserve.calls && Math.ceil(reserve.calls / reserve.concurrency) + SERIAL_CALLS;
    return whole * (1 - WORKING_SHARE) - waves * perGateCall("milliseconds") - elapsed();
  };

  const limitFor = (cost: number) => {
    const gateCalls = reserve?.calls ?? 0;
    if (spending.usage.calls + pending.size + 1 + gateCalls > maxCalls) return "--max-calls";
    const gateCost = gateCalls && gateCalls * perGateCall("cost") + mostHeld;
    if (committed() + cost + gateCost > maxCost) return "--max-cost";
    return timeLeft() <= 0 ? "--max-minutes" : null;
  };

  // Calls in flight are saved as spent, since a kill does not take them back.
  const save = () => {
    const usage = { ...spending.usage, calls: spending.usage.calls + pending.size };
    if (path) writeAtomic(path, JSON.stringify({ ...spending, usage, charged: committed(), elapsed: elapsed() }));
  };

  const record = (call: Call, { kind, held }: PendingCall) => {
    const cost = UNCOUNTED_FAILURES.includes(call.failure ?? "") ? held : (call.cost ?? held);
    spending.usage = addUsage(spending.usage, usageOf([call]));
    spending.charged += cost;
    if (call.failure) return;
    const tally = tallyOf(kind);
    spending.tallies[kind] = {
      calls: tally.calls + 1,
      cost: tally.cost + cost,
      dearest: Math.max(tally.dearest, call.cost ?? 0),
      milliseconds: tally.milliseconds + call.milliseconds,
    };
  };

  return {
    limitsCost: maxCost !== Infinity,
    exhausted: () => limitFor(0),
    spent: () => spending.usage,
    setAside(calls, concurrency) {
      reserve = { calls, concurrency };
    },
    release() {
      reserve = null;
    },
    resumeFrom(file) {
      path = file;
      if (existsSync(file)) spending = readJson(file, spendingSchema);
    },
    forget() {
      if (path) rmSync(path, { force: true });
      path = null;
    },
    signal() {
      if (maxMinutes === Infinity) return undefined;
      const deadline = new AbortController();
      const delay = Math.min(LONGEST_TIMER_MS, Math.max(0, timeLeft()));
      setTimeout(() => deadline.abort(new BudgetError("--max-minutes")), delay).unref();
      return deadline.signal;
    },
    async start(request = { purpose: "extract", model: "", mostCost: 0 }) {
      const kind = `${request.purpose} ${request.model}`;
      const hold = () => Math.max(request.mostCost, tallyOf(kind).dearest * MARGIN);
      // The first call of a kind goes alone, to show what one costs. And calls in flight may cost less than is held.
      const mustWait = () =>
        limitFor(hold()) === "--max-cost" ||
        (maxCost !== Infinity && !tallyOf(kind).calls && [...pending].some((other) => other.kind === kind));
      while (pending.size && mustWait()) await Promise.race([...pending].map(({ finished }) => finished));
      const limit = limitFor(hold());
      if (limit) throw new BudgetError(limit);

      let finish = () => {};
      const finished = new Promise<void>((resolve) => {
        finish = resolve;
      });
      const pendingCall = { kind, held: hold(), finished };
      if (request.purpose === "extract") mostHeld = Math.max(mostHeld, pendingCall.held);
      pending.add(pendingCall);
      save();
      return (call) => {
        pending.delete(pendingCall);
        record(call, pendingCall);
        finish();
        save();
      };
    },
  };
}

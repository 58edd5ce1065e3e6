import { existsSync, rmSync } from "node:fs";
import { z } from "zod";
import { writeAtomic } from "../harness/files.ts";
import { readJson } from "../harness/json-files.ts";
import { BudgetError } from "../pipeline/errors.ts";
import type { Meter } from "../pipeline/openai/model.ts";
import { addUsage, NO_USAGE, type Usage, usageOf, usageSchema } from "../pipeline/usage.ts";

export interface Limits {
  maxCalls?: number;
  maxCost?: number;
  maxMinutes?: number;
}

export interface Budget extends Meter {
  /** Takes up what a killed run of the same search had spent, and keeps count there from now on. */
  resumeFrom(path: string): void;
  /** Keeps back what this many calls will take, `concurrency` at a time. */
  setAside(calls: number, concurrency: number): void;
  /** The limit that leaves no room for another call, if one does. */
  exhausted(): string | null;
  spent(): Usage;
  forget(): void;
}

const spendingSchema = z.object({ usage: usageSchema, elapsed: z.number(), dearest: z.number() });

/** A candidate's prompt is longer than the baseline's, and some calls are retried. */
const MARGIN = 1.25;

export function createBudget({ maxCalls = Infinity, maxCost = Infinity, maxMinutes = Infinity }: Limits): Budget {
  let { usage, elapsed, dearest }: z.infer<typeof spendingSchema> = { usage: NO_USAGE, elapsed: 0, dearest: 0 };
  let [inFlight, reserve, width, path] = [0, 0, 1, ""];
  let firstCall: Promise<void> | undefined;
  const startedAt = Date.now();
  const save = () => {
    const sent = { ...usage, calls: usage.calls + inFlight };
    if (path) writeAtomic(path, JSON.stringify({ usage: sent, elapsed: elapsed + Date.now() - startedAt, dearest }));
  };
  const perCall = (total: number) => (usage.calls ? total / usage.calls : 0);
  const timeLeft = () =>
    maxMinutes * 60_000 -
    (elapsed + Date.now() - startedAt) -
    Math.ceil(reserve / width) * perCall(usage.milliseconds) * MARGIN;
  const exhausted = () => {
    if (usage.calls + inFlight + 1 + reserve > maxCalls) return "--max-calls";
    const cost = usage.cost ?? 0;
    if (cost + ((inFlight + 1) * dearest + reserve * perCall(cost)) * MARGIN > maxCost) return "--max-cost";
    return timeLeft() <= 0 ? "--max-minutes" : null;
  };

  return {
    exhausted,
    spent: () => usage,
    setAside(calls, concurrency) {
      [reserve, width] = [calls, concurrency];
    },
    resumeFrom(file) {
      path = file;
      if (existsSync(file)) ({ usage, elapsed, dearest } = readJson(file, spendingSchema));
    },
    forget() {
      if (path) rmSync(path, { force: true });
      path = "";
    },
    signal() {
      if (maxMinutes === Infinity) return undefined;
      const deadline = new AbortController();
      setTimeout(
        () => deadline.abort(new BudgetError("--max-minutes")),
        Math.min(2 ** 31 - 1, Math.max(0, timeLeft())),
      ).unref();
      return deadline.signal;
    },
    async start() {
      // Nothing is known of a call's cost until one has been made, so the first goes alone.
      while (firstCall) await firstCall;
      const limit = exhausted();
      if (limit) throw new BudgetError(limit);
      let release = () => {};
      if (maxCost !== Infinity && !dearest && usage.calls < 3) {
        firstCall = new Promise((resolve) => {
          release = () => {
            firstCall = undefined;
            resolve();
          };
        });
      }
      inFlight++;
      save();
      return (call) => {
        inFlight--;
        usage = addUsage(usage, usageOf([call]));
        dearest = Math.max(dearest, call.cost ?? 0);
        save();
        release();
      };
    },
  };
}

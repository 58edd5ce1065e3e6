import { setTimeout as sleep } from "node:timers/promises";

/** Bounds the calls in flight for a whole run. A rate limit pauses all of them and halves the width, which then grows back. */
export interface Throttle {
  run<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T>;
  slowDown(waitMs: number): void;
}

export function createThrottle(concurrency: number): Throttle {
  const waiting: (() => void)[] = [];
  let width = concurrency;
  let active = 0;
  let pausedUntil = 0;
  let limitsMet = 0;
  const admit = () => {
    while (waiting.length && active < Math.floor(width)) {
      active++;
      waiting.shift()?.();
    }
  };
  return {
    async run(call, signal) {
      await new Promise<void>((resolve) => {
        waiting.push(resolve);
        admit();
      });
      try {
        while (Date.now() < pausedUntil) await sleep(pausedUntil - Date.now(), undefined, { signal });
        const limitsBefore = limitsMet;
        const result = await call();
        // Only a call that saw no limit shows that there is room for more.
        if (limitsMet === limitsBefore) width = Math.min(concurrency, width + 1 / width);
        return result;
      } finally {
        active--;
        admit();
      }
    },
    slowDown(waitMs) {
      limitsMet++;
      // Calls that were in flight together report one limit, not several.
      if (Date.now() >= pausedUntil) width = Math.max(1, width / 2);
      pausedUntil = Math.max(pausedUntil, Date.now() + waitMs);
    },
  };
}

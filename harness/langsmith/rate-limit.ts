import { setTimeout as sleep } from "node:timers/promises";

const FIRST_WAIT_MS = 2000;
/** LangSmith's limits are by the minute. One that lasts longer is a quota. */
const MOST_WAIT_MS = 130_000;

/** A `fetch` that waits out a 429. All its requests wait together, and each try has `timeoutMs` of its own. */
export function waitingOutLimits(send: typeof fetch, timeoutMs: number): typeof fetch {
  let resumeAt = 0;
  return async (url, init) => {
    const startedAt = Date.now();
    for (let attempt = 0; ; attempt++) {
      while (resumeAt > Date.now()) await sleep(resumeAt - Date.now());
      const response = await send(url, { ...init, signal: AbortSignal.timeout(timeoutMs) });
      if (response.status !== 429) return response;
      await response.body?.cancel();
      const asked = 1000 * Number.parseFloat(response.headers.get("retry-after") ?? "");
      const next = Date.now() + (asked > 0 ? asked : FIRST_WAIT_MS * 2 ** attempt);
      // The client itself tries again after any error that does not begin so.
      if (next - startedAt > MOST_WAIT_MS) throw new Error("Cancelled, as its rate limit did not lift");
      resumeAt = Math.max(resumeAt, next);
    }
  };
}

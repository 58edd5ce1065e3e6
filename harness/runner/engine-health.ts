import { EngineDownError } from "../../pipeline/base/errors.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import type { Result } from "../../pipeline/graph/result.ts";

/** After this many, waiting for the rest would only cost time. */
const FAILURES_TO_STOP = 16;

export interface EngineHealth {
  note(result: Pick<Result, "file" | "failure" | "problems">): void;
  /** For a run that goes on from one in which it worked. */
  trust(): void;
  /** Throws if it has been tried, and has never worked. */
  assertWorks(): void;
}

/** Tells a user's command or server that is broken from one that fails on some documents. Cached results count too. */
export function engineHealth({ name, own }: Engine): EngineHealth {
  let hasWorked = own !== "external";
  const failures: string[] = [];
  const assertWorks = () => {
    if (!hasWorked && failures.length)
      throw new EngineDownError(`The engine ${name} failed on every document that it was given. ${failures[0]}`);
  };
  return {
    assertWorks,
    trust() {
      hasWorked = true;
    },
    note({ file, failure, problems }) {
      hasWorked ||= !failure;
      if (!hasWorked && failure?.node === "extract") failures.push(`${file}: ${problems[0]?.message}`);
      if (failures.length >= FAILURES_TO_STOP) assertWorks();
    },
  };
}

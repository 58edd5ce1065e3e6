import { pool, ratio, scoreInterval } from "../../evaluators/statistics/statistics.ts";
import type { DocumentScore } from "../../evaluators/summary/document-score.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import type { DocumentOutput } from "./document-output.ts";
import type { Run } from "./run-files.ts";
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(values.length * share) - 1)] ?? 0;
}

/** A model's part is the time of its calls, which neither the cache shortens nor a wait for a free slot lengthens. */
function timeOf({ steps, expense, milliseconds }: DocumentOutput): number | null {
  if (expense?.milliseconds === null) return null;
  if (!steps.length) return expense?.milliseconds ?? milliseconds ?? null;
  const own = steps.filter(({ node }) => !(expense && node === "extract"));
  return Math.round(own.reduce((sum, step) => sum + step.milliseconds, expense?.milliseconds ?? 0));
}

function latencyOf(outputs: readonly DocumentOutput[]): Run["latency"] {
  const times = outputs.flatMap((output) => timeOf(output) ?? []);
  return times.length ? { median: percentile(times, 0.5), p95: percentile(times, 0.95) } : null;
}

/** A document that failed is left out, or an outage would look like a saving. */
function costOf(engine: string, outputs: readonly DocumentOutput[], scores: readonly DocumentScore[]): Run["cost"] {
  if (engine === "layout") return { mean: 0, interval: null };
  const costs = scores.flatMap(({ failure, group }, index) =>
    failure ? [] : { group, cost: outputs[index]?.expense?.cost ?? null },
  );
  if (!costs.length || costs.some(({ cost }) => cost === null)) return null;
  const groups = [...groupBy(costs, ({ group }) => group).values()].map((members) =>
    pool(members.map(({ cost }) => [cost ?? 0, 1])),
  );
  return { mean: ratio(pool(groups)), interval: scoreInterval(groups) };
}

/** What one document costs and how long it takes, with nothing cached. */
export function perDocument(
  engine: string,
  outputs: readonly DocumentOutput[],
  scores: readonly DocumentScore[],
): Pick<Run, "cost" | "latency"> {
  return { cost: costOf(engine, outputs, scores), latency: latencyOf(outputs) };
}

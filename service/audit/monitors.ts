import { z } from "zod";
import { percentile } from "../../harness/runs/per-document.ts";
import type { Store } from "../../harness/store/store.ts";
import { percent } from "../../harness/text/figures.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { type Processing, processingSchema } from "../extraction/processing.ts";

export const monitorSchema = z.object({
  /** Null for documents that fit no dataset, or failed before that was known. */
  dataset: z.string().nullable(),
  documents: z.number(),
  failureRate: z.number(),
  failures: z.array(z.object({ node: z.string(), kind: z.string(), documents: z.number() })),
  reviewRate: z.number(),
  /** Scans in which OCR found no text, or of which it was unsure. */
  ocrFailures: z.number(),
  p95Seconds: z.number(),
  emptyRates: z.record(z.string(), z.number()),
  /** The rates that have moved since the period before by more than chance would. */
  drift: z.array(z.object({ measure: z.string(), before: z.number(), after: z.number() })),
  /** The thresholds that it is over. */
  alerts: z.array(z.string()),
});
export type Monitor = z.infer<typeof monitorSchema>;

export const DEFAULT_DAYS = 7;

const POOR_OCR = 0.6;
/** In standard errors. Many rates are watched at once, so two would cry wolf. */
const DRIFT_Z = 3;

type Count = [hits: number, outOf: number];

const rateOf = ([hits, outOf]: Count) => (outOf ? hits / outOf : 0);

function countsOf(events: readonly Processing[]) {
  const count = (among: readonly Processing[], test: (event: Processing) => boolean): Count => [
    among.filter(test).length,
    among.length,
  ];
  const fields = [...new Set(events.flatMap(({ filled }) => Object.keys(filled)))];
  return {
    failed: count(events, ({ status }) => status === "failed"),
    review: count(events, ({ status }) => status === "review"),
    empty: new Map(
      fields.map((field) => [
        field,
        count(
          events.filter(({ filled }) => Object.hasOwn(filled, field)),
          ({ filled }) => !filled[field],
        ),
      ]),
    ),
  };
}

function hasDrifted(before: Count, after: Count): boolean {
  const pooled = rateOf([before[0] + after[0], before[1] + after[1]]);
  const error = Math.sqrt(pooled * (1 - pooled) * (1 / before[1] + 1 / after[1]));
  return Math.abs(rateOf(after) - rateOf(before)) > DRIFT_Z * error;
}

export function monitorOf(
  dataset: string | null,
  events: readonly Processing[],
  earlier: readonly Processing[],
  thresholds: Settings["thresholds"],
): Monitor {
  const [now, then] = [countsOf(events), countsOf(earlier)];
  const watched: [string, Count | undefined, Count][] = [
    ["failure rate", then.failed, now.failed],
    ["review rate", then.review, now.review],
    ...[...now.empty].map(([field, count]): [string, Count | undefined, Count] => [
      `empty rate of ${field}`,
      then.empty.get(field),
      count,
    ]),
  ];
  const drift = watched.flatMap(([measure, before, after]) =>
    before?.[1] && hasDrifted(before, after) ? { measure, before: rateOf(before), after: rateOf(after) } : [],
  );
  const failures = groupBy(
    events.flatMap(({ failure }) => failure ?? []),
    ({ node, kind }) => `${node} ${kind}`,
  );
  const [failureRate, reviewRate, p95Seconds] = [
    rateOf(now.failed),
    rateOf(now.review),
    percentile(
      events.map(({ milliseconds }) => milliseconds),
      0.95,
    ) / 1000,
  ];
  const { reviewRate: maxReview = 1, p95Seconds: maxSeconds = Infinity, drift: maxDrift = 1 } = thresholds;
  const alerts = [
    failureRate > thresholds.failureRate &&
      `${percent(failureRate)} of documents failed, over ${percent(thresholds.failureRate)} (thresholds.failureRate)`,
    reviewRate > maxReview &&
      `${percent(reviewRate)} of documents went to review, over ${percent(maxReview)} (thresholds.reviewRate)`,
    p95Seconds > maxSeconds && `p95 latency is ${p95Seconds} s, over ${maxSeconds} s (thresholds.p95Seconds)`,
    ...drift.map(
      ({ measure, before, after }) =>
        Math.abs(after - before) > maxDrift &&
        `the ${measure} went from ${percent(before)} to ${percent(after)} (thresholds.drift)`,
    ),
  ];
  return {
    dataset,
    documents: events.length,
    failureRate,
    failures: [...failures.values()].flatMap(([first, ...others]) =>
      first ? { ...first, documents: others.length + 1 } : [],
    ),
    reviewRate,
    ocrFailures: events.filter(
      ({ failure, reading }) => failure?.kind === "no-text" || (reading?.ocrPages && reading.quality < POOR_OCR),
    ).length,
    p95Seconds,
    emptyRates: Object.fromEntries([...now.empty].map(([field, count]) => [field, rateOf(count)])),
    drift,
    alerts: alerts.filter((alert) => alert !== false),
  };
}

/** For each kind of document processed in the last `days`, held against the same span before it. */
export async function readMonitors(
  store: Store,
  thresholds: Settings["thresholds"],
  days = DEFAULT_DAYS,
): Promise<Monitor[]> {
  const ago = (count: number) => new Date(Math.max(0, Date.now() - count * 86_400_000)).toISOString();
  const start = ago(days);
  const rows = await store
    .selectFrom("audit_log")
    .select(["at", "dataset", "facts"])
    .where("event", "=", "processed")
    .where("at", ">=", ago(2 * days))
    .execute();
  const monitors = [...groupBy(rows, ({ dataset }) => dataset)].map(([dataset, ofOneKind]) => {
    const eventsIn = (recent: boolean) =>
      ofOneKind
        .filter(({ at }) => at >= start === recent)
        .map(({ facts }) => processingSchema.parse(JSON.parse(facts)))
        .filter(({ draft }) => !draft);
    return monitorOf(dataset, eventsIn(true), eventsIn(false), thresholds);
  });
  return monitors.filter(({ documents }) => documents).sort((a, b) => b.documents - a.documents);
}

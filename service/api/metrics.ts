import type { Store } from "../../harness/store/store.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import { type Monitor, readMonitors } from "../audit/monitors.ts";

type Sample = [labels: Record<string, string | null>, value: unknown];

function metric(name: string, help: string, samples: Sample[]): string {
  const quoted = (text: string | null) => `"${(text ?? "").replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const lines = samples.map(
    ([labels, value]) =>
      `${name}{${Object.entries(labels)
        .map(([key, text]) => `${key}=${quoted(text)}`)
        .join(",")}} ${Number(value)}\n`,
  );
  return `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n${lines.join("")}`;
}

/** Read from the store at each scrape, so they cover the command line and every worker, and outlive a restart. */
export async function metricsText(store: Store, thresholds: Settings["thresholds"]): Promise<string> {
  const monitors = await readMonitors(store, thresholds, 1);
  const processed = await store
    .selectFrom("audit_log")
    .select(["dataset", store.fn.countAll().as("count")])
    .where("event", "=", "processed")
    .groupBy("dataset")
    .execute();
  const waiting = await store
    .selectFrom("reviews")
    .select(["dataset", store.fn.countAll().as("count")])
    .where("state", "=", "waiting")
    .groupBy("dataset")
    .execute();
  const jobs = await store
    .selectFrom("jobs")
    .select(["status", store.fn.countAll().as("count")])
    .groupBy("status")
    .execute();
  const daily = (name: string, help: string, valueIn: (monitor: Monitor) => number) =>
    metric(
      name,
      `${help} in the last 24 hours.`,
      monitors.map((monitor) => [{ dataset: monitor.dataset }, valueIn(monitor)]),
    );
  const failures = monitors.flatMap(({ dataset, failures }) =>
    failures.map(({ node, kind, documents }): Sample => [{ dataset, node, kind }, documents]),
  );
  const empty = monitors.flatMap(({ dataset, emptyRates }) =>
    Object.entries(emptyRates).map(([field, rate]): Sample => [{ dataset, field }, rate]),
  );
  return [
    metric(
      "pawl_documents_total",
      "Documents processed.",
      processed.map(({ dataset, count }) => [{ dataset }, count]),
    ),
    metric(
      "pawl_reviews_waiting",
      "Items that wait for a person.",
      waiting.map(({ dataset, count }) => [{ dataset }, count]),
    ),
    metric(
      "pawl_jobs",
      "Upload jobs by status.",
      jobs.map(({ status, count }) => [{ status }, count]),
    ),
    metric("pawl_failures", "Failed documents by node and kind of error in the last 24 hours.", failures),
    metric("pawl_empty_ratio", "The share of documents without a value for a field in the last 24 hours.", empty),
    daily("pawl_failure_ratio", "The share of documents that failed", ({ failureRate }) => failureRate),
    daily("pawl_review_ratio", "The share of documents sent to review", ({ reviewRate }) => reviewRate),
    daily("pawl_ocr_failures", "Scans that OCR read poorly or not at all", ({ ocrFailures }) => ocrFailures),
    daily("pawl_latency_p95_seconds", "The 95th percentile of a document's time", ({ p95Seconds }) => p95Seconds),
    daily("pawl_alerts", "Thresholds exceeded", ({ alerts }) => alerts.length),
  ].join("");
}

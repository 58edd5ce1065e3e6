import { withStorage } from "../../../harness/store/storage.ts";
import { type Block, literal } from "../../../harness/text/blocks.ts";
import { counted, percent } from "../../../harness/text/figures.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { DEFAULT_DAYS, type Monitor, readMonitors } from "../../../service/audit/monitors.ts";
import type { JsonFlag } from "../options.ts";
import { say, show } from "../terminal.ts";

function report({
  dataset,
  documents,
  failureRate,
  failures,
  reviewRate,
  ocrFailures,
  p95Seconds,
  emptyRates,
  drift,
  alerts,
}: Monitor): Block[] {
  const empty = Object.entries(emptyRates).filter(([, rate]) => rate > 0);
  return [
    { heading: [literal(dataset ?? "(no dataset)"), `: ${counted(documents, "document")}`] },
    {
      list: [
        `Failed: ${percent(failureRate)}${failures.map(({ node, kind, documents: count }) => `; ${count} ${kind} at ${node}`).join("")}.`,
        `Sent to review: ${percent(reviewRate)}. OCR failures: ${ocrFailures}. p95 latency: ${p95Seconds} s.`,
        ...drift.map(
          ({ measure, before, after }) => `Drift: the ${measure} went from ${percent(before)} to ${percent(after)}.`,
        ),
        ...alerts.map((alert) => `ALERT: ${alert}.`),
      ],
    },
    ...(empty.length
      ? [{ header: ["field", "empty"], rows: empty.map(([field, rate]) => [literal(field), percent(rate)]) }]
      : []),
  ];
}

export async function status({ days = DEFAULT_DAYS, json }: JsonFlag & { days?: number }): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  const monitors = await withStorage(workspace, async (storage) =>
    readMonitors(await storage.store(), workspace.settings.thresholds, days),
  );
  if (!monitors.length) say(`No document was extracted in the last ${counted(days, "day")}.`);
  for (const monitor of monitors) show(json, monitor, report(monitor));
  return monitors.some(({ alerts }) => alerts.length) ? 1 : 0;
}

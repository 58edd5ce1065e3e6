import { createRoute, z } from "@hono/zod-openapi";
import { DEFAULT_DAYS, monitorSchema, readMonitors } from "../../audit/monitors.ts";
import { metricsText } from "../metrics.ts";
import type { Services } from "../services.ts";
import { json, routes } from "./shapes.ts";

const status = createRoute({
  method: "get",
  path: "/api/status",
  summary: "The production monitors, for each kind of document",
  request: { query: z.object({ days: z.coerce.number().positive().default(DEFAULT_DAYS) }) },
  responses: { 200: json("The monitors", z.object({ monitors: z.array(monitorSchema) })) },
});

const metrics = createRoute({
  method: "get",
  path: "/metrics",
  summary: "The monitors and the queues, for Prometheus",
  responses: { 200: { description: "The metrics", content: { "text/plain": { schema: z.string() } } } },
});

export function monitoringRoutes({ workspace, store }: Services) {
  const { thresholds } = workspace.settings;
  return routes()
    .openapi(status, async (context) =>
      context.json({ monitors: await readMonitors(store, thresholds, context.req.valid("query").days) }, 200),
    )
    .openapi(metrics, async (context) =>
      context.text(await metricsText(store, thresholds), 200, {
        "content-type": "text/plain; version=0.0.4; charset=utf-8",
      }),
    );
}

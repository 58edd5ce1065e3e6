import { createRoute, z } from "@hono/zod-openapi";
import type { ErrorHandler } from "hono";
import { cors } from "hono/cors";
import { HTTPException } from "hono/http-exception";
import { secureHeaders } from "hono/secure-headers";
import { VERSION } from "../../harness/files/installation.ts";
import { NotFoundError } from "../../harness/store/reviews.ts";
import { diskFullMessage } from "../../pipeline/base/disk-full.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { CorrectionError } from "../review/corrections.ts";
import { AlreadyResolvedError } from "../review/resolve.ts";
import { allowedOrigins, checkHost, checkOrigin, limitRate, limitSize, requireToken } from "./guards.ts";
import { extractionRoutes } from "./routes/extractions.ts";
import { messageRoutes } from "./routes/messages.ts";
import { monitoringRoutes } from "./routes/monitoring.ts";
import { reviewRoutes } from "./routes/reviews.ts";
import { json, routes } from "./routes/shapes.ts";
import type { Services, Site } from "./services.ts";

const health = createRoute({
  method: "get",
  path: "/health",
  summary: "Whether the server is up",
  security: [],
  responses: { 200: json("It is", z.object({ status: z.literal("ok") })) },
});

function errorHandler(warn: (message: string) => void): ErrorHandler {
  return (thrown, context) => {
    const error = thrown.message;
    if (thrown instanceof HTTPException) return context.json({ error }, thrown.status);
    if (thrown instanceof CorrectionError) return context.json({ error, problems: thrown.problems }, 422);
    if (thrown instanceof NotFoundError) return context.json({ error }, 404);
    if (thrown instanceof AlreadyResolvedError) return context.json({ error }, 409);
    const noRoom = diskFullMessage(thrown);
    if (noRoom) {
      warn(noRoom);
      return context.json({ error: noRoom }, 507);
    }
    if (thrown instanceof SetupError) return context.json({ error }, 400);
    warn(`${context.req.method} ${context.req.path} failed: ${maskText(thrown.stack ?? messageOf(thrown))}`);
    return context.json({ error: "The server failed. Its log says why." }, 500);
  };
}

/** The order is the policy: a route is guarded by all that stands above it. */
export function createApp(services: Services, site: Site, boundHost: string) {
  const { workspace, runnerOptions } = services;
  const app = routes();
  app.onError(errorHandler(runnerOptions.warn));
  app.notFound((context) => context.json({ error: "There is no such route. /openapi.json lists them." }, 404));
  app.use(secureHeaders({ crossOriginResourcePolicy: false, strictTransportSecurity: false }));
  // Probes come by whatever name a load balancer has for this machine.
  app.openapi(health, (context) => context.json({ status: "ok" as const }, 200));

  app.use(checkHost(workspace, boundHost), checkOrigin(workspace));
  app.use(
    cors({
      origin: allowedOrigins(workspace),
      allowHeaders: ["authorization", "content-type"],
      exposeHeaders: ["retry-after", "location"],
    }),
  );
  app.openAPIRegistry.registerComponent("securitySchemes", "token", { type: "http", scheme: "bearer" });
  app.doc31("/openapi.json", {
    openapi: "3.1.0",
    info: { title: "Pawl", version: VERSION },
    security: [{ token: [] }],
  });
  app.route("/", site.publicRoutes(services));

  app.use(requireToken(workspace.env.PAWL_TOKEN));
  app.use(async (context, next) => {
    await next();
    if (!context.res.headers.has("cache-control")) context.header("cache-control", "no-store");
  });
  app.on("POST", ["/api/extractions", "/api/messages"], limitRate(workspace));
  app.use(limitSize(workspace));
  app.route("/", extractionRoutes(services));
  app.route("/", messageRoutes(services));
  app.route("/", reviewRoutes(services));
  app.route("/", monitoringRoutes(services));
  app.route("/", site.privateRoutes(services));
  return app;
}

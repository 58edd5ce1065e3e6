import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { datasetNames } from "../../harness/datasets/dataset.ts";
import { readJson } from "../../harness/files/json-files.ts";
import { readDetails, runIdSchema, runSchema, type StoredRun } from "../../harness/runs/run-files.ts";
import { statePath } from "../../harness/workspace/workspace.ts";
import { improvementSchema } from "../../optimizer/gate/improvement.ts";
import type { Services } from "../../service/api/services.ts";
import { findReviewable } from "../../service/review/reviewable.ts";
import { catalogOf } from "../views/catalog.ts";
import { documentView, findOutput } from "../views/document.ts";
import { originalOfLabel } from "../views/labels.ts";
import { nextStep } from "../views/next-step.ts";
import { type Original, originalOf, pagesView, pictureOf } from "../views/pages.ts";
import { originalOfItem, reviewView } from "../views/review.ts";
import { runView } from "../views/run.ts";
import { originalAskedAbout } from "../views/settle.ts";
import { labelAskedFor, labelRoutes } from "./label-routes.ts";
import { namedDataset, settleRoutes } from "./settle-routes.ts";

/** The dashboard's own data. These routes change with the app, so `/openapi.json` leaves them out. */
export function viewRoutes(services: Services) {
  const { workspace, store } = services;
  /** Only an id will do. A path would let a caller choose what is read from this machine. */
  const storedPath = (context: Context, noun: string, place: (id: string) => string) => {
    const id = runIdSchema.safeParse(context.req.param("id")).data;
    const path = id && statePath(workspace, place(id));
    if (!path || !existsSync(path)) throw new HTTPException(404, { message: `There is no such ${noun}.` });
    return path;
  };
  const runOf = (context: Context): StoredRun => {
    const path = storedPath(context, "run", (id) => `runs/${id}/run.json`);
    return { run: readJson(path, runSchema), folder: join(path, "..") };
  };
  const outputOf = (context: Context) => findOutput(runOf(context), context.req.query("file") ?? "");
  const itemOf = (context: Context) => findReviewable(store, context.req.param("id") ?? "");

  const originals: Record<string, (context: Context) => Promise<Original>> = {
    async runs(context) {
      const [details, output] = [readDetails(runOf(context)), outputOf(context)];
      return details && output
        ? originalOf(workspace, details, output)
        : { missing: "This run has no such document here." };
    },
    settling: (context) =>
      originalAskedAbout(workspace, namedDataset(workspace, context).name, context.req.query("question") ?? ""),
    reviews: async (context) => originalOfItem(store, await itemOf(context)),
    labels: async (context) => originalOfLabel((await labelAskedFor(workspace, context)).labelled),
  };

  const app = new Hono()
    .basePath("/ui")
    .route("/settling", settleRoutes(services))
    .route("/labels", labelRoutes(services))
    .get("/next-step", async (context) => context.json(await nextStep(workspace, store)))
    .get("/catalog", (context) => context.json(catalogOf(workspace)))
    .get("/datasets", (context) => context.json(datasetNames(workspace)))
    .get("/runs/:id", (context) => context.json(runView(runOf(context))))
    .get("/runs/:id/document", (context) => {
      const output = outputOf(context);
      return context.json(output && documentView(output));
    })
    .get("/searches/:id", (context) => {
      const path = storedPath(context, "search", (id) => `improvements/${id}.json`);
      return context.json(readJson(path, improvementSchema));
    })
    .get("/reviews/:id", async (context) => context.json(await reviewView(workspace, store, await itemOf(context))));
  for (const [owner, original] of Object.entries(originals)) {
    app.get(`/${owner}/:id/pages`, async (context) =>
      context.json(await pagesView(workspace, await original(context))),
    );
    app.get(`/${owner}/:id/pages/:page`, async (context) => {
      const picture = await pictureOf(workspace, await original(context), Number(context.req.param("page")));
      if (!picture) throw new HTTPException(404, { message: "There is no picture of that page." });
      return context.body(new Uint8Array(picture), 200, { "content-type": "image/jpeg" });
    });
  }
  return app;
}

import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { z } from "zod";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { valuesSchema } from "../../pipeline/records/record.ts";
import type { Services } from "../../service/api/services.ts";
import { findLabel, mendLabel } from "../../service/review/mend-label.ts";
import { labelEntries, labelView } from "../views/labels.ts";
import { namedDataset } from "./settle-routes.ts";

const mendingSchema = z.object({
  by: z.string().trim().min(1).max(200),
  file: z.string(),
  version: z.string(),
  values: valuesSchema.default({}),
  group: z.string().max(200).optional(),
  force: z.boolean().optional(),
});

export async function labelAskedFor(workspace: Workspace, context: Context) {
  const dataset = await openDataset(workspace, namedDataset(workspace, context));
  return { dataset, labelled: findLabel(dataset, context.req.query("file") ?? "") };
}

export function labelRoutes({ workspace, store }: Services) {
  return new Hono()
    .get("/:id", async (context) =>
      context.json(await labelEntries(workspace, await openDataset(workspace, namedDataset(workspace, context)))),
    )
    .get("/:id/label", async (context) => {
      const { dataset, labelled } = await labelAskedFor(workspace, context);
      return context.json(await labelView(workspace, dataset, labelled));
    })
    .post("/:id/label", async (context) => {
      const { data } = mendingSchema.safeParse(await context.req.json().catch(() => null));
      if (!data) throw new HTTPException(400, { message: "Give your name, the file, and the label's values." });
      await mendLabel(workspace, store, namedDataset(workspace, context), data);
      return context.json({ action: "correct", warnings: [] });
    });
}

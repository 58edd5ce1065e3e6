import { createRoute, z } from "@hono/zod-openapi";
import { HTTPException } from "hono/http-exception";
import { datasetNames } from "../../../harness/datasets/dataset.ts";
import { loadBatch } from "../../../harness/store/batches.ts";
import type { Store } from "../../../harness/store/store.ts";
import type { Workspace } from "../../../harness/workspace/workspace.ts";
import { suggestion } from "../../../pipeline/base/nearest.ts";
import { own } from "../../../pipeline/base/own.ts";
import { statusSchema } from "../../../pipeline/records/record.ts";
import { recordOf, tablesOf } from "../../extraction/render.ts";
import { filesOfJob, findJob, submitJob } from "../../jobs/jobs.ts";
import type { Services } from "../services.ts";
import { filesShape, json, refusal, routes, uploadsOf, valuesShape } from "./shapes.ts";

const recordShape = z.object({
  file: z.string(),
  id: z.string(),
  dataset: z.string().nullable(),
  status: statusSchema,
  problems: z.array(z.string()),
  error: z.string().nullable(),
  values: valuesShape,
});

const jobShape = z.object({
  id: z.string(),
  status: z.enum(["queued", "running", "done", "failed"]),
  error: z.string().nullable(),
  progress: z.object({ done: z.number(), total: z.number() }),
  records: z.array(recordShape),
  tables: z.array(z.string()),
});
export type JobView = z.infer<typeof jobShape>;

const submit = createRoute({
  method: "post",
  path: "/api/extractions",
  summary: "Upload documents to be extracted",
  request: {
    body: {
      required: true,
      content: { "multipart/form-data": { schema: z.object({ files: filesShape, dataset: z.string().optional() }) } },
    },
  },
  responses: {
    202: json("The job is stored, and will be done even if the server stops", z.object({ id: z.string() })),
    400: refusal("There is no file, or no such dataset"),
    413: refusal("The upload is too large"),
    429: refusal("Too many uploads; Retry-After says how long to wait"),
  },
});

const params = z.object({ id: z.string().regex(/^[\w-]+$/) });

const show = createRoute({
  method: "get",
  path: "/api/extractions/{id}",
  summary: "A job's state, and once it is done its records as they stand after any review",
  request: { params },
  responses: { 200: json("The job", jobShape), 404: refusal("There is no such job") },
});

const download = createRoute({
  method: "get",
  path: "/api/extractions/{id}/tables/{name}",
  summary: "Download one of a finished job's tables",
  request: { params: params.extend({ name: z.string() }) },
  responses: {
    200: { description: "The table", content: { "text/csv": { schema: z.string() } } },
    404: refusal("There is no such table"),
  },
});

/** Only a name under `datasets/` will do. A path would let a caller choose what is read from this machine. */
export function datasetFromRequest(workspace: Workspace, name: string | undefined): string | null {
  const names = datasetNames(workspace);
  if (name && !names.includes(name))
    throw new HTTPException(400, {
      message: `There is no such dataset. ${suggestion(name.slice(0, 100), names)}`.trim(),
    });
  return name || null;
}

export async function viewOfJob(store: Store, id: string): Promise<JobView | null> {
  const job = await findJob(store, id);
  if (!job) return null;
  const { status, error, finished } = job;
  const batch = status === "done" ? await loadBatch(store, id) : null;
  const progress = { done: finished, total: (await filesOfJob(store, id)).length };
  return {
    id,
    status,
    error,
    progress,
    records: batch?.entries.map(recordOf) ?? [],
    tables: batch ? Object.keys(tablesOf(batch)) : [],
  };
}

export function extractionRoutes({ workspace, store, queue }: Services) {
  return routes()
    .openapi(submit, async (context) => {
      const { files, dataset } = context.req.valid("form");
      const name = datasetFromRequest(workspace, dataset);
      const id = await submitJob(store, queue, await uploadsOf(files), name);
      return context.json({ id }, 202, { location: `/api/extractions/${id}` });
    })
    .openapi(show, async (context) => {
      const job = await viewOfJob(store, context.req.valid("param").id);
      return job ? context.json(job, 200) : context.json({ error: "There is no such job." }, 404);
    })
    .openapi(download, async (context) => {
      const { id, name } = context.req.valid("param");
      const batch = (await findJob(store, id)) && (await loadBatch(store, id));
      const table = batch ? own(tablesOf(batch), name) : undefined;
      if (table === undefined)
        return context.json({ error: 'There is no such table. A finished job lists its own under "tables".' }, 404);
      const encoded = encodeURIComponent(name).replace(
        /['()*]/g,
        (character) => `%${character.charCodeAt(0).toString(16)}`,
      );
      return context.body(table, 200, {
        "content-type": "text/csv; charset=utf-8",
        "content-disposition": `attachment; filename*=UTF-8''${encoded}`,
      });
    });
}

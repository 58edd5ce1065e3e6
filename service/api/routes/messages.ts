import { setTimeout as sleep } from "node:timers/promises";
import { createRoute, z } from "@hono/zod-openapi";
import { HTTPException } from "hono/http-exception";
import { findDataset } from "../../../harness/datasets/dataset.ts";
import { loadPrompts } from "../../../harness/prompts/prompt-files.ts";
import { datasetScope, type Scope } from "../../../harness/questions/scope.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { counted } from "../../../harness/text/figures.ts";
import { intentOf } from "../../../pipeline/retrieval/router.ts";
import { ask } from "../../ask/ask.ts";
import { summarizeDocuments } from "../../ask/summarize.ts";
import { attachFiles, checkThreadName, filesOfThread } from "../../ask/threads.ts";
import { findJob, submitJob, type Upload, withPlainNames } from "../../jobs/jobs.ts";
import type { Services } from "../services.ts";
import { datasetFromRequest, viewOfJob } from "./extractions.ts";
import { filesShape, json, refusal, routes, uploadsOf, valuesShape } from "./shapes.ts";

const WAIT_MS = 60_000;

const formShape = z.object({
  message: z.string().max(4000).default(""),
  files: filesShape.optional(),
  thread: z
    .string()
    .optional()
    .openapi({ description: "Keeps the conversation's facts and files for later messages." }),
  dataset: z
    .string()
    .optional()
    .openapi({ description: "The dataset that the files are of. Without files, its own documents are meant." }),
});

const send = createRoute({
  method: "post",
  path: "/api/messages",
  summary: "Answer a question, summarize, or extract, as the message asks",
  request: { body: { required: true, content: { "multipart/form-data": { schema: formShape } } } },
  responses: {
    200: json(
      "Text for a person, and as content what `pawl ask --json` or `pawl summarize --json` prints, or the extraction job",
      z.object({ intent: z.enum(["answer", "summary", "extraction"]), text: z.string(), content: valuesShape }),
    ),
    400: refusal("There are no documents to go by, or the engine cannot be used"),
    413: refusal("The upload is too large"),
    429: refusal("Too many uploads; Retry-After says how long to wait"),
  },
});

async function scopeFor(
  { workspace, store }: Services,
  uploads: Upload[],
  thread: string | undefined,
  name: string | null,
): Promise<Scope> {
  const dataset = name === null ? null : findDataset(workspace, name);
  if (thread) await attachFiles(store, checkThreadName(thread), uploads);
  const attached = uploads.map(({ name: file, bytes }) => ({ file, bytes: async () => bytes }));
  const inputs = attached.length || !thread ? attached : await filesOfThread(store, thread);
  if (inputs.length) return { inputs, dataset };
  if (dataset) return datasetScope(workspace, dataset);
  throw new HTTPException(400, {
    message: "There are no documents to go by. Attach files, or name a dataset or a thread that has some.",
  });
}

/** An extraction is a job like any other. The reply waits a while for it, and otherwise says where it will be. */
async function extract({ store, queue }: Services, { inputs, dataset }: Scope) {
  const uploads = await Promise.all(inputs.map(async ({ file, bytes }) => ({ name: file, bytes: await bytes() })));
  const id = await submitJob(store, queue, uploads, dataset?.name ?? null);
  const isOpen = async () => ["queued", "running"].includes((await findJob(store, id))?.status ?? "");
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline && (await isOpen()); ) await sleep(100);
  const job = await viewOfJob(store, id);
  const count = (status: string) => job?.records.filter((record) => record.status === status).length;
  const done = `${counted(inputs.length, "document")}: ${count("accepted")} accepted, ${count("review")} for review, ${count("failed")} failed.`;
  const texts: Record<string, string> = { done, failed: `The extraction failed: ${job?.error}` };
  return {
    text: texts[job?.status ?? ""] ?? `The extraction is still running. Its records will be at /api/extractions/${id}`,
    content: { ...job },
  };
}

export function messageRoutes(services: Services) {
  const { workspace, runnerOptions } = services;
  return routes().openapi(send, async (context) => {
    const { message, files, thread = "", dataset } = context.req.valid("form");
    const scope = await scopeFor(
      services,
      withPlainNames(await uploadsOf(files)),
      thread,
      datasetFromRequest(workspace, dataset),
    );
    const intent = intentOf(message, loadPrompts(workspace, scope.dataset?.name ?? null).answer.prompt);
    if (intent === "extraction") return context.json({ intent, ...(await extract(services, scope)) }, 200);
    const reply = await withRunner(workspace, { ...runnerOptions, extracts: false }, async (runner) => {
      if (intent === "summary") {
        const content = await summarizeDocuments(runner, scope, null);
        return { text: content.summary, content: { ...content } };
      }
      const content = await ask(runner, message, scope, { thread: thread || undefined });
      return { text: content.answer ?? `This has gone to a person. ${content.reason}`, content: { ...content } };
    });
    return context.json({ intent, ...reply }, 200);
  });
}

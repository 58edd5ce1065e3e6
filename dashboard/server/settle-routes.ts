import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { z } from "zod";
import { datasetNames, findDataset } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { givenAnswerSchema, recordAnswers } from "../../optimizer/settle/answer.ts";
import { progressOf } from "../../optimizer/settle/progress.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import type { Services } from "../../service/api/services.ts";
import { progressView, settleView } from "../views/settle.ts";

const postedSchema = z.object({ by: z.string().trim().min(1).max(200), answer: givenAnswerSchema });

/** Only a name will do. A path would let a caller choose what is read from this machine. */
export function namedDataset(workspace: Workspace, context: Context): Definition {
  const name = context.req.param("id") ?? "";
  if (!datasetNames(workspace).includes(name)) throw new HTTPException(404, { message: "There is no such dataset." });
  return findDataset(workspace, name);
}

/** The server never changes a prompt: a proven change waits for `pawl settle`. */
export function settleRoutes({ workspace, runnerOptions }: Services) {
  let drawing: Promise<unknown> = Promise.resolve();
  const told = (error: unknown) =>
    Promise.reject(error instanceof SetupError ? new HTTPException(409, { message: error.message }) : error);
  return new Hono()
    .get("/", (context) => context.json(datasetNames(workspace).filter((name) => settleView(workspace, name))))
    .get("/:id", (context) => context.json(settleView(workspace, namedDataset(workspace, context).name)))
    .post("/:id/draw", async (context) => {
      const definition = namedDataset(workspace, context);
      const options = { ...runnerOptions, settings: workspace.settings.improve, destination: "nowhere" as const };
      const { settle } = await import("../../optimizer/settle/settle.ts");
      // One at a time, or two people would pay for the same documents.
      const turn = drawing.then(() => settle(workspace, definition, options));
      drawing = turn.catch(() => {});
      const state = await turn.catch(told);
      return context.json(progressView(workspace, state, state.reason));
    })
    .post("/:id/answers", async (context) => {
      const definition = namedDataset(workspace, context);
      const { data } = postedSchema.safeParse(await context.req.json().catch(() => null));
      const settlement = data && (await recordAnswers(workspace, definition, [data.answer], data.by).catch(told));
      if (!settlement)
        throw new HTTPException(400, { message: "Give your name, and an answer with its question's id." });
      return context.json(progressView(workspace, progressOf(workspace, settlement)));
    });
}

import { createRoute, z } from "@hono/zod-openapi";
import { findExtraction } from "../../../harness/store/extractions.ts";
import { itemsIn, summaryOf } from "../../../harness/store/reviews.ts";
import { problemSchema, valuesSchema } from "../../../pipeline/records/record.ts";
import { resolveReview } from "../../review/resolve.ts";
import { findReviewable, labellingOf, shownValues } from "../../review/reviewable.ts";
import type { Services } from "../services.ts";
import { errorSchema, json, refusal, routes, valuesShape } from "./shapes.ts";

const itemShape = z.object({
  id: z.string(),
  kind: z.string(),
  file: z.string(),
  dataset: z.string().nullable(),
  problems: z.array(z.string()),
});
const params = z.object({ id: z.string() });

const list = createRoute({
  method: "get",
  path: "/api/reviews",
  summary: "What waits for a person, oldest first",
  responses: { 200: json("The queue", z.object({ items: z.array(itemShape) })) },
});

const show = createRoute({
  method: "get",
  path: "/api/reviews/{id}",
  summary: "One item, with its values",
  request: { params },
  responses: {
    200: json("The item", itemShape.extend({ resolved: z.boolean(), values: valuesShape.nullable() })),
    404: refusal("There is no such item"),
  },
});

const decisionShape = z.strictObject({
  by: z
    .string()
    .trim()
    .min(1)
    .max(200)
    .regex(/^\P{Cc}*$/u),
  values: valuesShape
    .optional()
    .openapi({ description: "Top-level fields to replace. Without any, the item is approved as it is." }),
  reject: z.boolean().optional(),
  group: z
    .string()
    .max(200)
    .optional()
    .openapi({ description: "The group of its label, in place of the suggested one." }),
  force: z
    .boolean()
    .optional()
    .openapi({ description: "Take corrections that break a rule, because the document does." }),
});

const resolve = createRoute({
  method: "post",
  path: "/api/reviews/{id}",
  summary: "Approve, correct or reject an item, or an accepted record",
  request: { params, body: { required: true, content: { "application/json": { schema: decisionShape } } } },
  responses: {
    200: json(
      "The decision is stored",
      z.object({ id: z.string(), action: z.enum(["approve", "correct", "reject"]), warnings: z.array(z.string()) }),
    ),
    404: refusal("There is no such item"),
    409: refusal("Someone else has resolved it"),
    422: json("The corrections cannot be taken", errorSchema.extend({ problems: z.array(problemSchema) })),
  },
});

export function reviewRoutes({ workspace, storage, store }: Services) {
  return routes()
    .openapi(list, async (context) => context.json({ items: (await itemsIn(store, "waiting")).map(summaryOf) }, 200))
    .openapi(show, async (context) => {
      const item = await findReviewable(store, context.req.valid("param").id);
      const extraction = await findExtraction(store, item.id);
      const labelling = item.kind === "draft" ? await labellingOf(workspace, store, item) : null;
      return context.json(
        {
          ...summaryOf(item),
          resolved: item.decision !== null,
          values: extraction && shownValues(item, extraction, labelling),
        },
        200,
      );
    })
    .openapi(resolve, async (context) => {
      const { values = {}, ...rest } = context.req.valid("json");
      const { item, decision, warnings } = await resolveReview(workspace, storage, context.req.valid("param").id, {
        ...rest,
        values: valuesSchema.parse(values),
      });
      return context.json({ id: item.id, action: decision.action, warnings }, 200);
    });
}

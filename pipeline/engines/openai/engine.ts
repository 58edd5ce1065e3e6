import { z } from "zod";
import { DATA_RULE, dataPart, guideList, paragraphs } from "../../prompts/messages.ts";
import { leavesOf } from "../../records/fields.ts";
import { defaultPlan, tablePlanSchema } from "../../tables/plan.ts";
import type { Engine } from "../engine.ts";
import type { ClassifyRequest, PlanRequest } from "../requests.ts";
import type { Model } from "./client/model.ts";
import { PROVIDERS } from "./client/settings.ts";
import { extractor } from "./extract/extract.ts";
import { excerpt, inferWithModel } from "./infer.ts";
import { answerWithModel, summarizeWithModel } from "./questions.ts";

const CLASSIFY_CHARACTERS = 4000;

const PLAN_RULES =
  'Plan the tables; code fills them. One table has "list": null and holds a row for each document. Every other table ' +
  "holds the rows of one list, and can take only that list's fields. Code adds the columns file, row and review_status. " +
  "You are given the fields and a default plan to start from.";

/** Asks any OpenAI-compatible model. */
export function openaiEngine(model: Model): Engine {
  const { settings, baseUrl } = model.connection;
  const { timeoutSeconds: _timeout, retries: _retries, ...shaping } = settings;
  return {
    name: "openai",
    model: model.connection.model,
    settings: { ...shaping, baseUrl },
    classify: (request) => classify(model, request),
    inferSchema: (request) => inferWithModel(model, request),
    ...extractor(model),
    answer: (request) => answerWithModel(model, request),
    summarize: (request) => summarizeWithModel(model, request),
    readsAtOnce: settings.rangeCharacters ?? PROVIDERS[settings.provider].rangeCharacters,
    planTables: (request) => planTables(model, request),
  };
}

async function classify(model: Model, { document, kinds, ...request }: ClassifyRequest) {
  const described = kinds.map(
    ({ name, description, fields }) => `- ${name}: ${description} Its fields: ${Object.keys(fields).join(", ")}.`,
  );
  const { kind } = await model.ask({
    ...request,
    purpose: "classify",
    system: paragraphs(
      "Say which of these kinds the document is, or null if it is none of them.",
      DATA_RULE,
      described.join("\n"),
    ),
    parts: [dataPart("DOCUMENT", excerpt(document, CLASSIFY_CHARACTERS))],
    reply: z.object({ reason: z.string(), kind: z.enum(kinds.map(({ name }) => name)).nullable() }),
    document: document.sha256,
  });
  return kind;
}

function planTables(model: Model, { fields, prompt, locale: _, ...request }: PlanRequest) {
  const listed = leavesOf(fields).map(({ name, list, field }) => ({
    field: name,
    list,
    type: field.type,
    description: field.description,
  }));
  return model.ask({
    ...request,
    purpose: "plan-tables",
    system: paragraphs(prompt.instructions, PLAN_RULES, DATA_RULE, guideList(prompt)),
    parts: [dataPart("FIELDS", JSON.stringify(listed)), dataPart("PLAN", JSON.stringify(defaultPlan(fields)))],
    reply: tablePlanSchema,
    document: null,
  });
}

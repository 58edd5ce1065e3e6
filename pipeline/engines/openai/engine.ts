import { z } from "zod";
import { hashOf } from "../../base/hash.ts";
import { dataPart, guideList, paragraphs } from "../../prompts/messages.ts";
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

/** Asks any OpenAI-compatible model. */
export function openaiEngine(model: Model): Engine {
  const { settings, baseUrl } = model.connection;
  const { timeoutSeconds: _timeout, retries: _retries, ...shaping } = settings;
  return {
    name: "openai",
    model: model.connection.model,
    settings: { ...shaping, baseUrl, sentences: hashOf(model.sentences) },
    price: model.connection.price,
    readsScans: settings.images !== "never",
    classify: (request) => classify(model, request),
    inferSchema: (request) => inferWithModel(model, request),
    ...extractor(model),
    answer: (request) => answerWithModel(model, request),
    summarize: (request) => summarizeWithModel(model, request),
    readsAtOnce: settings.rangeCharacters ?? PROVIDERS[settings.provider].rangeCharacters,
    planTables: (request) => planTables(model, request),
  };
}

async function classify(model: Model, { document, kinds, prompt, ...request }: ClassifyRequest) {
  const say = model.wordingFor(prompt);
  const described = kinds.map(
    ({ name, description, fields }) => `- ${name}: ${description} Its fields: ${Object.keys(fields).join(", ")}.`,
  );
  const { kind } = await model.ask({
    ...request,
    purpose: "classify",
    say,
    system: paragraphs(say("classify"), say("data"), described.join("\n")),
    parts: [dataPart("DOCUMENT", excerpt(document, CLASSIFY_CHARACTERS))],
    reply: z.object({ reason: z.string(), kind: z.enum(kinds.map(({ name }) => name)).nullable() }),
    document: document.sha256,
  });
  return kind;
}

function planTables(model: Model, { fields, prompt, locale: _, ...request }: PlanRequest) {
  const say = model.wordingFor(prompt);
  const listed = leavesOf(fields).map(({ name, list, field }) => ({
    field: name,
    list,
    type: field.type,
    description: field.description,
  }));
  return model.ask({
    ...request,
    purpose: "plan-tables",
    system: paragraphs(prompt.instructions, say("planTables"), say("data"), guideList(prompt, say)),
    say,
    parts: [dataPart("FIELDS", JSON.stringify(listed)), dataPart("PLAN", JSON.stringify(defaultPlan(fields)))],
    reply: tablePlanSchema,
    document: null,
  });
}

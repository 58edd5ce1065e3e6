import { own } from "../../base/own.ts";
import type { Prompt } from "../../prompts/prompt.ts";
import type { Fields } from "../../records/fields.ts";
import { defaultPlan, type TablePlan } from "../../tables/plan.ts";
import type { Engine } from "../engine.ts";
import { answerByLayout } from "./answer.ts";
import { classifyByLayout } from "./classify.ts";
import { extractByLayout } from "./extract.ts";
import { inferByLayout } from "./infer/infer.ts";
import { summarizeByLayout } from "./summary.ts";

/** Finds values by type and position, with no key and no network. */
export const layoutEngine: Engine = {
  name: "layout",
  model: null,
  settings: null,
  classify: async ({ document, kinds }) => classifyByLayout(document, kinds),
  inferSchema: async ({ documents, prompt, locale }) => inferByLayout(documents, prompt, locale),
  extract: async ({ document, fields, prompt, locale }) => extractByLayout(document, fields, prompt, locale),
  answer: async (request) => answerByLayout(request),
  summarize: summarizeByLayout,
  planTables: async ({ fields, prompt }) => adjustedPlan(fields, prompt),
};

/** The same with Pawl's own prompt, to fall back on and to tell a guess by. */
export function layoutEngineWith(defaults: Prompt): Engine {
  return {
    ...layoutEngine,
    extract: async ({ document, fields, prompt, locale }) =>
      extractByLayout(document, fields, prompt, locale, defaults),
  };
}

function adjustedPlan(fields: Fields, prompt: Prompt): TablePlan {
  const guide = (name: string | null) => (name === null ? undefined : own(prompt.fields, name));
  const tables = defaultPlan(fields).tables.map((table) => ({
    ...table,
    name: guide(table.list)?.rename ?? table.name,
    columns: table.columns
      .filter(({ field }) => !guide(field)?.drop)
      .map(({ field, header }) => ({ field, header: guide(field)?.rename ?? header })),
  }));
  return { tables: tables.filter((table) => !guide(table.list)?.drop) };
}

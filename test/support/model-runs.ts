import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { findDataset, loadDataset } from "../../harness/datasets/dataset.ts";
import { openRunner } from "../../harness/runner/runner.ts";
import { openWorkspace } from "../../harness/workspace/workspace.ts";
import { improve } from "../../optimizer/improve.ts";
import { createPipeline } from "../../pipeline/graph/pipeline.ts";
import { byPrompt, promptSchema } from "../../pipeline/prompts/prompt.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "./datasets.ts";
import { dataIn, extraction, modelServer } from "./model-server.ts";
import { scratch } from "./scratch.ts";

/** A pipeline on the `openai` engine, in this process, whose server replies to all but table plans with `answer`. */
export async function modelPipeline(answer, options = {}) {
  const { fields = SLIP_FIELDS, settings = {}, prompt = {}, locale = "en-US", server: rules, env } = options;
  const isPlan = ({ user }) => user.includes("BEGIN PLAN");
  const server = await modelServer((asked) => (isPlan(asked) ? slipModel(asked) : answer(asked)), rules);
  const home = scratch({ "pawl.yaml": JSON.stringify({ engine: "openai", ...settings }) });
  const runner = await openRunner(openWorkspace(home, { ...server.env, ...env?.(server.env) }), { warn() {} });
  onTestFinished(() => runner.close());
  const prompts = byPrompt((name) => promptSchema.parse({ format: 1, ...(name === "extract" ? prompt : {}) }));
  const setup = { ...runner.setupFor([]), onCall() {}, promptsFor: () => prompts };
  const route = { dataset: null, locale, fields, rules: [] };
  return {
    runner,
    setup,
    asked: () => server.requests.filter((request) => !isPlan(request)),
    process(content, { file = "one.txt", repeat = 0 } = {}) {
      return createPipeline({ ...setup, route, repeat }).process({ file, bytes: async () => Buffer.from(content) });
    },
  };
}

export function inferredField(name, type, rest = {}) {
  const traits = { description: "", required: false, format: null, enum: null, examples: [], synonyms: [], reason: "" };
  return { name, type, parent: null, section: "common", ...traits, ...rest };
}

/** A reflector's reply with these edits. */
export function edits(...parts) {
  return { edits: parts.map((part) => ({ field: null, mistake: "It goes wrong.", add: null, remove: null, ...part })) };
}

/** The same reply with null for every further key that the schema has. */
export function fitted(schema, reply) {
  const blank = Object.fromEntries(Object.keys(schema.properties.edits.items.properties).map((key) => [key, null]));
  return { edits: reply.edits.map((edit) => ({ ...blank, ...edit })) };
}

/** For each prompt, the line without which `slipModel` makes that prompt's mistake. */
export const REMEDIES = {
  extract: "Take the sum that remains to be settled.",
  "infer-schema": "Give each sum of money a field.",
  "plan-tables": "Leave no field without a column.",
};

/** A stand-in that reads `slips`. It errs with each prompt in `weak` until that holds its remedy, which it proposes. */
export function slipModel({ purpose, system, user, schema }, weak = []) {
  const errs = (prompt) => weak.includes(prompt) && !system.includes(REMEDIES[prompt]);
  if (purpose === "reflect") return fitted(schema, edits({ add: REMEDIES[/prompt file "(.+?)"/.exec(system)[1]] }));
  if (purpose === "infer-schema") {
    const money = errs("infer-schema") ? [] : [inferredField("sum", "money")];
    return { sections: [], fields: [inferredField("seller", "text"), ...money] };
  }
  if (user.includes("BEGIN PLAN")) {
    const { tables } = JSON.parse(dataIn(user, "PLAN")[0]);
    const cut = (table) => ({ ...table, columns: table.columns.slice(0, 1) });
    return { tables: errs("plan-tables") ? tables.map(cut) : tables };
  }
  const [text] = dataIn(user, "DOCUMENT");
  const after = (label) => new RegExp(`${label} +(.+)`).exec(text)?.[1] ?? null;
  const [shop, sum] = [after("Shop:"), after("Payable")];
  return extraction(schema, { shop, seller: shop, sum, owed: errs("extract") ? after("Deposit") : sum });
}

/** The files of a workspace with `slips`, set to the `openai` engine. */
export function modelWorkspace({ settings = {}, sizes, fields = SLIP_FIELDS, documents = slips(sizes) } = {}) {
  return {
    "pawl.yaml": JSON.stringify({ engine: "openai", ...settings }),
    ...datasetFiles("slips", { fields }, documents),
  };
}

/** Runs `improve` in this process. `said` is its progress. */
export async function improveSlips(home, env, { destination = "nowhere", ...settings } = {}) {
  const workspace = openWorkspace(home, env);
  const said = [];
  const { improvement } = await improve(workspace, loadDataset(findDataset(workspace, "slips")), {
    settings: { ...workspace.settings.improve, ...settings },
    destination,
    command: "pawl improve slips",
    say: (line) => said.push(line),
    warn: (line) => said.push(line),
    progress: () => () => {},
  });
  return { ...improvement, said: said.join("\n") };
}

/** All that is stored under a folder, as one text. */
export function everythingIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "latin1"))
    .join("\n");
}

import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { z } from "zod";
import { type DocumentScore, documentScoreSchema } from "../../evaluators/summary/document-score.ts";
import { heldOutSchema, intervalSchema, summarySchema } from "../../evaluators/summary/summary.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { usageSchema } from "../../pipeline/base/usage.ts";
import { byPrompt, PROMPT_NAMES } from "../../pipeline/prompts/prompt.ts";
import { fieldsSchema } from "../../pipeline/records/fields.ts";
import { tablePlanSchema } from "../../pipeline/tables/plan.ts";
import { mirrorOf } from "../datasets/definition.ts";
import { documentFiles } from "../datasets/document-files.ts";
import { jsonLines, jsonText, listFolders, readText, shown, writeAtomic, writeFolder } from "../files/files.ts";
import { readJson, readJsonLines } from "../files/json-files.ts";
import type { PromptFile } from "../prompts/prompt-files.ts";
import { type PromptFiles, promptVersionSchema, resolvePrompts } from "../prompts/prompt-files.ts";
import { ownPath, prepareState, statePath, type Workspace } from "../workspace/workspace.ts";
import { assessmentSchema } from "./assess-schema.ts";
import { type DocumentOutput, documentOutputSchema } from "./document-output.ts";

export const runIdSchema = z.string().regex(/^\w[\w.-]*$/);

/** `run.json`. Like `scores.jsonl` and the prompts beside it, it holds no document's values. */
export const runSchema = z.object({
  format: z.literal(1),
  id: runIdSchema,
  /** `baseline` and `candidate` are the two sides of a gate; `score` is another system's output. */
  kind: z.enum(["eval", "score", "baseline", "candidate"]),
  createdAt: z.string(),
  pawl: z.string(),
  dataset: z.string(),
  engine: z.string(),
  model: z.string().nullable(),
  /** The model that the prompt names, where `OPENAI_MODEL` put another in its place. */
  overrides: z.string().optional(),
  /** A hash of the engine's settings. */
  settings: z.string(),
  split: z.string(),
  schema: z.enum(["declared", "inferred"]),
  shard: z.object({ index: z.number(), of: z.number() }).nullable(),
  /** A hash of all the labels that were asked for, in every shard. */
  labels: z.string(),
  /** The same for each field, in this run's documents. */
  fieldLabels: z.record(z.string(), z.string()).optional(),
  prompts: z.record(z.string(), promptVersionSchema),
  git: z.object({ commit: z.string(), branch: z.string().nullable() }).nullable(),
  summary: summarySchema,
  /** Of a run on all splits: the scores of the test documents alone. Earlier releases stored none. */
  heldOut: heldOutSchema.nullish(),
  usage: usageSchema,
  /** Of one document with nothing cached. Null where a model has no price, and unset in runs of earlier releases. */
  cost: z.object({ mean: z.number(), interval: intervalSchema }).nullish(),
  /** A hash of the price that `cost` rests on. */
  price: z.string().optional(),
  /** For one document, in milliseconds. */
  latency: z.object({ median: z.number(), p95: z.number() }).nullable(),
  seconds: z.number(),
  /** Set where the run was checked against an earlier one. */
  check: z
    .object({
      against: z.string().nullable(),
      regressions: z.array(z.string()),
      /** The run that later nights are held against too. Unset, it is this one, and null, the next good one. */
      anchor: z.string().nullish(),
    })
    .nullable(),
});
export type Run = z.infer<typeof runSchema>;

/** `details.json`. Like `outputs.jsonl`, it may hold documents' values. */
const detailsSchema = z.object({
  format: z.literal(1),
  folder: z.string(),
  /** The bucket that its documents were in, if they were not in the folder. */
  bucket: z.string().optional(),
  locale: z.string(),
  declared: fieldsSchema,
  fields: fieldsSchema,
  assessment: assessmentSchema.nullable(),
  planned: z.object({ plan: tablePlanSchema, findings: z.array(z.string()) }).nullable(),
});
export type Details = z.infer<typeof detailsSchema>;

export interface WholeRun {
  run: Run;
  scores: DocumentScore[];
  outputs: DocumentOutput[];
  details: Details;
  prompts: PromptFiles | null;
}

export interface StoredRun {
  run: Run;
  folder: string;
}

/** Sorts by time, and does not clash between machines. */
export function newId(dataset: string): string {
  const time = new Date()
    .toISOString()
    .replace(/[-:]|\..*/g, "")
    .replace("T", "-");
  return `${time}-${dataset.replace(/[^\w-]+/g, "_")}-${randomBytes(3).toString("hex")}`;
}

const inheritedCopy = (name: string) => `prompts/${name}-inherited.yaml`;

function copiesOf(name: string, { text, inherited }: PromptFile): [string, string][] {
  return [[`prompts/${name}.yaml`, text], ...(inherited ? [[inheritedCopy(name), inherited] as [string, string]] : [])];
}

export function saveRun(workspace: Workspace, { run, scores, outputs, details, prompts }: WholeRun): StoredRun {
  const folder = statePath(workspace, "runs", run.id);
  prepareState(workspace);
  writeFolder(folder, {
    "run.json": jsonText(run),
    "scores.jsonl": jsonLines(scores),
    "outputs.jsonl": jsonLines(outputs),
    "details.json": jsonText(details),
    ...Object.fromEntries(
      prompts
        ? PROMPT_NAMES.filter((name) => name in run.prompts).flatMap((name) => copiesOf(name, prompts[name]))
        : [],
    ),
  });
  return { run, folder };
}

export function updateRun({ run, folder }: StoredRun): void {
  writeAtomic(join(folder, "run.json"), jsonText(run));
}

function openRun(folder: string): StoredRun {
  return { run: readJson(join(folder, "run.json"), runSchema), folder };
}

function runFolders(parent: string): string[] {
  return listFolders(parent).filter((name) => existsSync(join(parent, name, "run.json")));
}

/** Oldest first. */
export function listRuns(workspace: Workspace): StoredRun[] {
  const parent = statePath(workspace, "runs");
  return runFolders(parent)
    .map((name) => openRun(join(parent, name)))
    .sort((a, b) => a.run.createdAt.localeCompare(b.run.createdAt));
}

/** By id, by a unique beginning or end of one, or by the path of a run's folder. */
export function findRun(workspace: Workspace, name: string): StoredRun {
  const path = resolve(workspace.cwd, name);
  if (existsSync(join(path, "run.json"))) return openRun(path);
  const parent = statePath(workspace, "runs");
  const ids = runFolders(parent);
  const matches = ids.includes(name) ? [name] : ids.filter((id) => id.startsWith(name) || id.endsWith(name));
  if (matches.length === 1 && matches[0]) return openRun(join(parent, matches[0]));
  const latest = (matches.length ? matches : ids).slice(-5).join(", ");
  throw new SetupError(
    `${matches.length ? "Several runs match" : "There is no run"} "${name}" in ${shown(parent)}. ${latest ? `The latest are: ${latest}.` : "Make one with: pawl eval"}`,
  );
}

export function readScores({ folder }: StoredRun): DocumentScore[] {
  return readJsonLines(join(folder, "scores.jsonl"), documentScoreSchema);
}

/** Null for a run from the history branch, which carries no values. */
export function readDetails({ folder }: StoredRun): Details | null {
  return existsSync(join(folder, "details.json")) ? readJson(join(folder, "details.json"), detailsSchema) : null;
}

export function readOutputs({ folder }: StoredRun): DocumentOutput[] {
  return existsSync(join(folder, "outputs.jsonl"))
    ? readJsonLines(join(folder, "outputs.jsonl"), documentOutputSchema)
    : [];
}

/** Prompts that the run did not use are the built-in ones. */
export function readRunPrompts({ folder }: StoredRun): PromptFiles | null {
  const copyOf = (path: string) => join(folder, "prompts", basename(path));
  const textAt = (path: string) => (existsSync(copyOf(path)) ? readText(copyOf(path)) : undefined);
  if (!existsSync(join(folder, "prompts"))) return null;
  const files = resolvePrompts(null, textAt, (path) => shown(copyOf(path)));
  return byPrompt((name) => {
    const inherited = textAt(inheritedCopy(name));
    return { ...files[name], isDefault: inherited !== undefined, inherited };
  });
}

/** Where a document of a run is now, if it is still on this machine. */
export function pathOfDocument(workspace: Workspace, { folder, bucket }: Details, file: string): string | undefined {
  const copies = bucket && documentFiles({ folder, mirrors: { documents: mirrorOf(workspace, "documents", bucket) } });
  return [file, file.normalize("NFD")]
    .map((name) => (copies ? copies.get(name) : join(ownPath(workspace, folder), "documents", name)))
    .find((path) => path && existsSync(path));
}

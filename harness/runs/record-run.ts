import { heldOutOf, summarize } from "../../evaluators/summary/summary.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import { byPrompt, forPrompts } from "../../pipeline/prompts/prompt.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { labelsHash, promptNamesOf } from "../datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../datasets/labelled.ts";
import { VERSION } from "../files/installation.ts";
import { gitPosition } from "../git/repository.ts";
import { withInherited } from "../prompts/own-guides.ts";
import { type PromptFiles, versionOf } from "../prompts/prompt-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Evaluation } from "./evaluate.ts";
import { fieldLabelsOf, withFieldLabels } from "./field-labels.ts";
import { perDocument } from "./per-document.ts";
import { newId, type Run, type StoredRun, saveRun } from "./run-files.ts";

export interface RunFacts extends Pick<Run, "kind" | "split" | "schema" | "shard"> {
  dataset: Dataset;
  population: readonly LabelledDocument[];
  engine: Pick<Engine, "name" | "model" | "settings" | "overrides" | "price">;
  prompts: PromptFiles | null;
  startedAt: number;
}

/** Stores an evaluation as a run. */
export async function recordRun(workspace: Workspace, evaluation: Evaluation, facts: RunFacts): Promise<StoredRun> {
  const { scores, outputs, assessment, fields, planned, usage } = evaluation;
  const { dataset, engine, prompts, kind, split, schema, shard } = facts;
  const used = promptNamesOf(dataset).filter((name) => !(name === "infer-schema" && prompts?.extract.prompt.files));
  const run: Run = {
    format: 1,
    id: newId(dataset.name),
    kind,
    createdAt: new Date().toISOString(),
    pawl: VERSION,
    dataset: dataset.name,
    engine: engine.name,
    model: engine.model,
    overrides: engine.overrides,
    settings: hashOf(engine.settings ?? null),
    split,
    schema,
    shard,
    labels: labelsHash(facts.population),
    fieldLabels: fieldLabelsOf(dataset.fields, outputs),
    prompts: prompts ? forPrompts(used, (name) => versionOf(prompts[name])) : {},
    git: await gitPosition(workspace),
    summary: summarize(
      scores,
      leavesOf(dataset.fields).map(({ name }) => name),
    ),
    heldOut: heldOutOf(scores),
    usage,
    ...perDocument(engine.name, outputs, scores),
    price: engine.price ? hashOf(engine.price) : undefined,
    seconds: Math.round(Date.now() - facts.startedAt) / 1000,
    check: null,
  };
  const details = {
    format: 1 as const,
    folder: dataset.folder,
    bucket: dataset.mirrors.documents?.url,
    locale: dataset.locale,
    declared: dataset.fields,
    fields,
    assessment,
    planned,
  };
  const copies = prompts && byPrompt((name) => withInherited(name, prompts[name], dataset.fields, engine));
  return saveRun(workspace, {
    run,
    scores: withFieldLabels(dataset.fields, scores, outputs),
    outputs,
    details,
    prompts: copies,
  });
}

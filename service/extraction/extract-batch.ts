import { randomUUID } from "node:crypto";
import { targetOf } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import { VERSION } from "../../harness/files/installation.ts";
import { loadPrompts, type PromptFiles, promptsOf, versionOf } from "../../harness/prompts/prompt-files.ts";
import { classificationFor, extractableDatasets } from "../../harness/runner/classification.ts";
import type { EngineHealth } from "../../harness/runner/engine-health.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import type { Batch } from "../../harness/store/batches.ts";
import { findExtraction, type Setup } from "../../harness/store/extractions.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { ModelError } from "../../pipeline/base/errors.ts";
import { once, remembered } from "../../pipeline/base/memo.ts";
import { type Call, type Usage, usageOf } from "../../pipeline/base/usage.ts";
import { engineFor } from "../../pipeline/engines/engine.ts";
import { createPipeline, type Pipeline } from "../../pipeline/graph/pipeline.ts";
import type { Result } from "../../pipeline/graph/result.ts";
import { EXTRACTION_PROMPTS, forPrompts } from "../../pipeline/prompts/prompt.ts";
import type { Input, Reader } from "../../pipeline/read/input.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import type { Schema } from "../../pipeline/records/schema.ts";
import type { Target } from "../../pipeline/rules/validate.ts";
import { type KeepOptions, keepResult, keepsEarlierResult } from "./keep-result.ts";

export interface BatchOptions extends KeepOptions {
  id?: string;
  /** Without one, each document goes to the dataset that it fits, or gets an inferred schema. */
  dataset?: Definition;
  /** In place of the workspace's locale, and of any dataset's. */
  locale?: string;
  /** Without it, an engine that fails on every document only fails those. */
  health?: EngineHealth;
  onProgress?(done: number, total: number): void;
}

export interface Extracted extends Batch {
  usage: Usage;
  /** Why a table plan was set aside. */
  findings: string[];
}

export function setupOf(
  { engine }: Runner,
  files: PromptFiles,
  { target, plan }: Pick<Result, "target" | "plan">,
  folder: string | null,
): Setup {
  return {
    pawl: VERSION,
    engine: engine.name,
    model: engineFor(engine, files.extract.prompt).model,
    target,
    folder,
    plan,
    prompts: forPrompts(EXTRACTION_PROMPTS, (name) => ({
      ...versionOf(files[name]),
      text: files[name].text,
      isDefault: files[name].isDefault,
    })),
  };
}

/** The text that is stored is the very text that the engine saw. A reading is held only as long as its bytes are. */
function keptReadings(reader: Reader) {
  const readings = new WeakMap<Uint8Array, Promise<Document>>();
  const read: Reader = (loaded, options) => {
    const reading = readings.get(loaded.bytes) ?? reader(loaded, options);
    readings.set(loaded.bytes, reading);
    return reading;
  };
  const readingOf = async (bytes: Uint8Array) => (await readings.get(bytes)?.catch(() => null)) ?? null;
  return { read, readingOf };
}

/** Loads them all at once, so that a fault in one stops the batch before it starts. */
function promptFilesFor(workspace: Workspace, datasets: readonly Definition[]) {
  const loaded = new Map<string | null, PromptFiles>();
  const filesFor = (dataset: string | null) => remembered(loaded, dataset, () => loadPrompts(workspace, dataset));
  for (const name of [null, ...datasets.map((dataset) => dataset.name)]) filesFor(name);
  return filesFor;
}

/** The schema of the documents that fit no dataset. It is empty if there are none, or if the model gave none. */
async function schemaOfUnsorted(pipeline: Pipeline, targets: readonly Target[]): Promise<Schema> {
  const empty = { fields: {}, sections: [] };
  if (targets.every(({ dataset }) => dataset !== null)) return empty;
  return pipeline.inferredSchema().catch((error) => (error instanceof ModelError ? empty : Promise.reject(error)));
}

/** Runs documents through the pipeline for real: each result is stored and audited as it comes, and doubtful ones are queued. */
export async function extractBatch(
  runner: Runner,
  inputs: readonly Input[],
  options: BatchOptions,
): Promise<Extracted> {
  const { workspace, storage } = runner;
  const inLocale = (definition: Definition) => ({ ...definition, locale: options.locale ?? definition.locale });
  const datasets = (options.dataset ? [options.dataset] : extractableDatasets(workspace)).map(inLocale);
  const shared = runner.setupFor(datasets);
  const filesFor = promptFilesFor(workspace, datasets);
  const promptsFor = (dataset: string | null) => promptsOf(filesFor(dataset), runner.engine);
  const store = await storage.store();
  const keeping = { ...options, fresh: options.fresh || runner.engine.isUnversioned };
  const calls: Call[] = [];
  const { read, readingOf } = keptReadings(runner.read);
  const pipeline = createPipeline({
    ...shared,
    read,
    route: options.dataset
      ? targetOf(inLocale(options.dataset))
      : await classificationFor(runner, datasets, inputs, promptsFor, options.locale),
    promptsFor,
    repeat: 0,
    onCall: (call) => void calls.push(call),
    checkpointer: storage.checkpointer,
    reviewing: true,
    async recall(id) {
      const earlier = await findExtraction(store, id);
      return earlier && (await keepsEarlierResult(store, earlier, keeping)) ? earlier.outcome : null;
    },
  });
  const setups = new Map<Result["target"], Setup>();
  const setupFor = (result: Result) =>
    remembered(setups, result.target, () => {
      const dataset = result.target?.dataset ?? null;
      const folder = datasets.find(({ name }) => name === dataset)?.folder ?? null;
      return setupOf(runner, filesFor(dataset), result, folder);
    });

  let done = 0;
  options.onProgress?.(0, inputs.length);
  const run = async (input: Input) => {
    const load = once(input.bytes);
    const result = await pipeline.process({ file: input.file, path: input.path, bytes: load });
    calls.push(...result.calls);
    const bytes = await load().catch(() => null);
    const document = bytes && (await readingOf(bytes));
    const extraction = await keepResult(store, { result, setup: setupFor(result), bytes, document }, keeping);
    options.health?.note(result);
    options.onProgress?.(++done, inputs.length);
    return { file: input.file, extraction };
  };
  const entries = await mapToEnd(inputs, run, runner.width);
  options.health?.assertWorks();
  const targets = [...setups.keys()].filter((target) => target !== null);
  const inferred = options.dataset ? null : await schemaOfUnsorted(pipeline, targets);
  const planned = await Promise.all(targets.map(pipeline.plan));
  return {
    id: options.id ?? randomUUID(),
    entries,
    inferred,
    usage: usageOf(calls),
    findings: planned.flatMap(({ findings }) => findings),
  };
}

import { randomUUID } from "node:crypto";
import { mapToEnd } from "../../pipeline/concurrency.ts";
import type { Document } from "../../pipeline/document.ts";
import { ModelError } from "../../pipeline/errors.ts";
import type { Input, Reader } from "../../pipeline/input.ts";
import { once } from "../../pipeline/memo.ts";
import { pagesText } from "../../pipeline/openai/ranges.ts";
import { createPipeline } from "../../pipeline/pipeline.ts";
import { EXTRACTION_PROMPTS, forPrompts } from "../../pipeline/prompt.ts";
import { outcomeSchema, type Result } from "../../pipeline/result.ts";
import { type Call, type Usage, usageOf } from "../../pipeline/usage.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { targetOf } from "../datasets/dataset.ts";
import type { Definition } from "../datasets/definition.ts";
import { VERSION } from "../installation.ts";
import { loadPrompts, type PromptFiles, promptsOf, versionOf } from "../prompts/prompt-files.ts";
import { enqueue, hasReview } from "../review/queue.ts";
import type { Runner } from "../runner.ts";
import { appendAudit } from "../store/audit.ts";
import type { Batch } from "../store/batches.ts";
import { saveDocument } from "../store/documents.ts";
import { type Extraction, findExtraction, type Setup, saveExtraction } from "../store/extractions.ts";
import { exclusively } from "../store/storage.ts";
import { processingOf, storedSteps } from "./processing.ts";
import { extractableDatasets, sortingFor } from "./sorting.ts";

export interface BatchOptions {
  id?: string;
  /** Without one, each document goes to the dataset that it fits, or gets an inferred schema. */
  dataset?: Definition;
  /** Queue every record for review as a draft label, doubtful or not. */
  drafts?: boolean;
  /** Process documents again that were processed before, unless a person has been asked about them. */
  fresh?: boolean;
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
    model: engine.model,
    target,
    folder,
    plan,
    prompts: forPrompts(EXTRACTION_PROMPTS, (name) => ({ ...versionOf(files[name]), text: files[name].text })),
  };
}

/** Runs documents through the pipeline for real: each result is stored and audited as it comes, and doubtful ones are queued. */
export async function extractBatch(
  runner: Runner,
  inputs: readonly Input[],
  options: BatchOptions,
): Promise<Extracted> {
  const { workspace, storage } = runner;
  const datasets = options.dataset ? [options.dataset] : extractableDatasets(workspace);
  const shared = runner.setupFor(datasets);
  const promptFiles = new Map(
    [null, ...datasets.map(({ name }) => name)].map((name) => [name, loadPrompts(workspace, name)]),
  );
  const filesFor = (dataset: string | null) => promptFiles.get(dataset) as PromptFiles;
  const promptsFor = (dataset: string | null) => promptsOf(filesFor(dataset));
  const store = await storage.store();
  const calls: Call[] = [];
  // The text that goes into the audit log is the very text that the engine saw.
  const readings = new WeakMap<Uint8Array, Promise<Document>>();
  const read: Reader = (loaded) =>
    readings
      .set(loaded.bytes, readings.get(loaded.bytes) ?? runner.read(loaded))
      .get(loaded.bytes) as Promise<Document>;
  const pipeline = createPipeline({
    ...shared,
    read,
    route: options.dataset ? targetOf(options.dataset) : sortingFor(runner, datasets, inputs, promptsFor),
    promptsFor,
    repeat: 0,
    onCall: (call) => void calls.push(call),
    checkpointer: storage.checkpointer,
    reviewing: true,
    async recall(id) {
      const earlier = await findExtraction(store, id);
      return earlier && ((!options.fresh && earlier.outcome.status !== "failed") || (await hasReview(store, id)))
        ? earlier.outcome
        : null;
    },
  });
  const setups = new Map<Result["target"], Setup>();
  const setupFor = (result: Result): Setup => {
    const dataset = result.target?.dataset ?? null;
    const folder = datasets.find(({ name }) => name === dataset)?.folder ?? null;
    const setup = setups.get(result.target) ?? setupOf(runner, filesFor(dataset), result, folder);
    setups.set(result.target, setup);
    return setup;
  };

  const keep = async (result: Result, bytes: Uint8Array | null): Promise<Extraction> => {
    const { id, file, thread, target } = result;
    const [sha256, dataset, setup] = [result.sha256 ?? "", target?.dataset ?? null, setupFor(result)];
    const problems = result.problems.map((problem) =>
      result.failure ? { ...problem, message: maskText(problem.message) } : problem,
    );
    const document = bytes && (await readings.get(bytes)?.catch(() => null));
    const queued = {
      id,
      sha256,
      file,
      dataset,
      dataset_folder: setup.folder,
    };
    return exclusively(store, "extractions", async (transaction) => {
      const earlier = await findExtraction(transaction, id);
      // Another process may have got there first, and a person's decision always stands.
      const stands =
        earlier &&
        (result.cached ||
          (await hasReview(transaction, id)) ||
          (!options.fresh && earlier.outcome.status !== "failed"));
      const extraction = stands
        ? { ...earlier, setup: { ...earlier.setup, plan: result.plan } }
        : {
            id,
            sha256,
            file,
            setup,
            outcome: { ...outcomeSchema.parse(result), problems },
            createdAt: new Date().toISOString(),
          };
      await saveExtraction(transaction, extraction);
      if (stands)
        await appendAudit(transaction, { sha256, extraction: id, dataset, event: "reused", content: { file } });
      else {
        if (bytes) await saveDocument(transaction, sha256, bytes, document ? pagesText(document.pages) : null);
        const content = { file, steps: storedSteps(result.steps, dataset) };
        await appendAudit(transaction, {
          sha256,
          extraction: id,
          dataset,
          event: "processed",
          facts: processingOf(result, setup),
          content,
        });
      }
      const { status, problems: doubts } = extraction.outcome;
      if (status === "review" || (options.drafts && status === "accepted")) {
        await enqueue(transaction, {
          ...queued,
          kind: options.drafts ? "draft" : "extraction",
          thread: stands ? null : thread,
          problems: doubts,
        });
      }
      return extraction;
    });
  };

  let done = 0;
  options.onProgress?.(0, inputs.length);
  const run = async (input: Input) => {
    const bytes = once(input.bytes);
    const result = await pipeline.process({ file: input.file, bytes });
    calls.push(...result.calls);
    const extraction = await keep(result, await bytes().catch(() => null));
    options.onProgress?.(++done, inputs.length);
    return { file: input.file, extraction };
  };
  const entries = await mapToEnd(inputs, run, runner.width);
  const targets = [...setups.keys()].filter((target) => target !== null);
  const needsSchema = targets.some(({ dataset }) => dataset === null);
  const inferred = needsSchema
    ? await pipeline.inferredSchema().catch((error) => (error instanceof ModelError ? null : Promise.reject(error)))
    : null;
  const planned = await Promise.all(targets.map(pipeline.plan));
  return {
    id: options.id ?? randomUUID(),
    entries,
    inferred: options.dataset ? null : (inferred ?? { fields: {}, sections: [] }),
    usage: usageOf(calls),
    findings: planned.flatMap(({ findings }) => findings),
  };
}

import pMap from "p-map";
import { type Cache, cached } from "../base/cache.ts";
import { DocumentError, ModelError } from "../base/errors.ts";
import { hashFraction, hashOf } from "../base/hash.ts";
import { memoize } from "../base/memo.ts";
import type { Call } from "../base/usage.ts";
import type { Engine } from "../engines/engine.ts";
import { withFeedback } from "../engines/feedback.ts";
import type { Kind } from "../engines/requests.ts";
import { type Prompt, type Prompts, promptHash } from "../prompts/prompt.ts";
import { type Input, load, type Reader } from "../read/input.ts";
import type { Document } from "../read/page/document.ts";
import { READING_THREADS } from "../read/threads.ts";
import { type Schema, schemaSchema } from "../records/schema.ts";
import type { Target } from "../rules/validate.ts";
import { defaultPlan, planFaults, type TablePlan, tablePlanSchema } from "../tables/plan.ts";

/** What all the documents of a batch share. */
export interface BatchSetup {
  engine: Engine;
  read: Reader;
  cache: Cache;
  promptsFor(dataset: string | null): Prompts;
  /** Counts from 0. Repeats of a run are asked and cached apart. */
  repeat: number;
  /** Takes note of a call that serves the whole batch. */
  onCall(call: Call): void;
}

export interface Planned {
  plan: TablePlan;
  /** Why the engine's plan was set aside for the default one. */
  findings: string[];
}

/** Schema inference reads no more documents than this, however large the batch. */
const INFERENCE_POOL = 100;

export function engineKey({ name, model, settings }: Engine): unknown {
  return { name, model, settings };
}

/** A fixed, evenly spread choice that hardly moves when documents are added. */
export function stableSample<T extends { file: string }>(items: readonly T[], size: number): T[] {
  const ranked = items.map((item) => ({ item, rank: hashFraction(item.file) }));
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, size)
    .map(({ item }) => item);
}

/** Reads the documents that can be read. The others fail in their own turn. */
export async function readAll(inputs: readonly Input[], read: Reader): Promise<Document[]> {
  const orNothing = (error: unknown) => (error instanceof DocumentError ? [] : Promise.reject(error));
  const documents = await pMap(inputs, async (input) => load(input).then(read).catch(orNothing), {
    concurrency: 2 * READING_THREADS,
  });
  return documents.flat();
}

/** One schema for a batch. `admits` leaves out documents that have a schema already. */
export async function inferSchema(
  setup: BatchSetup,
  inputs: readonly Input[],
  options: { prompt: Prompt; locale: string; admits?: (document: Document) => Promise<boolean> },
): Promise<Schema> {
  const { engine, repeat, onCall } = setup;
  const { prompt, locale, admits = async () => true } = options;
  const documents: Document[] = [];
  const queue = stableSample(inputs, inputs.length);
  while (queue.length && documents.length < INFERENCE_POOL) {
    const read = await readAll(queue.splice(0, INFERENCE_POOL - documents.length), setup.read);
    const admitted = await pMap(read, admits, { concurrency: 8 });
    documents.push(...read.filter((_, index) => admitted[index]));
  }
  if (!documents.length) return { fields: {}, sections: [] };
  const name = `schema-${hashOf([engineKey(engine), promptHash(prompt), locale, repeat, documents.map(({ sha256 }) => sha256)])}`;
  return cached(setup.cache, { document: null, name }, schemaSchema, () =>
    withFeedback((feedback) => engine.inferSchema({ documents, prompt, locale, feedback, repeat, onCall })),
  );
}

/** Plans each target's tables once. */
export function planner(setup: BatchSetup): (target: Target) => Promise<Planned> {
  const { engine, repeat, onCall } = setup;
  return memoize(async ({ dataset, fields, locale }: Target) => {
    const prompt = setup.promptsFor(dataset)["plan-tables"];
    const fallback = (cause: string) => ({
      plan: defaultPlan(fields),
      findings: [`The table plan was unusable, so the default one was used: ${cause}`],
    });
    try {
      const name = `plan-${hashOf([engineKey(engine), promptHash(prompt), Object.entries(fields), repeat])}`;
      const plan = await cached(setup.cache, { document: null, name }, tablePlanSchema, () =>
        withFeedback((feedback) => engine.planTables({ fields, prompt, locale, feedback, repeat, onCall })),
      );
      const faults = planFaults(plan, fields);
      return faults.length ? fallback(faults.join("; ")) : { plan, findings: [] };
    } catch (error) {
      if (error instanceof ModelError) return fallback(error.message);
      throw error;
    }
  });
}

/** The datasets that a mixed batch is sorted into. Their sample documents are read only if it comes to that. */
export interface Sorting {
  targets: Target[];
  kinds(): Promise<Kind[]>;
  /** Changes when a dataset's description or sample documents do. */
  key: string;
  /** All the batch's documents, and the locale of those that fit no dataset. */
  inputs: readonly Input[];
  locale: string;
}

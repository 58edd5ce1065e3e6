import pMap from "p-map";
import { cached } from "../base/cache.ts";
import { hashOf } from "../base/hash.ts";
import { engineFor, engineKey } from "../engines/engine.ts";
import { withFeedback } from "../engines/feedback.ts";
import type { Prompt } from "../prompts/prompt.ts";
import { promptHash } from "../prompts/prompt.ts";
import type { Input } from "../read/input.ts";
import type { Document } from "../read/page/document.ts";
import { readAll, stableSample } from "../read/sample.ts";
import type { Schema } from "../records/schema.ts";
import { schemaSchema } from "../records/schema.ts";
import type { EngineSetup } from "./setup.ts";

/** Schema inference reads no more documents than this, however large the batch. */
const INFERENCE_POOL = 100;

/** One schema for a batch. `admits` leaves out documents that have a schema already. */
export async function inferBatchSchema(
  setup: EngineSetup,
  inputs: readonly Input[],
  options: { prompt: Prompt; locale: string; admits?: (document: Document) => Promise<boolean> },
): Promise<Schema> {
  const { repeat, onCall } = setup;
  const { prompt, locale, admits = async () => true } = options;
  const engine = engineFor(setup.engine, prompt, setup.promptsFor(null).extract);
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

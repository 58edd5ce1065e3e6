import { z } from "zod";
import type { Score } from "../../evaluators/base/score.ts";
import { fieldPairsSchema, pairFields } from "../../evaluators/schema/field-pairs.ts";
import { scoreSchema } from "../../evaluators/schema/schema.ts";
import { cached } from "../../pipeline/base/cache.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { DocumentError, ModelError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { once } from "../../pipeline/base/memo.ts";
import { engineKey } from "../../pipeline/engines/engine.ts";
import { withFeedback } from "../../pipeline/engines/feedback.ts";
import { inferBatchSchema } from "../../pipeline/graph/infer-schema.ts";
import type { EngineSetup, PipelineSetup } from "../../pipeline/graph/setup.ts";
import { byPrompt, type Prompt, promptHash } from "../../pipeline/prompts/prompt.ts";
import { type Input, load } from "../../pipeline/read/input.ts";
import { readAll, stableSample } from "../../pipeline/read/sample.ts";
import { type Fields, withoutExamples } from "../../pipeline/records/fields.ts";
import { type Values, valuesOf, valuesSchema } from "../../pipeline/records/record.ts";
import { schemaSchema } from "../../pipeline/records/schema.ts";
import { contentHash, inSplit } from "../datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../datasets/labelled.ts";
import { builtInPrompt, promptsOf } from "../prompts/prompt-files.ts";

export const assessmentSchema = z.object({
  schema: schemaSchema,
  pairs: fieldPairsSchema,
  failure: z.string().nullable(),
  /** The beginnings of the hashes of the documents that it may quote. Earlier releases stored none. */
  sources: z.array(z.string()).optional(),
  /** The same of those that were extracted with it. */
  tried: z.array(z.string()).optional(),
});
export type Assessment = z.infer<typeof assessmentSchema>;

/** Pairing fields by their values takes an extraction for each document, so a fixed few stand for all. */
const EVIDENCE_DOCUMENTS = 32;
/** Where extractions are paid for. With the schema's call and the plan's, a run makes 12 beyond its documents' own. */
export const EVIDENCE_CALLS = 10;

const builtInFiles = once(() => byPrompt((name) => ({ ...builtInPrompt(name), isDefault: true })));

/**
 * Infers a schema from the train documents and pairs its fields with the declared ones, by what lands in them in
 * some of `documents`. That extraction uses the built-in prompt, so that the score blames `infer-schema` alone.
 */
export async function assessSchema(
  setup: Omit<PipelineSetup, "route" | "promptsFor">,
  dataset: Dataset,
  prompt: Prompt,
  documents: readonly LabelledDocument[],
): Promise<Assessment | null> {
  const train = inSplit(dataset, "train");
  if (!train.length) return null;
  const { locale } = dataset;
  const neutral = { ...setup, promptsFor: () => promptsOf(builtInFiles(), setup.engine) };
  const schema = await inferBatchSchema(neutral, train, { prompt, locale }).catch((error) =>
    error instanceof ModelError ? error : Promise.reject(error),
  );
  if (schema instanceof ModelError) {
    return {
      schema: { fields: {}, sections: [] },
      pairs: { places: {}, dead: [] },
      failure: `No schema was inferred: ${schema.message}`,
    };
  }
  const fields = withoutExamples(schema.fields);
  const valuesIn = valueFinder(neutral, fields, locale);
  const sample = Object.keys(fields).length ? await evidenceSample(neutral, fields, documents) : [];
  const evidence = await mapToEnd(
    sample,
    async (document) => {
      const found = await valuesIn(document);
      return found ? { label: document.label.values, found } : [];
    },
    EVIDENCE_DOCUMENTS,
  );
  const marksOf = (some: readonly LabelledDocument[]) =>
    some.flatMap(({ path }) => contentHash(path)?.slice(0, 12) ?? []);
  const pairs = pairFields(dataset.fields, schema.fields, evidence.flat(), locale);
  return { schema, pairs, failure: null, sources: marksOf(train), tried: marksOf(sample) };
}

/** With a model, as many documents as its calls buy. A long one takes several, and is passed over if they do not fit. */
async function evidenceSample({ engine, read }: EngineSetup, fields: Fields, documents: readonly LabelledDocument[]) {
  const sample = stableSample(documents, EVIDENCE_DOCUMENTS);
  if (engine.model === null) return sample;
  const chosen: LabelledDocument[] = [];
  let left = EVIDENCE_CALLS;
  for (const labelled of sample) {
    const [document] = left ? await readAll([labelled], read) : [];
    const calls = document ? (engine.callsFor?.(document, fields) ?? 1) : Infinity;
    if (calls > left) continue;
    chosen.push(labelled);
    left -= calls;
  }
  return chosen;
}

/**
 * Gives a document's values, or null if it fails. The engine is asked directly: the graph would go on to validate
 * them and plan their tables, and an inferred schema may have hundreds of fields.
 */
function valueFinder(setup: EngineSetup, fields: Fields, locale: string) {
  const { engine, cache, repeat, onCall } = setup;
  const prompt = setup.promptsFor(null).extract;
  const settings = [engineKey(engine), JSON.stringify(fields), promptHash(prompt), locale, setup.readerKey, repeat];
  const name = `result-values-${hashOf(settings)}`;
  const find = async (input: Input): Promise<Values> => {
    const loaded = await load(input);
    return cached(cache, { document: loaded.sha256, name }, valuesSchema, async () => {
      const request = { document: await setup.read(loaded), bytes: async () => loaded.bytes, fields, prompt, locale };
      return valuesOf(
        fields,
        await withFeedback((feedback) => engine.extract({ ...request, feedback, repeat, onCall })),
      );
    });
  };
  return (input: Input) =>
    find(input).catch((error) =>
      error instanceof DocumentError || error instanceof ModelError ? null : Promise.reject(error),
    );
}

/** `labelled` names the fields in which a document's label has a value. */
export function schemaScoreOf(declared: Fields, assessment: Assessment | null, labelled: readonly string[]): Score {
  if (!assessment) return { score: null, findings: [] };
  const { score, findings } = scoreSchema(declared, assessment.pairs, labelled);
  const message = assessment.failure;
  return {
    score,
    findings: [...(message ? [{ evaluator: "schema", kind: "no-schema", field: null, message }] : []), ...findings],
  };
}

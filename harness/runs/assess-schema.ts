import { z } from "zod";
import { fieldPairsSchema, pairFields } from "../../evaluators/field-pairs.ts";
import { inferSchema, stableSample } from "../../pipeline/batch.ts";
import { mapToEnd } from "../../pipeline/concurrency.ts";
import { ModelError } from "../../pipeline/errors.ts";
import { withoutExamples } from "../../pipeline/fields.ts";
import { once } from "../../pipeline/memo.ts";
import { createPipeline, type PipelineSetup } from "../../pipeline/pipeline.ts";
import { byPrompt, type Prompt } from "../../pipeline/prompt.ts";
import { schemaSchema } from "../../pipeline/schema.ts";
import { type Dataset, inSplit, type LabelledDocument } from "../datasets/dataset.ts";
import { builtInPrompt } from "../prompts/prompt-files.ts";

export const assessmentSchema = z.object({
  schema: schemaSchema,
  pairs: fieldPairsSchema,
  failure: z.string().nullable(),
});
export type Assessment = z.infer<typeof assessmentSchema>;

/** Pairing fields by their values takes an extraction for each document, so a fixed few stand for all. */
export const EVIDENCE_DOCUMENTS = 32;

const builtInPrompts = once(() => byPrompt((name) => builtInPrompt(name).prompt));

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
  const neutral = { ...setup, promptsFor: builtInPrompts };
  const schema = await inferSchema(neutral, train, { prompt, locale }).catch((error) =>
    error instanceof ModelError ? error : Promise.reject(error),
  );
  if (schema instanceof ModelError) {
    return {
      schema: { fields: {}, sections: [] },
      pairs: { places: {}, dead: [] },
      failure: `No schema was inferred: ${schema.message}`,
    };
  }
  const pipeline = createPipeline({
    ...neutral,
    route: { dataset: null, locale, fields: withoutExamples(schema.fields), rules: [] },
  });
  const sample = Object.keys(schema.fields).length ? stableSample(documents, EVIDENCE_DOCUMENTS) : [];
  const results = await mapToEnd(
    sample,
    async (document) => {
      const { values, calls, status } = await pipeline.process(document);
      calls.forEach(setup.onCall);
      return status === "failed" ? [] : { label: document.label.values, found: values };
    },
    EVIDENCE_DOCUMENTS,
  );
  return { schema, pairs: pairFields(dataset.fields, schema.fields, results.flat(), locale), failure: null };
}

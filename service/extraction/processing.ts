import { z } from "zod";
import type { Setup } from "../../harness/store/extractions.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { usageOf, usageSchema } from "../../pipeline/base/usage.ts";
import { type Result, readingSchema, type Step } from "../../pipeline/graph/result.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { leafName, statusSchema } from "../../pipeline/records/record.ts";

/** What the audit log keeps for good of one pass through the pipeline. The monitors read it. */
export const processingSchema = z.object({
  pawl: z.string(),
  engine: z.string(),
  model: z.string().nullable(),
  prompts: z.record(z.string(), z.object({ version: z.number(), hash: z.string() })),
  /** A hash of the dataset's rules. */
  rules: z.string(),
  status: statusSchema,
  failure: z.object({ node: z.string(), kind: z.string() }).nullable(),
  problems: z.array(z.string()),
  reading: readingSchema.nullable(),
  milliseconds: z.number(),
  /** For each declared field, whether it got a value. */
  filled: z.record(z.string(), z.boolean()),
  /** It was extracted for labelling, and is no production traffic. */
  draft: z.boolean().optional(),
  usage: usageSchema,
});
export type Processing = z.infer<typeof processingSchema>;

export function provenanceOf({ pawl, engine, model, prompts, target }: Setup) {
  return {
    pawl,
    engine,
    model,
    prompts: Object.fromEntries(Object.entries(prompts).map(([name, { version, hash }]) => [name, { version, hash }])),
    rules: hashOf(target?.rules ?? []),
  };
}

export function processingOf(
  { status, failure, problems, reading, steps, answers, calls, target }: Result,
  setup: Setup,
): Processing {
  const filled = new Set(
    answers.flatMap(({ path, normalized_value }) => (normalized_value === null ? [] : leafName(path))),
  );
  // An inferred field's name is a label from the documents, and the log keeps nothing of those.
  const leaves = target?.dataset && !failure ? leavesOf(target.fields) : [];
  return {
    ...provenanceOf(setup),
    status,
    failure,
    problems: [...new Set(problems.map(({ kind }) => kind))],
    reading,
    milliseconds: Math.round(steps.reduce((sum, step) => sum + step.milliseconds, 0)),
    filled: Object.fromEntries(leaves.map(({ name }) => [name, filled.has(name)])),
    usage: usageOf(calls),
  };
}

/** The fields and rules are kept once, with the setup. A step that chose them only names the dataset. */
export function storedSteps(steps: readonly Step[], dataset: string | null): Step[] {
  return steps.map(({ output: { target, ...output }, ...step }) => ({
    ...step,
    output: target === undefined ? output : { ...output, dataset: target && dataset },
  }));
}

import { memoize, once } from "../base/memo.ts";
import type { Schema } from "../records/schema.ts";
import type { Target } from "../rules/validate.ts";
import { classifyDocument, targetNamed } from "./classify.ts";
import { inferBatchSchema } from "./infer-schema.ts";
import type { Inferred } from "./inferred-kinds.ts";
import { inferredFrom, targetOfKind } from "./inferred-kinds.ts";
import { keysFor } from "./keys.ts";
import type { Planned } from "./plan-tables.ts";
import { planTables } from "./plan-tables.ts";
import { failureAt } from "./result.ts";
import type { PipelineSetup } from "./setup.ts";
import { classificationOf, fixedTargetOf } from "./setup.ts";

/** What the documents of a batch share. Each part is worked out once, for the first document that needs it. */
export interface Batch {
  setup: PipelineSetup;
  keys: ReturnType<typeof keysFor>;
  /** The fields of every document, unless they have to be classified. */
  fixedTarget: Target | null;
  /** The schema of the documents that fit no dataset. */
  inferredSchema(): Promise<Schema>;
  inferred(): Promise<Inferred>;
  /** A checkpoint holds a copy of a target, and keys and plans belong to the original. */
  originalOf(target: Target): Promise<Target>;
  planFor(target: Target): Promise<Planned>;
}

export function createBatch(setup: PipelineSetup): Batch {
  const fixedTarget = fixedTargetOf(setup);
  const { inputs = [], locale = "" } = classificationOf(setup) ?? {};
  const inferredSchema = once(() =>
    inferBatchSchema(setup, inputs, {
      prompt: setup.promptsFor(null)["infer-schema"],
      locale,
      // A document that cannot be classified fails in its own turn.
      admits: (document) =>
        classifyDocument(setup, document, setup.onCall).then(
          (target) => !target,
          (error) => !failureAt("classify", error),
        ),
    }),
  );
  const inferred = once(async () => inferredFrom(setup, await inferredSchema()));
  const originalOf = async ({ dataset, kind }: Target) =>
    fixedTarget ?? targetNamed(setup, dataset) ?? targetOfKind(await inferred(), kind);
  const plan = memoize((target: Target) => planTables(setup, target));
  return {
    setup,
    keys: keysFor(setup),
    fixedTarget,
    inferredSchema,
    inferred,
    originalOf,
    planFor: async (target) => plan(await originalOf(target)),
  };
}

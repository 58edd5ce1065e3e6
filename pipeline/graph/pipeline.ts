import { z } from "zod";
import { lookUp } from "../base/cache.ts";
import { DocumentError } from "../base/errors.ts";
import { expenseOf, expenseSchema } from "../base/usage.ts";
import type { Input, Loaded } from "../read/input.ts";
import { load } from "../read/input.ts";
import { valuesOf } from "../records/record.ts";
import type { Schema } from "../records/schema.ts";
import type { Target } from "../rules/validate.ts";
import { fillTables, valuesAsPrinted } from "../tables/fill.ts";
import type { Batch } from "./batch.ts";
import { createBatch } from "./batch.ts";
import { targetNamed } from "./classify.ts";
import { targetOfKind } from "./inferred-kinds.ts";
import { kindKey } from "./keys.ts";
import type { Planned } from "./plan-tables.ts";
import type { NodeName, Outcome, Result, Step } from "./result.ts";
import { failureAt, outcomeSchema, stepSchema, timingsOf } from "./result.ts";
import type { Replay } from "./run-graph.ts";
import type { PipelineSetup } from "./setup.ts";
import { classificationOf } from "./setup.ts";

export interface Pipeline {
  process(input: Input): Promise<Result>;
  /** Runs a document again from a node, taking what came before it from an earlier run's steps. */
  replay(input: Input, from: NodeName, steps: readonly Step[]): Promise<Result>;
  inferredSchema(): Promise<Schema>;
  plan(target: Target): Promise<Planned>;
}

const cachedResultSchema = outcomeSchema.extend({
  steps: z.array(stepSchema.omit({ output: true })),
  expense: expenseSchema.optional(),
});

/** The document graph, behind the cache. */
export function createPipeline(setup: PipelineSetup): Pipeline {
  const batch = createBatch(setup);
  return {
    inferredSchema: batch.inferredSchema,
    plan: batch.planFor,
    process: (input) =>
      withLoaded(batch, input, async (loaded) => (await earlierResult(batch, loaded)) ?? newResult(batch, loaded)),
    replay: (input, from, steps) => withLoaded(batch, input, (loaded) => run(batch, loaded, { from, steps })),
  };
}

async function withLoaded(batch: Batch, input: Input, use: (loaded: Loaded) => Promise<Result>): Promise<Result> {
  const loaded = await load(input).catch((error) => (error instanceof DocumentError ? error : Promise.reject(error)));
  if (!(loaded instanceof DocumentError)) return use(loaded);
  const outcome = { reading: null, ...failureAt("read", loaded) };
  return resultOf(batch, { file: input.file, sha256: null, target: batch.fixedTarget, ...outcome });
}

/** The target where it is known without reading the document. */
async function knownTarget({ setup, fixedTarget, inferred }: Batch, sha256: string): Promise<Target | null> {
  if (fixedTarget) return fixedTarget;
  const knownKind = ({ key }: { key: string }) => setup.cache.get(kindKey(setup, key, sha256));
  const classification = classificationOf(setup);
  const dataset = classification?.targets.length ? knownKind(classification) : null;
  if (dataset !== null) return targetNamed(setup, dataset);
  const schema = await inferred().catch(() => null);
  const kind = schema?.kinds.length ? knownKind(schema) : null;
  return schema && kind !== undefined ? targetOfKind(schema, kind) : null;
}

async function earlierResult(batch: Batch, { file, sha256 }: Loaded): Promise<Result | null> {
  const { setup, keys } = batch;
  const target = await knownTarget(batch, sha256);
  if (!target) return null;
  if (setup.recall) {
    const recalled = await setup.recall(keys.id(sha256, target));
    return recalled && resultOf(batch, { file, sha256, target, ...recalled, cached: true });
  }
  const stored = lookUp(setup.cache, keys.result(sha256, target), cachedResultSchema);
  if (!stored) return null;
  const steps = stored.steps.map((step) => ({ ...step, output: {} }));
  return resultOf(batch, { file, sha256, target, ...stored, steps, cached: true });
}

async function newResult(batch: Batch, loaded: Loaded): Promise<Result> {
  const { setup, keys } = batch;
  const result = await run(batch, loaded);
  const { target, status, problems, answers, reading, failure, trace, steps, expense } = result;
  if (target && status !== "failed" && !setup.recall) {
    const stored = { status, problems, answers, reading, failure, trace, expense, steps: timingsOf(steps) };
    setup.cache.set(keys.result(loaded.sha256, target), stored);
  }
  return result;
}

async function run(batch: Batch, loaded: Loaded, replay?: Replay): Promise<Result> {
  // LangGraph takes half a second to load, which a run that is all cached is spared.
  const { runGraph } = await import("./run-graph.ts");
  const { state, ...course } = await runGraph(batch, loaded, replay);
  const { status, problems, answers, reading, failure, trace } = state;
  return resultOf(batch, {
    ...{ file: loaded.file, sha256: loaded.sha256, status, problems, answers, reading, failure, trace },
    ...course,
    expense: expenseOf(course.calls),
    target: state.target && (await batch.originalOf(state.target)),
    tables: course.steps.at(-1)?.node === "generate_csv" ? state.tables : undefined,
  });
}

/** Completes a result. One that did not come through `generate_csv` gets its table lines here. */
async function resultOf(
  { keys, planFor }: Batch,
  known: Outcome & Pick<Result, "file" | "sha256" | "target"> & Partial<Result>,
): Promise<Result> {
  const { file, sha256, target, status } = known;
  const plan = target && (await planFor(target)).plan;
  const values = target ? valuesOf(target.fields, known.answers) : {};
  const tables =
    known.tables ??
    (target && plan
      ? fillTables(plan, target.fields, { file, status, values: valuesAsPrinted(target.fields, known.answers) })
      : {});
  const id = keys.id(sha256 ?? file, target);
  return { id, plan, values, steps: [], calls: [], cached: false, thread: null, ...known, tables };
}

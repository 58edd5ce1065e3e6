import { z } from "zod";
import { cached, lookUp } from "../base/cache.ts";
import { DocumentError } from "../base/errors.ts";
import { once } from "../base/memo.ts";
import type { Call } from "../base/usage.ts";
import { withFeedback } from "../engines/feedback.ts";
import { type Input, type Loaded, load } from "../read/input.ts";
import type { Document } from "../read/page/document.ts";
import { withoutExamples } from "../records/fields.ts";
import { valuesOf } from "../records/record.ts";
import type { Schema } from "../records/schema.ts";
import type { Target } from "../rules/validate.ts";
import { fillTables } from "../tables/fill.ts";
import { type BatchSetup, inferSchema, type Planned, planner, type Sorting } from "./batch.ts";
import { keysFor } from "./keys.ts";
import { failureAt } from "./observe.ts";
import { type NodeName, type Outcome, outcomeSchema, type Result, type Step, stepSchema, timingsOf } from "./result.ts";
import type { GraphOptions, Start } from "./run-graph.ts";
import type { Job } from "./state.ts";

export interface PipelineSetup extends BatchSetup, GraphOptions {
  /** The fields of every document, or the datasets to sort them into. */
  route: Target | Sorting;
  minConfidence: number;
  /** Changes with whatever else a result depends on, such as the OCR languages. */
  readerKey: string;
  /** Whether a doubtful document waits at a checkpoint for a person, or is only marked. */
  reviewing?: boolean;
  /** Looks up an earlier result by its id, in place of the cache, where results are kept for good. */
  recall?: (id: string) => Promise<Outcome | null>;
}

export interface Pipeline {
  process(input: Input): Promise<Result>;
  /** Runs a document again from a node, taking what came before it from an earlier run's steps. */
  replay(input: Input, from: NodeName, steps: readonly Step[]): Promise<Result>;
  inferredSchema(): Promise<Schema>;
  plan(target: Target): Promise<Planned>;
}

const storedSchema = outcomeSchema.extend({ steps: z.array(stepSchema.omit({ output: true })) });

function toStore({ status, problems, answers, reading, failure, steps }: Result): z.infer<typeof storedSchema> {
  return { status, problems, answers, reading, failure, steps: timingsOf(steps) };
}

export function createPipeline(setup: PipelineSetup): Pipeline {
  const { engine, cache, route, repeat } = setup;
  const [fixed, sorting] = "targets" in route ? [null, route] : [route, null];
  const plan = planner(setup);
  const graphCode = once(() => import("./run-graph.ts"));

  const keys = keysFor(setup, fixed, sorting);
  const targetNamed = (name: unknown) => sorting?.targets.find((target) => target.dataset === name) ?? null;
  const classify = async (document: Document, onCall: (call: Call) => void) => {
    if (!sorting?.targets.length) return null;
    const kinds = await sorting.kinds();
    const ask = () => withFeedback((feedback) => engine.classify({ document, kinds, feedback, repeat, onCall }));
    return targetNamed(await cached(cache, keys.kind(document.sha256), z.string().nullable(), ask));
  };
  const inferredSchema = once(() =>
    inferSchema(setup, sorting?.inputs ?? [], {
      prompt: setup.promptsFor(null)["infer-schema"],
      locale: sorting?.locale ?? "",
      // A document that cannot be classified fails in its own turn.
      admits: (document) =>
        classify(document, setup.onCall).then(
          (target) => !target,
          (error) => !failureAt("classify", error),
        ),
    }),
  );
  const inferTarget = once(
    async (): Promise<Target> => ({
      dataset: null,
      locale: sorting?.locale ?? "",
      fields: withoutExamples((await inferredSchema()).fields),
      rules: [],
    }),
  );

  /** The target where it is known without reading the document. */
  const knownTarget = async (sha256: string) => {
    if (!sorting) return fixed;
    const name = sorting.targets.length ? cache.get(keys.kind(sha256)) : null;
    return name === null ? inferTarget().catch(() => null) : targetNamed(name);
  };
  /** The graph's state holds a copy of the target; keys and plans belong to the original. */
  const original = async (copy: Target) => fixed ?? targetNamed(copy.dataset) ?? inferTarget();

  const finish = async (
    file: string,
    sha256: string | null,
    target: Target | null,
    outcome: Outcome,
    rest: Partial<Result>,
  ): Promise<Result> => {
    const planned = target && (await plan(target)).plan;
    const values = target ? valuesOf(target.fields, outcome.answers) : {};
    const tables =
      rest.tables ??
      (target && planned ? fillTables(planned, target.fields, { file, status: outcome.status, values }) : {});
    return {
      id: keys.id(sha256 ?? file, target),
      file,
      sha256,
      target,
      plan: planned,
      values,
      steps: [],
      calls: [],
      cached: false,
      thread: null,
      ...outcome,
      ...rest,
      tables,
    };
  };

  const run = async (loaded: Loaded, start?: Start) => {
    const { file, sha256, bytes } = loaded;
    const [steps, calls]: [Step[], Call[]] = [[], []];
    const onCall = (call: Call) => void calls.push(call);
    const document = once(() => setup.read(loaded));
    const job: Job = {
      document,
      inferTarget,
      classify: async () => classify(await document(), onCall),
      extract: async ({ dataset, fields, locale }, feedback) => {
        const prompt = setup.promptsFor(dataset).extract;
        return engine.extract({
          document: await document(),
          bytes: async () => bytes,
          fields,
          prompt,
          locale,
          feedback,
          repeat,
          onCall,
        });
      },
      plan: async (target) => (await plan(await original(target))).plan,
      minConfidence: setup.minConfidence,
      reviewing: setup.reviewing ?? false,
      onStep: (step) => void steps.push(step),
    };
    const thread = keys.thread(file, sha256);
    const { state, waiting } = await (await graphCode()).runGraph(
      setup,
      { file, sha256, target: fixed },
      job,
      thread,
      start,
    );
    const target = state.target && (await original(state.target));
    const tables = steps.at(-1)?.node === "generate_csv" ? state.tables : undefined;
    const { status, problems, answers, reading, failure } = state;
    return finish(
      file,
      sha256,
      target,
      { status, problems, answers, reading, failure },
      {
        steps,
        calls,
        tables,
        thread: waiting ? thread : null,
      },
    );
  };

  const opened = async (input: Input, use: (loaded: Loaded) => Promise<Result>) => {
    const loaded = await load(input).catch((error) => (error instanceof DocumentError ? error : Promise.reject(error)));
    return loaded instanceof DocumentError
      ? finish(input.file, null, fixed, { reading: null, ...failureAt("read", loaded) }, {})
      : use(loaded);
  };

  return {
    inferredSchema,
    plan,
    replay: (input, from, steps) => opened(input, (loaded) => run(loaded, { from, steps })),
    process: (input) =>
      opened(input, async (loaded) => {
        const { file, sha256 } = loaded;
        const target = await knownTarget(sha256);
        const recalled = target && (await setup.recall?.(keys.id(sha256, target)));
        if (recalled) return finish(file, sha256, target, recalled, { cached: true });
        const stored = target && !setup.recall && lookUp(cache, keys.result(sha256, target), storedSchema);
        if (stored)
          return finish(file, sha256, target, stored, {
            cached: true,
            steps: stored.steps.map((step) => ({ ...step, output: {} })),
          });
        const result = await run(loaded);
        if (result.target && result.status !== "failed" && !setup.recall)
          cache.set(keys.result(sha256, result.target), toStore(result));
        return result;
      }),
  };
}

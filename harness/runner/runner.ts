import type { Cache } from "../../pipeline/base/cache.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { once, remembered } from "../../pipeline/base/memo.ts";
import { own } from "../../pipeline/base/own.ts";
import { createThrottle } from "../../pipeline/base/throttle.ts";
import type { Meter } from "../../pipeline/base/usage.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import { engineFor } from "../../pipeline/engines/engine.ts";
import { layoutEngine, layoutEngineWith } from "../../pipeline/engines/layout/engine.ts";
import { costOf } from "../../pipeline/engines/openai/client/cost.ts";
import { createModel, type Endpoint, type Model } from "../../pipeline/engines/openai/client/model.ts";
import type { Connection } from "../../pipeline/engines/openai/client/settings.ts";
import { openaiEngine } from "../../pipeline/engines/openai/engine.ts";
import type { Shared } from "../../pipeline/engines/own/engine.ts";
import { ownEngine } from "../../pipeline/engines/own/engine.ts";
import type { CustomEngine } from "../../pipeline/engines/own/interface.ts";
import type { PipelineSetup } from "../../pipeline/graph/setup.ts";
import { createReader, type Reader } from "../../pipeline/read/input.ts";
import { closeThreads, READING_THREADS } from "../../pipeline/read/threads.ts";
import { mainPromptOf } from "../datasets/dataset.ts";
import type { Definition } from "../datasets/definition.ts";
import type { Reading } from "../datasets/groups.ts";
import type { Dataset } from "../datasets/labelled.ts";
import { assertAllowed, type Recipient } from "../datasets/privacy.ts";
import { hasQuestions } from "../datasets/questions.ts";
import { openTracing, type Tracing } from "../langsmith/tracing.ts";
import type { PromptFiles } from "../prompts/prompt-files.ts";
import { builtInPrompt, builtInSentences } from "../prompts/prompt-files.ts";
import { openStorage, type Storage } from "../store/storage.ts";
import { limitCache } from "../workspace/cache-size.ts";
import { BUILT_IN_ENGINES, ownSettingsOf } from "../workspace/engine-settings.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { withEngine } from "../workspace/workspace.ts";
import { connectionFor } from "./connection.ts";
import type { EngineHealth } from "./engine-health.ts";
import { engineHealth } from "./engine-health.ts";
import { fileCache, withResultsInMemory } from "./file-cache.ts";
import { modelEngine } from "./model-engines.ts";
import type { LoadedEvaluator } from "./plugins.ts";
import { loadCustomEvaluators } from "./plugins.ts";

export interface RunnerOptions {
  engine?: string;
  /** An engine that a program has given. It takes the prompt files of the workspace's `engine`. */
  custom?: CustomEngine;
  /** Where a user's own engine has its files, if not in the workspace. */
  engineRoot?: string;
  /** The same for a user's own evaluators. */
  evaluatorRoot?: string;
  /** False where no document is extracted, so that a user's own command or server is left alone. */
  extracts?: boolean;
  model?: string;
  concurrency?: number;
  /** False asks the engine afresh. */
  cache?: boolean;
  /** How many read documents stay in memory. */
  keep?: number;
  meter?: Meter;
  /** One that is open already. A process must have only one, or its writers would wait for each other. */
  storage?: Storage;
  warn(message: string): void;
}

/** All that a command needs to run documents: the engine and its cache, the store and the tracing. */
export interface Runner {
  /** With the engine that is in use as its `engine` setting. */
  workspace: Workspace;
  engine: Engine;
  health: EngineHealth;
  evaluators: LoadedEvaluator[];
  cache: Cache;
  read: Reader;
  storage: Storage;
  tracing: Tracing | null;
  /** Documents in flight: a few more than calls, so that a free slot never waits for a file to be read. */
  width: number;
  warn(message: string): void;
  /** A model on the configured server that may see these datasets. It shares the run's throttle and budget. */
  modelFor(name: string | undefined, purpose: string, datasets: readonly Definition[], endpoint?: Endpoint): Model;
  /** The same for the model that edits prompts, which may be on another server. */
  reflectorFor(name: string | undefined, datasets: readonly Definition[]): Model;
  /** The part of a pipeline's setup that holds for these datasets' documents, if they may be sent where it sends them. */
  setupFor(datasets: readonly Definition[]): Omit<PipelineSetup, "route" | "promptsFor" | "repeat" | "onCall">;
  close(): Promise<void>;
}

const READ_AHEAD = 4;

/** For what reads documents and runs no engine. */
export function readingFor(workspace: Workspace): Reading {
  const cache = fileCache(workspace);
  return { cache, read: readerFor(workspace, cache) };
}

export function readerFor({ settings, root }: Workspace, cache: Cache, keep = 0): Reader {
  return createReader(cache, { ocrLanguages: settings.ocr.languages, resolveFrom: root, keep });
}

/** The engine's own pipeline, unless it is a built-in one or is not needed. */
async function ownPipelineFor(
  workspace: Workspace,
  { custom, extracts = true, engineRoot: root = workspace.root, warn }: RunnerOptions,
) {
  const { engine } = workspace.settings;
  const settings = ownSettingsOf(engine);
  if (!settings && !BUILT_IN_ENGINES.some((name) => name === engine)) {
    throw new SetupError(
      `There is no engine "${engine}". Choose layout, openai, or the path of a script or a module, such as ./extract.py.`,
    );
  }
  if (!settings || !(extracts || settings.module)) return null;
  return (await import("./own-pipeline.ts")).openOwnPipeline({ ...workspace, root }, settings, custom, warn);
}

function onEngine(runner: Runner, engine: Engine): Runner {
  if (engine === runner.engine) return runner;
  return { ...runner, engine, setupFor: (datasets) => ({ ...runner.setupFor(datasets), engine }) };
}

/**
 * With the model that the dataset's prompt names. A user's own pipeline only extracts, so questions are the layout
 * engine's, and their scores say so.
 */
export function runnerFor(runner: Runner, dataset: Dataset, prompts: PromptFiles): Runner {
  if (runner.engine.own && hasQuestions(dataset)) return { ...runner, engine: layoutEngine };
  return onEngine(runner, engineFor(runner.engine, prompts[mainPromptOf(dataset)].prompt));
}

/** With this model, whatever else names one. `flag` is what asked for it. */
export function runnerOnModel(runner: Runner, name: string, flag: string): Runner {
  if (runner.engine.name === "openai") return onEngine(runner, openaiEngine(runner.modelFor(name, "extraction", [])));
  const remedy = runner.engine.own ? "Change the model in its own code, in a pull request." : "Add --engine openai.";
  throw new SetupError(`${flag} is for the openai engine, and the engine is ${runner.engine.name}. ${remedy}`);
}

export async function openRunner(given: Workspace, options: RunnerOptions): Promise<Runner> {
  const workspace = withEngine(given, options.engine);
  const { settings, root } = workspace;
  const concurrency = options.concurrency ?? settings.concurrency;
  const choice = settings.engine;
  const throttle = createThrottle(concurrency);
  const tracing = openTracing(workspace, options.warn);
  const evaluators = await loadCustomEvaluators(options.evaluatorRoot ?? root, settings.evaluators);
  const pipeline = await ownPipelineFor(workspace, options);
  const stored = fileCache(workspace, { fresh: options.cache === false });
  // A search makes thousands of results that the layout engine works out sooner than they are written to disk.
  const isFleeting = pipeline ? !pipeline.isVersioned : options.keep && choice === "layout";
  const cache = isFleeting ? withResultsInMemory(stored) : stored;
  // A call outside any graph could be about any dataset that the run has taken up, so it hides what all of them want hidden.
  const inUse = new Map<string, Definition>();
  const takeUp = (datasets: readonly Definition[], recipients: readonly Recipient[]) => {
    assertAllowed(datasets, [...recipients, ...(tracing ? [{ purpose: "LangSmith tracing", url: tracing.url }] : [])]);
    for (const dataset of datasets) inUse.set(dataset.folder, dataset);
  };
  const callbacks = tracing ? () => tracing.callbacksFor([...inUse.values()]) : undefined;
  const modelOn = (connection: Connection, endpoint?: Endpoint, own = throttle) =>
    createModel(
      connection,
      { cache, throttle: own, meter: options.meter, callbacks, sentences: builtInSentences(), warn: options.warn },
      endpoint,
    );
  const models = new Map<string, Model>();
  const modelNamed = (name = options.model) => {
    const connection = connectionFor(workspace, name);
    return remembered(models, connection.model, () => modelOn(connection));
  };
  const allowed = (model: Model, purpose: string, datasets: readonly Definition[]) => {
    takeUp(datasets, [{ purpose, engine: "openai", url: model.connection.baseUrl }]);
    return model;
  };

  const priced: Shared["costOf"] = (model, { inputTokens, outputTokens }) =>
    costOf({ prompt_tokens: inputTokens, completion_tokens: outputTokens }, own(settings.prices, model));
  const { meter, warn } = options;
  const engine = pipeline
    ? ownEngine(pipeline, { throttle, meter, warn, sentences: builtInSentences(), costOf: priced })
    : choice === "openai"
      ? modelEngine(modelNamed, { flag: options.model, variable: workspace.env.OPENAI_MODEL, warn })
      : layoutEngineWith(builtInPrompt("extract").prompt);
  const read = readerFor(workspace, cache, options.keep);
  const storage = options.storage ?? openStorage(workspace);
  const recipients: Recipient[] = [
    {
      purpose: "extraction",
      engine: engine.name,
      url: choice === "openai" ? modelNamed().connection.baseUrl : pipeline?.url,
    },
  ];
  return {
    workspace,
    engine,
    health: engineHealth(engine),
    evaluators,
    cache,
    read,
    storage,
    tracing,
    width: concurrency + Math.max(READ_AHEAD, READING_THREADS),
    warn: options.warn,
    modelFor: (name, purpose, datasets, endpoint) =>
      allowed(endpoint ? modelOn(connectionFor(workspace, name), endpoint) : modelNamed(name), purpose, datasets),
    reflectorFor(name, datasets) {
      const connection = connectionFor(workspace, name ?? options.model, "reflection");
      // Rate limits are for each model, so one of the reflector's must not hold up extraction.
      return allowed(modelOn(connection, "chat", createThrottle(concurrency)), "reflection", datasets);
    },
    setupFor(datasets) {
      takeUp(datasets, recipients);
      return {
        engine,
        read,
        cache,
        minConfidence: settings.review.minConfidence,
        readerKey: hashOf(settings.ocr),
        // Only a model's replies go round the retry edge, and are worth a checkpoint.
        checkpointer: choice === "openai" ? storage.checkpointer : undefined,
        callbacks: tracing ? once(() => tracing.callbacksFor(datasets)) : undefined,
      };
    },
    async close() {
      await engine.close?.();
      await tracing?.flush();
      await Promise.all(options.storage ? [] : [storage.close(), closeThreads()]);
      limitCache(workspace);
    },
  };
}

export async function withRunner<T>(
  workspace: Workspace,
  options: RunnerOptions,
  use: (runner: Runner) => Promise<T>,
): Promise<T> {
  const runner = await openRunner(workspace, options);
  try {
    return await use(runner);
  } finally {
    await runner.close();
  }
}

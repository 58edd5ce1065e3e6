import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import type { BaseCheckpointSaver } from "@langchain/langgraph";
import type { Cache } from "../base/cache.ts";
import type { Call } from "../base/usage.ts";
import type { Engine } from "../engines/engine.ts";
import type { Kind } from "../engines/requests.ts";
import type { Prompts } from "../prompts/prompt.ts";
import type { Input, Reader } from "../read/input.ts";
import type { Target } from "../rules/validate.ts";
import type { Outcome } from "./result.ts";

/** What it takes to ask an engine about documents. */
export interface EngineSetup {
  engine: Engine;
  read: Reader;
  /** Changes with whatever else a reading depends on, such as the OCR languages. */
  readerKey: string;
  cache: Cache;
  promptsFor(dataset: string | null): Prompts;
  /** Counts from 0. Repeats of a run are asked and cached apart. */
  repeat: number;
  /** Takes note of a call that serves the whole batch. */
  onCall(call: Call): void;
}

/** The datasets that a mixed batch is classified into. Their sample documents are read only if it comes to that. */
export interface Classification {
  targets: Target[];
  kinds(): Promise<Kind[]>;
  /** Changes when a dataset's description or sample documents do. */
  key: string;
  /** All the batch's documents, and the locale of those that fit no dataset. */
  inputs: readonly Input[];
  locale: string;
}

export interface PipelineSetup extends EngineSetup {
  /** The fields of every document, or the datasets to classify them into. */
  route: Target | Classification;
  minConfidence: number;
  /** Whether a doubtful document waits at a checkpoint for a person, or is only marked. */
  reviewing?: boolean;
  checkpointer?: () => Promise<BaseCheckpointSaver>;
  /** The tracers for one document's run. */
  callbacks?: () => Promise<BaseCallbackHandler[]>;
  /** Looks up an earlier result by its id, in place of the cache, where results are kept for good. */
  recall?: (id: string) => Promise<Outcome | null>;
}

export function classificationOf({ route }: PipelineSetup): Classification | null {
  return "targets" in route ? route : null;
}

export function fixedTargetOf({ route }: PipelineSetup): Target | null {
  return "targets" in route ? null : route;
}

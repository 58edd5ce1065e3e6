import type { Usage } from "../../pipeline/base/usage.ts";
import type { CustomEngine } from "../../pipeline/engines/own/interface.ts";
// All that this file imports becomes part of the library's types, so it keeps to plain data.

/** A compiled LangGraph graph. Its state gets those keys of `EngineInput` that it declares, and ends with `values`. */
export interface EngineGraph {
  invoke(input: never): Promise<unknown>;
}

export interface Options {
  /** A folder in the workspace. The current one, unless given. */
  workspace?: string;
  /** In place of the workspace's: what `--engine` takes, or your own code. */
  engine?: string | CustomEngine | CustomEngine["extract"] | EngineGraph;
  /** The prompt files of your own code, from the workspace. */
  prompts?: string[];
  model?: string;
  concurrency?: number;
  cache?: boolean;
}

export interface EvaluateOptions extends Options {
  split?: "train" | "dev" | "test";
  against?: string;
  repeats?: number;
}

export interface ImproveOptions extends Options {
  pr?: boolean;
  dryRun?: boolean;
  allowUnproven?: boolean;
  maxCalls?: number;
  maxCost?: number;
  maxMinutes?: number;
  repeats?: number;
  seed?: number;
}

export interface ExtractOptions extends Options {
  out: string;
  as?: string;
  locale?: string;
}

/** Each result has all the keys that `--json` prints. The main ones have types. */
interface Result {
  usage: Usage;
  [key: string]: unknown;
}

export interface EvaluateResult extends Result {
  run: string;
  dataset: string;
  engine: string;
  model: string | null;
  documents: number;
  failed: number;
  scores: Record<string, number | null>;
  fields: Record<string, { precision: number | null; recall: number | null; f1: number | null }>;
  against?: { run: string | null; regressions: { name: string; message: string; files: string[] }[] };
}

export interface ImproveResult extends Result {
  verdict: string;
  reason: string;
  score: string | null;
  before: number | null;
  after: number | null;
  p: number | null;
  changed: string[];
  pullRequest: string | null;
}

export interface ExtractResult extends Result {
  out: string;
  documents: number;
  accepted: number;
  review: number;
  failed: number;
}

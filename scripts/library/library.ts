import type {
  EvaluateOptions,
  EvaluateResult,
  ExtractOptions,
  ExtractResult,
  ImproveOptions,
  ImproveResult,
} from "./types.ts";

/** Loaded on first use, so that a module which only defines an engine starts quickly. */
const loaded = () => import("./run.ts");

/** Scores a dataset, as `pawl eval` does. */
export async function evaluate(dataset: string, options: EvaluateOptions = {}): Promise<EvaluateResult> {
  return (await loaded()).evaluate(dataset, options);
}

/** Searches for better prompts and gates them, as `pawl improve` does. */
export async function improve(dataset: string, options: ImproveOptions = {}): Promise<ImproveResult> {
  return (await loaded()).improve(dataset, options);
}

/** Turns documents into records and tables in the folder `out`, as `pawl extract` does. */
export async function extract(paths: string | readonly string[], options: ExtractOptions): Promise<ExtractResult> {
  return (await loaded()).extract(paths, options);
}

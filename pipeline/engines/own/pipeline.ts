import type { EngineInput } from "./interface.ts";
/** A user's own way from a document to a record, wherever it runs. */
export interface OwnPipeline {
  name: string;
  model: string | null;
  kind: "command" | "server" | "in-process";
  /** All that its results depend on, besides the document, the fields and the prompts. */
  settings: unknown;
  /** Whether a change of its behaviour is sure to show in `settings`. */
  isVersioned: boolean;
  timeoutSeconds?: number;
  run(input: EngineInput, context: { path?: string | null; signal: AbortSignal }): Promise<unknown>;
  /** Throws if what `settings` stands for has changed since. */
  assertUnchanged?(): void;
  close?(): Promise<void>;
}

/** A pipeline is taken to ask a model unless it is known not to, so that the gate allows for noise. */
export const UNNAMED_MODEL = "unnamed model";

/** Prompt files by their paths from the folder that holds them all, in their order. */
export function byPromptName(files: Record<string, string>): Record<string, string> {
  const paths = Object.keys(files).map((path) => path.split("/"));
  const [first = []] = paths;
  const shared = first.findIndex((step, depth) =>
    paths.some((path) => depth === path.length - 1 || path[depth] !== step),
  );
  return Object.fromEntries(
    paths.map((path) => [
      path
        .slice(shared)
        .filter((step) => step !== "..")
        .join("/"),
      files[path.join("/")] ?? "",
    ]),
  );
}

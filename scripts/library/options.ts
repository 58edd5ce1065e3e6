import { z } from "zod";
import { customEngineSchema } from "../../harness/runner/plugins.ts";
import type { RunnerOptions } from "../../harness/runner/runner.ts";
import { promptPathsSchema } from "../../harness/workspace/engine-settings.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { openWorkspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { detached } from "../../pipeline/base/graph-context.ts";
import type { CustomEngine, EngineInput } from "../../pipeline/engines/own/interface.ts";
import { UNNAMED_MODEL } from "../../pipeline/engines/own/pipeline.ts";
import type { EngineGraph } from "./types.ts";

const graphSchema = z.custom<EngineGraph>((given) => typeof Object(given).invoke === "function");
const functionSchema = z.custom<CustomEngine["extract"]>((given) => typeof given === "function");
const engineSchema = z.custom<CustomEngine>((given) => customEngineSchema.safeParse(given).success);

export const optionsSchema = z.strictObject({
  workspace: z.string().default("."),
  engine: z.union([z.string(), functionSchema, graphSchema, engineSchema]).optional(),
  prompts: promptPathsSchema.optional(),
  model: z.string().optional(),
  concurrency: z.int().min(1).optional(),
  cache: z.boolean().optional(),
});
type Checked = z.infer<typeof optionsSchema>;

export function checked<T>(name: string, schema: z.ZodType<T>, options: unknown): T {
  const parsed = schema.safeParse(options);
  if (parsed.success) return parsed.data;
  throw new SetupError(`The options of ${name}() are not valid:\n${z.prettifyError(parsed.error)}`);
}

export const warn = (message: string) => console.warn(`pawl: ${message}`);

function customEngineOf(engine: Exclude<Checked["engine"], string | undefined>, model = UNNAMED_MODEL): CustomEngine {
  if (typeof engine === "function") return { name: "function", model, extract: engine };
  if (!("invoke" in engine)) return engine;
  async function extract(input: EngineInput) {
    // It is a graph of its own, and takes neither the checkpoints nor the tracers of Pawl's.
    const { values, usage, trace } = Object(await detached(() => (engine as EngineGraph).invoke(input as never)));
    if (values === undefined)
      throw new Error('its state ended without "values". Have a node set that key to the record.');
    return { values, usage, trace };
  }
  return { name: "graph", model, extract };
}

export function opened({ workspace: folder, engine, prompts, ...rest }: Checked): [Workspace, RunnerOptions] {
  const workspace = openWorkspace(folder);
  if (typeof engine === "object" || typeof engine === "function") {
    const settings = { ...workspace.settings, engine: { prompts } };
    return [
      { ...workspace, settings },
      { ...rest, custom: customEngineOf(engine, rest.model), warn },
    ];
  }
  if (prompts)
    throw new SetupError('"prompts" goes with an engine that is given as code. Otherwise list them in pawl.yaml.');
  return [workspace, { ...rest, engine, warn }];
}

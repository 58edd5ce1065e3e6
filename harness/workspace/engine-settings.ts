import { posix, win32 } from "node:path";
import { z } from "zod";
import { serverSettingsSchema } from "../../pipeline/engines/openai/client/settings.ts";
import { usesPlaceholder } from "../../pipeline/engines/own/processes.ts";

/** Without its quotes, YAML reads "{document}" as a mapping. */
const wordSchema = z.preprocess((word) => {
  const [entry, ...others] = typeof word === "object" && word !== null ? Object.entries(word) : [];
  return entry?.[1] === null && !others.length ? `{${entry[0]}}` : word;
}, z.string());
const wordsSchema = z.array(wordSchema).min(1);

const pathSchema = z
  .string()
  .min(1)
  .overwrite((path) => posix.normalize(path.replaceAll("\\", "/")))
  .refine((path) => !win32.isAbsolute(path), "give it from the workspace, as in app/prompt.txt");

export const promptPathsSchema = z.array(pathSchema).overwrite((paths) => [...new Set(paths)]);

const ownEngineSchema = z
  .strictObject({
    command: wordsSchema.optional(),
    url: z.url({ protocol: /^https?$/ }).optional(),
    serve: wordsSchema.optional(),
    module: z.string().optional(),
    prompts: promptPathsSchema.optional(),
    /** Globs of further files that its results depend on. */
    watch: z.array(pathSchema).optional(),
    model: z.string().optional(),
    headers: serverSettingsSchema.shape.headers,
    timeoutSeconds: serverSettingsSchema.shape.timeoutSeconds,
  })
  .superRefine(({ command, url, serve, module, prompts }, context) => {
    const refuse = (message: string, ...path: string[]) => context.addIssue({ code: "custom", message, path });
    const uses = (name: string) => usesPlaceholder(command ?? [], name);
    if ([command, url ?? serve, module].filter(Boolean).length !== 1)
      refuse("give one of command, url, serve and module");
    for (const [key, words] of Object.entries({ command, serve })) {
      if (words?.length === 1 && /\s/.test(words[0] ?? ""))
        refuse('there is no shell, so give it as a list, like [python3, app.py, "{document}"]', key);
    }
    if (command && !uses("document") && !uses("text"))
      refuse('it gets no document. Add "{document}" or "{text}"', "command");
    if (!prompts?.length && (uses("prompt") || uses("prompts")))
      refuse("it takes a prompt, and none is listed. Add the file under engine.prompts", "command");
    if (url && URL.canParse(url) && (new URL(url).username || new URL(url).password))
      refuse("it holds a password. Give that under engine.headers", "url");
  });
export type OwnEngineSettings = z.infer<typeof ownEngineSchema>;

export const BUILT_IN_ENGINES = ["layout", "openai"];

/** A built-in engine's name, a path, an address, or the settings of a user's own pipeline. */
export const engineSettingSchema = z.union([
  z.string().overwrite((name) => name.replace(/^(?:layout|openai)$/i, (known) => known.toLowerCase())),
  ownEngineSchema,
]);
export type EngineSetting = z.infer<typeof engineSettingSchema>;

const isAddress = (name: string) => /^https?:\/\//i.test(name) && URL.canParse(name);
export const isPath = (name: string) => !isAddress(name) && /[./\\]/.test(name);

/** Null for a built-in engine. */
export function ownSettingsOf(engine: EngineSetting): OwnEngineSettings | null {
  if (typeof engine !== "string") return engine;
  if (isAddress(engine)) return { url: engine };
  if (!isPath(engine)) return null;
  if (/\.[cm]?[jt]s$/.test(engine)) return { module: engine };
  const path = /[/\\]/.test(engine) ? engine : `./${engine}`;
  return { command: [...(/\.py$/i.test(engine) ? ["python3"] : []), path, "{document}"] };
}

/** The user's own prompt files. Null if the engine takes Pawl's `extract` prompt instead. */
export function ownPromptPaths(engine: EngineSetting): string[] | null {
  const { prompts, command, url, serve } = ownSettingsOf(engine) ?? {};
  return prompts ?? (command || url || serve ? [] : null);
}

/** Those of them that a trial can replace. A command that is given no copy of a file reads the working tree's. */
export function replaceablePrompts(engine: EngineSetting): string[] {
  const { command, prompts = [] } = ownSettingsOf(engine) ?? {};
  if (!command || usesPlaceholder(command, "prompts")) return prompts;
  return usesPlaceholder(command, "prompt") ? prompts.slice(0, 1) : [];
}

import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { memoize, once, remembered } from "../../pipeline/base/memo.ts";
import {
  byPrompt,
  type Prompt,
  type PromptName,
  type Prompts,
  promptHash,
  promptSchema,
} from "../../pipeline/prompts/prompt.ts";
import { sentencesSchema } from "../../pipeline/prompts/wording.ts";
import { readText, shown } from "../files/files.ts";
import { packagedPath } from "../files/installation.ts";
import { parseYaml } from "../files/yaml-file.ts";
import type { Workspace } from "../workspace/workspace.ts";

export interface PromptFile {
  prompt: Prompt;
  text: string;
  /** It is a default that many datasets share, and not one's own file. */
  isDefault?: boolean;
  /** Of a default that a run has used: as much of its text as was in force for that dataset. */
  inherited?: string;
}

export type PromptFiles = Record<PromptName, PromptFile>;

export const promptVersionSchema = z.object({ version: z.number(), hash: z.string(), change: z.string() });
export type PromptVersion = z.infer<typeof promptVersionSchema>;

/** Where a prompt lives, from the workspace's root. */
export function promptPath(dataset: string | null, name: PromptName | "summarize"): string {
  return `prompts/${dataset ?? "default"}/${name}.yaml`;
}

/** A server reads the same few prompts for every request, and YAML is slow to parse. */
const parsed = new Map<string, PromptFile>();
const PROMPTS_KEPT = 200;

export function parsePrompt(text: string, file: string): PromptFile {
  if (parsed.size >= PROMPTS_KEPT) parsed.clear();
  return remembered(parsed, text, () => ({ prompt: parseYaml(text, promptSchema, file).data, text }));
}

export function builtInPrompt(name: PromptName | "summarize"): PromptFile {
  return parsePrompt(readText(packagedPath(promptPath(null, name))), promptPath(null, name));
}

export const builtInSentences = once(() => {
  const path = packagedPath("prompts", "wording.yaml");
  return parseYaml(readText(path), sentencesSchema, path).data;
});

/** Gives a file's text if it exists, and its name for messages. */
type Finder = [textAt: (path: string) => string | undefined, describe?: (path: string) => string];

/** The dataset's own prompt, else the workspace's default, else the built-in one. */
function resolvePrompt(
  dataset: string | null,
  name: PromptName | "summarize",
  ...[textAt, describe]: Finder
): PromptFile {
  for (const path of [promptPath(dataset, name), promptPath(null, name)]) {
    const text = textAt(path);
    if (text !== undefined)
      return {
        ...parsePrompt(text, describe?.(path) ?? path),
        isDefault: dataset === null || path !== promptPath(dataset, name),
      };
  }
  return { ...builtInPrompt(name), isDefault: true };
}

export function resolvePrompts(dataset: string | null, ...finder: Finder): PromptFiles {
  return byPrompt((name) => resolvePrompt(dataset, name, ...finder));
}

export function loadPrompt({ root }: Workspace, dataset: string | null, name: PromptName | "summarize"): PromptFile {
  const textAt = (path: string) => (existsSync(join(root, path)) ? readText(join(root, path)) : undefined);
  return resolvePrompt(dataset, name, textAt, (path) => shown(join(root, path)));
}

export function loadPrompts(workspace: Workspace, dataset: string | null): PromptFiles {
  return byPrompt((name) => loadPrompt(workspace, dataset, name));
}

const withoutCues = memoize((prompt: Prompt): Prompt => {
  const guides = Object.entries(prompt.fields).map(([name, { cues: _, ...guide }]) => [name, guide] as const);
  return { ...prompt, fields: Object.fromEntries(guides.filter(([, guide]) => Object.keys(guide).length)) };
});

/** A prompt as an engine gets it. The default files' cues are for the layout engine, and do not help a model. */
export function promptOf({ prompt, isDefault }: PromptFile, engine: { name: string }): Prompt {
  return isDefault && engine.name === "openai" ? withoutCues(prompt) : prompt;
}

export function promptsOf(files: PromptFiles, engine: { name: string }): Prompts {
  return byPrompt((name) => promptOf(files[name], engine));
}

export function versionOf({ prompt }: PromptFile): PromptVersion {
  return { version: prompt.version, hash: promptHash(prompt), change: prompt.change };
}

export function promptTextOf({ text, isDefault, inherited }: PromptFile): PromptText {
  return { text, isDefault, inherited };
}

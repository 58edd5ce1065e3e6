import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { SetupError } from "../../pipeline/base/errors.ts";
import { memoize, once, remembered } from "../../pipeline/base/memo.ts";
import { own } from "../../pipeline/base/own.ts";
import {
  byPrompt,
  type Prompt,
  type PromptName,
  type Prompts,
  promptHash,
  promptSchema,
} from "../../pipeline/prompts/prompt.ts";
import { sentencesSchema } from "../../pipeline/prompts/wording.ts";
import { readText, shown, writeAtomic } from "../files/files.ts";
import { packagedPath } from "../files/installation.ts";
import { parseYaml } from "../files/yaml-file.ts";
import { ownPromptPaths } from "../workspace/engine-settings.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { PromptText } from "./compared-texts.ts";
import { readOwnPrompts } from "./own-files.ts";

export interface PromptFile {
  prompt: Prompt;
  text: string;
  /** It is a default that many datasets share, and not one's own file. */
  isDefault?: boolean;
  /** Of a default that a run has used: as much of its text as was in force for that dataset. */
  inherited?: string;
}

export type PromptFiles = Record<PromptName, PromptFile>;

export const promptVersionSchema = z.object({
  version: z.number(),
  hash: z.string(),
  change: z.string(),
  /** The paths of a user's own prompt files, which go by their hash and have no number. */
  files: z.array(z.string()).optional(),
});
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

export function loadPrompt(
  { root, settings }: Workspace,
  dataset: string | null,
  name: PromptName | "summarize",
): PromptFile {
  const ownPaths = name === "extract" && ownPromptPaths(settings.engine);
  if (ownPaths) return readOwnPrompts(root, ownPaths);
  const textAt = (path: string) => (existsSync(join(root, path)) ? readText(join(root, path)) : undefined);
  const file = resolvePrompt(dataset, name, textAt, (path) => shown(join(root, path)));
  if (!file.prompt.files) return file;
  const path = shown(join(root, promptPath(file.isDefault ? null : dataset, name)));
  throw new SetupError(
    `${path}: "files" is not a known setting. List your own prompt files under engine.prompts in pawl.yaml.`,
  );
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
  const { version, change, files } = prompt;
  return { version, hash: promptHash(prompt), change, ...(files && { files: Object.keys(files) }) };
}

export function promptTextOf({ prompt, text, isDefault, inherited }: PromptFile): PromptText {
  return prompt.files ? { text: "", files: prompt.files } : { text, isDefault, inherited };
}

/** What has to be written to put a version in force in place of `current`, by paths from the workspace. */
export function filesToWrite(
  dataset: string,
  name: PromptName,
  next: PromptFile,
  current: PromptFile,
): Record<string, string> {
  if (!next.prompt.files) return { [promptPath(dataset, name)]: next.text };
  const changed = Object.entries(next.prompt.files).filter(
    ([path, text]) => own(current.prompt.files ?? {}, path) !== text,
  );
  return Object.fromEntries(changed);
}

/** A link stays a link. */
export function writePromptFiles({ root }: Workspace, files: Record<string, string>): void {
  for (const [path, text] of Object.entries(files)) {
    const file = join(root, path);
    writeAtomic(existsSync(file) ? realpathSync(file) : file, text, { durable: true });
  }
}

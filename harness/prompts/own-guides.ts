import { stringify } from "yaml";
import { own } from "../../pipeline/base/own.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { type Guide, guideFor, type Prompt } from "../../pipeline/prompts/prompt.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import type { PromptFile } from "./prompt-files.ts";
import { promptOf } from "./prompt-files.ts";

/** A guide without its empty parts, or undefined if nothing is left. */
function tidyGuide(guide: Guide): Guide | undefined {
  const parts = Object.entries(guide).filter(
    ([, part]) => part !== undefined && part !== "" && !(Array.isArray(part) && !part.length),
  );
  return parts.length ? Object.fromEntries(parts) : undefined;
}

export function withGuides(prompt: Prompt, guides: Iterable<readonly [string, Guide]>): Prompt {
  const entries = [...new Map([...Object.entries(prompt.fields), ...guides])].map(
    ([name, guide]) => [name, tidyGuide(guide)] as const,
  );
  return { ...prompt, fields: Object.fromEntries(entries.flatMap(([name, guide]) => (guide ? [[name, guide]] : []))) };
}

/**
 * An extract prompt that does the same for one dataset, with each guide under the name of the field that it serves.
 * The default prompt's guides for other fields are left behind.
 */
export function withOwnGuides(prompt: Prompt, fields: Fields): Prompt {
  const containers = Object.keys(fields).flatMap((name) =>
    own(prompt.fields, name) ? [[name, prompt.fields[name] ?? {}] as const] : [],
  );
  const guides = leavesOf(fields).map(
    (leaf) => [leaf.name, { ...guideFor(prompt, leaf), synonyms: undefined }] as const,
  );
  return withGuides({ ...prompt, fields: {} }, [...containers, ...guides]);
}

/** What a dataset's first own file starts from: a default prompt as it is in force for that dataset, and nothing else. */
export function inheritedFile(
  name: PromptName,
  file: PromptFile,
  fields: Fields,
  engine: { name: string },
): PromptFile {
  if (!file.isDefault || name !== "extract") return file;
  const content = withOwnGuides(promptOf(file, engine), fields);
  // It keeps the default's identity, which its next version names as its parent.
  return { ...file, text: stringify(content, { lineWidth: 0 }) };
}

export function withInherited(
  name: PromptName,
  file: PromptFile,
  fields: Fields,
  engine: { name: string },
): PromptFile {
  return file.isDefault ? { ...file, inherited: inheritedFile(name, file, fields, engine).text } : file;
}

import { own } from "../../pipeline/base/own.ts";
import { type Guide, guideFor, type Prompt } from "../../pipeline/prompts/prompt.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";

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

/** Gives back to a revision of a dataset's own file what `withOwnGuides` left behind: a person put it there. */
export function withOtherGuides(revised: Prompt, original: Prompt, fields: Fields): Prompt {
  const served = new Set([...Object.keys(fields), ...leavesOf(fields).map(({ name }) => name)]);
  const restored = Object.entries(original.fields).map(([name, guide]) => {
    const kept = served.has(name) ? { synonyms: guide.synonyms, ...own(revised.fields, name) } : guide;
    return [name, kept] as const;
  });
  return withGuides(revised, restored);
}

export function listed(names: readonly string[]): string {
  const shown = names.length > 6 ? [...names.slice(0, 5), `${names.length - 5} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

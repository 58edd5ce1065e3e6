import { z } from "zod";
import { withGuides } from "../../harness/prompts/own-guides.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Guide, Prompt, PromptName } from "../../pipeline/prompts/prompt.ts";
import { guideFor, guideSchema, promptNameSchema } from "../../pipeline/prompts/prompt.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { SCALAR_TYPES } from "../../pipeline/values/scalar.ts";

/** One small change to a prompt. Most have a single one of the optional parts. */
export const editSchema = z.object({
  /** The field whose guide it changes, and by whose cells it is judged. Null is the instructions, and every field. */
  field: z.string().nullable(),
  add: z.string().optional(),
  /** Text to take out wherever it stands. */
  remove: z.string().optional(),
  /** Which of a user's own files gets the added line. */
  file: z.string().optional(),
  cue: z.string().optional(),
  synonym: z.string().optional(),
  type: z.enum(SCALAR_TYPES).optional(),
  drop: z.boolean().optional(),
  /** Guides that were learned from the labels. Each replaces all but the note of the guide of its name. */
  guides: z.record(z.string(), guideSchema).optional(),
  /** The `exampleKey` of a train document to show as a worked example. */
  example: z.string().optional(),
});
export type Edit = z.infer<typeof editSchema>;

/** An edit as it is proposed. Both texts are for a reviewer. */
export const draftSchema = z.object({
  edit: editSchema,
  summary: z.string(),
  mistake: z.string(),
  /** Why the proposer itself has given it up. */
  refused: z.string().optional(),
});
export type Draft = z.infer<typeof draftSchema>;

/** What became of an edit. It holds no value of a document, and is kept with the result. */
export const editResultSchema = draftSchema.omit({ refused: true }).extend({
  prompt: promptNameSchema,
  proposer: z.string(),
  /** The place of its round among its prompt's attempts. */
  round: z.number(),
  outcome: z.enum(["kept", "undone", "refused"]),
  reason: z.string(),
  /** What the counts of its trial on train are of. */
  unit: z.enum(["cells", "documents"]),
  mended: z.number(),
  broke: z.number(),
  /** The search kept it, and the gate took it out. */
  isWithdrawn: z.boolean().optional(),
});
export type EditResult = z.infer<typeof editResultSchema>;

/** A pattern for these whole words, however they are spaced and wrapped. */
export function wordsPattern(text: string): string {
  const words = text.split(/\s+/).map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return String.raw`(?<![\p{L}\d])${words.join(String.raw`\s+`)}(?![\p{L}\d])`;
}

function textWithout(text: string, unwanted: string): string {
  const found = wordsPattern(unwanted);
  const rest = text
    .replace(new RegExp(`^[ \\t]*${found}[ \\t]*(?:\\n|$)`, "gmu"), "")
    .replace(new RegExp(`${found} | ?${found}`, "gu"), "");
  return rest === text || text.endsWith("\n") ? rest : rest.trimEnd();
}

function without(prompt: Prompt, unwanted: string): Prompt {
  const others = (items?: string[]) => items?.filter((item) => item !== unwanted);
  const guides = Object.entries(prompt.fields).flatMap(([name, guide]) => {
    const note = guide.note && textWithout(guide.note, unwanted);
    const rest = { ...guide, note, cues: others(guide.cues), synonyms: others(guide.synonyms) };
    return JSON.stringify(rest) === JSON.stringify(guide) ? [] : [[name, rest] as const];
  });
  return withGuides({ ...prompt, instructions: textWithout(prompt.instructions, unwanted) }, guides);
}

/** On a line of its own, so that a diff shows it and nothing else. */
function withLine(text: string, line: string | undefined): string {
  const flat = (some: string) => some.replace(/\s+/g, " ");
  if (!line || flat(text).includes(flat(line))) return text;
  return `${text.trimEnd()}\n${line}${text.endsWith("\n") ? "\n" : ""}`.trimStart();
}

const withItem = (items: string[] = [], item?: string) => (item && !items.includes(item) ? [...items, item] : items);

/** A field that shares a guide gets its own copy of it, and the other fields stay as they are. */
export function guideNamed(name: PromptName, prompt: Prompt, field: string, fields: Fields): Guide {
  const leaf = name === "extract" && leavesOf(fields).find((one) => one.name === field);
  return own(prompt.fields, field) ?? (leaf ? { ...guideFor(prompt, leaf), synonyms: undefined } : {});
}

/** Every part of an edit but its worked example. */
export function applyEdit(name: PromptName, before: Prompt, edit: Edit, fields: Fields): Prompt {
  const prompt = edit.remove ? without(before, edit.remove) : before;
  const guideOf = (field: string) => guideNamed(name, prompt, field, fields);
  if (edit.guides) {
    const learned = Object.entries(edit.guides).map(
      ([field, guide]) => [field, { ...guide, note: guideOf(field).note }] as const,
    );
    return withGuides(prompt, learned);
  }
  if (edit.field === null) return { ...prompt, instructions: withLine(prompt.instructions, edit.add) };
  const { add, cue, synonym, type, drop } = edit;
  if ([add, cue, synonym, type, drop].every((part) => part === undefined)) return prompt;
  const guide = guideOf(edit.field);
  const edited = {
    ...guide,
    note: withLine(guide.note ?? "", add),
    cues: withItem(guide.cues, cue),
    synonyms: withItem(guide.synonyms, synonym),
    type: type ?? guide.type,
    drop: drop ?? guide.drop,
  };
  return withGuides(prompt, [[edit.field, edited]]);
}

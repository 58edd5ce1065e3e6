import { z } from "zod";
import { own } from "../../pipeline/base/own.ts";
import { type Guide, type Prompt, type PromptName, promptHash } from "../../pipeline/prompts/prompt.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { questionKindSchema } from "../../pipeline/retrieval/router.ts";
import { SCALAR_TYPES } from "../../pipeline/values/scalar.ts";
import { withGuides } from "../search/own-guides.ts";

export const MAX_TEXT = 400;
export const MAX_ADDED = 5;

/** One small change: to one field's guide, or to one line of the instructions. Null and an empty list leave things as they are. */
export const editSchema = z.object({
  diagnosis: z.string(),
  change: z.string(),
  field: z.string().nullable(),
  note: z.string().nullable(),
  add_cues: z.array(z.string()),
  remove_cues: z.array(z.string()),
  add_synonyms: z.array(z.string()),
  remove_synonyms: z.array(z.string()),
  type: z.enum(SCALAR_TYPES).nullable(),
  drop: z.boolean().nullable(),
  old_instruction: z.string().nullable(),
  new_instruction: z.string().nullable(),
});
type Edit = z.infer<typeof editSchema>;

/** The edited prompt, or why the edit is refused. */
export function applyEdit(name: PromptName, prompt: Prompt, edit: Edit, fields: Fields): Prompt | string {
  const added = [...edit.add_cues, ...edit.add_synonyms];
  const touchesGuide =
    // Without a field, an empty note has nothing to delete.
    [edit.field ? edit.note : edit.note || null, edit.type, edit.drop].some((part) => part !== null) ||
    [...added, ...edit.remove_cues, ...edit.remove_synonyms].length > 0;
  const touchesInstructions = Boolean(edit.old_instruction || edit.new_instruction);
  if (touchesGuide && touchesInstructions) return "it changes both a guide and an instruction";
  if (
    added.length > MAX_ADDED ||
    [edit.note, edit.new_instruction, edit.change, ...added].some((text) => (text?.length ?? 0) > MAX_TEXT)
  )
    return "it is too large for one edit";
  const edited = touchesInstructions
    ? editInstructions(prompt, edit)
    : touchesGuide
      ? editGuide(name, prompt, edit, fields)
      : prompt;
  return typeof edited !== "string" && promptHash(edited) === promptHash(prompt) ? "it changes nothing" : edited;
}

const oneLine = (text: string) => text.replace(/\s+/g, " ").trim();

function editInstructions(prompt: Prompt, { old_instruction, new_instruction }: Edit): Prompt | string {
  const lines = prompt.instructions.trimEnd().split("\n");
  const index = old_instruction ? lines.findIndex((line) => oneLine(line) === oneLine(old_instruction)) : lines.length;
  if (index < 0) return "the instruction that it replaces is not in the prompt";
  const text = lines
    .toSpliced(index, 1, ...(new_instruction ? [oneLine(new_instruction)] : []))
    .join("\n")
    .trim();
  return { ...prompt, instructions: text && `${text}\n` };
}

function editGuide(name: PromptName, prompt: Prompt, edit: Edit, fields: Fields): Prompt | string {
  const { field } = edit;
  const isDeclared = leavesOf(fields).some((leaf) => leaf.name === field || leaf.list === field);
  const isNameable =
    name === "answer"
      ? questionKindSchema.safeParse(field).success
      : name === "infer-schema" && /^[\p{L}*][\p{L}\p{N}_.]{0,79}$/u.test(field ?? "");
  if (!field || !(isDeclared || isNameable)) return "it is for a field that does not exist";
  const misplaced =
    name !== "infer-schema" &&
    (edit.type !== null ||
      edit.add_synonyms.length > 0 ||
      (name === "extract" ? edit.drop !== null : edit.add_cues.length > 0));
  if (misplaced) return `it sets something that ${name} does not use`;
  const before: Guide = own(prompt.fields, field) ?? {};
  if (
    edit.remove_cues.some((cue) => !before.cues?.includes(cue)) ||
    edit.remove_synonyms.some((synonym) => !before.synonyms?.includes(synonym))
  ) {
    return "it removes something that is not in the guide";
  }
  const changed = (old: string[] = [], remove: string[], add: string[]) => [
    ...new Set([...old.filter((item) => !remove.includes(item)), ...add.map(oneLine).filter(Boolean)]),
  ];
  const guide: Guide = {
    ...before,
    note: edit.note === null ? before.note : oneLine(edit.note),
    cues: changed(before.cues, edit.remove_cues, edit.add_cues),
    synonyms: changed(before.synonyms, edit.remove_synonyms, edit.add_synonyms),
    type: edit.type ?? before.type,
    drop: edit.drop ?? before.drop,
  };
  return withGuides(prompt, [[field, guide]]);
}

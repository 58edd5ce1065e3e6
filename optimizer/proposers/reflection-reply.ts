import { z } from "zod";
import { parseFeature } from "../../pipeline/engines/layout/features/wording.ts";
import { parseCue } from "../../pipeline/prompts/cues.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { questionKindSchema } from "../../pipeline/retrieval/router.ts";
import { SCALAR_TYPES } from "../../pipeline/values/scalar.ts";
import type { Draft, Edit } from "../search/edit.ts";
import { editSchema } from "../search/edit.ts";
import type { Search } from "../search/search.ts";
import { sentencesOf } from "../search/sentences.ts";
import { unsafeIn } from "../search/template-parts.ts";

export const MAX_EDITS = 12;
export const MAX_TEXT = 400;

const textEdit = z.object({
  field: z.string().nullable(),
  /** Before the edit, so that a model thinks first. */
  mistake: z.string(),
  add: z.string().nullable(),
  remove: z.string().nullable(),
});
const planEdit = textEdit.extend({ drop: z.boolean().nullable() });
const schemaEdit = planEdit.extend({ synonym: z.string().nullable(), type: z.enum(SCALAR_TYPES).nullable() });
const fileEdit = textEdit.extend({ file: z.string().nullable() });
type RepliedEdit = z.infer<typeof textEdit> & Partial<z.infer<typeof schemaEdit> & z.infer<typeof fileEdit>>;

const BLANK = { field: null, mistake: "", add: null, remove: null, drop: null, synonym: null, type: null, file: null };

/** A server that does not enforce the schema may leave out the keys that a model has no use for. */
function replyOf(edit: z.ZodType<RepliedEdit>) {
  const filled = z.preprocess((raw) => (typeof raw === "object" ? { ...BLANK, ...raw } : raw), edit);
  return z.object({ edits: z.array(filled) });
}

export const REPLIES: Record<PromptName, z.ZodType<{ edits: RepliedEdit[] }>> = {
  extract: replyOf(textEdit),
  "infer-schema": replyOf(schemaEdit),
  "plan-tables": replyOf(planEdit),
  answer: replyOf(textEdit),
};

export const SEVERAL_FILES_REPLY = replyOf(fileEdit);

/** The layout engine follows cues, and ignores prose. */
export const takesCues = ({ runner }: Search, prompt: PromptName) =>
  runner.engine.name === "layout" && prompt === "extract";

function isKnown(prompt: PromptName, name: string, fields: Fields): boolean {
  if (prompt === "answer") return name === "answer" || questionKindSchema.safeParse(name).success;
  const isDeclared = leavesOf(fields).some((leaf) => [leaf.name, leaf.keys[0]].includes(name));
  return isDeclared || (prompt === "infer-schema" && /^[\p{L}*][\p{L}\p{N}_.]{0,79}$/u.test(name));
}

function faultIn(
  search: Search,
  prompt: PromptName,
  { field, add, cue, synonym, type, drop }: Edit,
): string | undefined {
  if (field !== null && !isKnown(prompt, field, search.dataset.fields)) return "it is for a field that does not exist";
  if ([add, cue, synonym].some((text = "") => text.length > MAX_TEXT)) return "it is too large for one edit";
  const unsafe =
    add && search.files.map((path) => unsafeIn(add, search.baseline.extract.files?.[path] ?? "")).find(Boolean);
  if (unsafe) return `it holds ${JSON.stringify(unsafe)}, which could break the template`;
  if (field === null && [cue, synonym, type, drop].some((part) => part !== undefined)) return "it names no field";
  return cue && !parseFeature(parseCue(cue).feature)
    ? "it adds a cue that the layout engine does not understand"
    : undefined;
}

function summaryOf({ add, remove, cue, synonym, type, drop }: Edit): string {
  const parts = [
    remove && `Remove: ${remove}`,
    (add ?? cue) && `Add: ${add ?? cue}`,
    synonym && `Add the label: ${synonym}`,
    type && `Give it the type ${type}.`,
    drop !== undefined && (drop ? "Leave it out." : "Never leave it out."),
  ];
  return parts
    .filter(Boolean)
    .join(" ")
    .slice(0, 3 * MAX_TEXT);
}

/** Each added sentence is an edit of its own, so that a good one is not undone with a bad one beside it. */
export function draftsIn(search: Search, prompt: PromptName, replied: readonly RepliedEdit[]): Draft[] {
  const oneLine = (text?: string | null) => text?.replace(/\s+/g, " ").trim() || undefined;
  const key = takesCues(search, prompt) ? "cue" : "add";
  const drafts = replied.flatMap(({ add, mistake, remove, synonym, type, drop, ...rest }) => {
    const field = oneLine(rest.field) ?? null;
    const file = search.files.find((path) => rest.file && `/${path}`.endsWith(`/${rest.file}`));
    const [first, ...others] = sentencesOf(add ?? "").map((sentence) => ({ field, file, [key]: oneLine(sentence) }));
    const parts = {
      remove: oneLine(remove),
      synonym: oneLine(synonym),
      type: type ?? undefined,
      drop: drop ?? undefined,
    };
    return [{ field, ...parts, ...first }, ...others].map((loose) => {
      const edit = editSchema.parse(JSON.parse(JSON.stringify(loose)));
      return {
        edit,
        summary: summaryOf(edit),
        mistake: oneLine(mistake)?.slice(0, MAX_TEXT) ?? "",
        refused: faultIn(search, prompt, edit),
      };
    });
  });
  return drafts.filter(({ summary }) => summary).slice(0, MAX_EDITS);
}

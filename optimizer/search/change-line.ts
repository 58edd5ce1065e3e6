import { hashOf } from "../../pipeline/base/hash.ts";
import { own } from "../../pipeline/base/own.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";

/** One line that names all that differs between two versions of a prompt. */
export function changeLine(before: Prompt, after: Prompt): string {
  const list = new Intl.ListFormat("en-GB");
  const differs = (a: unknown, b: unknown) => hashOf(a ?? null) !== hashOf(b ?? null);
  const fields = Object.keys({ ...after.fields, ...before.fields }).filter((name) =>
    differs(own(before.fields, name), own(after.fields, name)),
  );
  const parts = [
    ...Object.entries(after.files ?? {}).map(([path, text]) => own(before.files ?? {}, path) !== text && path),
    before.instructions !== after.instructions && "the instructions",
    differs(before.examples, after.examples) && "the worked examples",
    fields.length > 0 && `the guide${fields.length > 1 ? "s" : ""} for ${list.format(fields)}`,
  ];
  const revised = list.format(parts.filter((part) => part !== false));
  if (after.model && after.model !== before.model)
    return `Switch to ${after.model}${revised && `, and revise ${revised}`}.`;
  return `Revise ${revised || "nothing"}.`;
}

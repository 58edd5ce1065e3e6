import { termsOf } from "../../engines/layout/features/wording.ts";
import type { ParsedDocument, ParsedLine } from "../../locate/parsed-document.ts";
import { perDocument } from "../../locate/parsed-document.ts";
import type { Fields } from "../../records/fields.ts";
import { leavesOf, nameWords } from "../../records/fields.ts";
import type { ExtractedValue, Problem } from "../../records/record.ts";
import { leafName } from "../../records/record.ts";
import { placeOf } from "./lines.ts";

/** What a form prints where it has no value. */
export const NO_VALUE = /^(?:\P{Alphabetic}*(?<!\d.*)|n\/?a\.?|none|nil|null|not .*|keine?|ohne|néant|tb[ad])$/iu;

export interface Labelled {
  label: string;
  text: string;
  line: ParsedLine;
}

/** Each text that follows a label on its line, after a colon or in the next cell. */
export const labelledIn = perDocument(({ lines }): Labelled[] =>
  lines.flatMap((line) =>
    line.phrases.flatMap(({ text, index, isValue }) => {
      const [, label = text, rest] = /^([^:]{2,40}): ?(.*)$/.exec(text) ?? [];
      const next = line.phrases[index + 1];
      // Without a colon, the next cell of a table's header is another header.
      const value =
        rest || (next && !next.text.includes(":") && (rest === "" || /\d/.test(next.text)) ? next.text : "");
      return isValue || NO_VALUE.test(value) ? [] : { label: termsOf(label).join(" "), text: value, line };
    }),
  ),
);

/** Fields that came out empty, though their own name stands before some text. */
export function unreadLabels(parsed: ParsedDocument, fields: Fields, values: readonly ExtractedValue[]): Problem[] {
  const filled = new Set(values.flatMap(({ path, value }) => (value === null ? [] : leafName(path))));
  // An inferred field is there only because of some document's label, and a required one is a problem already.
  const empty = leavesOf(fields).filter(
    ({ name, list, field }) => list === null && !filled.has(name) && !field.synonyms && !field.required,
  );
  return empty.flatMap(({ name }) => {
    const printed = labelledIn(parsed).find(({ label }) => label === termsOf(nameWords(name).join(" ")).join(" "));
    return printed
      ? {
          kind: "unread-label",
          message: `${name} has no value, though its label is on ${placeOf(printed.line)}`,
          fields: [name],
        }
      : [];
  });
}

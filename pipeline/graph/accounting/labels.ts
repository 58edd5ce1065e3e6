import { own } from "../../base/own.ts";
import { termsOf } from "../../engines/layout/features/wording.ts";
import { rowByLine } from "../../engines/layout/structure/grid.ts";
import type { ParsedDocument, ParsedLine } from "../../locate/parsed-document.ts";
import { perDocument } from "../../locate/parsed-document.ts";
import type { Fields } from "../../records/fields.ts";
import { leavesOf, nameWords } from "../../records/fields.ts";
import type { ExtractedValue, Problem } from "../../records/record.ts";
import { leafName } from "../../records/record.ts";
import { lettersAndDigits } from "../../values/characters.ts";
import { placeOf } from "./lines.ts";

/** What a form prints where it has no value. */
const NO_VALUE = /^(?:\P{Alphabetic}*(?<!\d.*)|n\/?a\.?|none|nil|null|not .*|keine?|ohne|néant|tb[ad])$/iu;
/** The words for an invoice and its number, which a document has one of whatever the fields are. */
const INVOICE_NUMBER =
  /^(?:INVOICE|RECHNUNGS?|FACTURE|FACTURA|FACTUUR|FATTURA) ?(?:#|NO?|NR|NUM|NUMBER|NUMMER|NUMÉRO)$/;
const FIRST_PAGE = /\b(?:page|seite|página|pagina) 1 ?(?:of|von|sur|de|van|di|\/) ?\d/i;

interface Labelled {
  label: string;
  text: string;
  line: ParsedLine;
}

/** Each text that follows a label on its line, after a colon or in the next cell. */
const labelledIn = perDocument(({ lines }): Labelled[] =>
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

/** A file that holds several documents: its pages are numbered anew, or a label that names a document has another number. */
export function severalDocuments(parsed: ParsedDocument, fields: Fields, values: readonly ExtractedValue[]): Problem[] {
  const ids = values.filter(
    ({ path: [key, ...rest], value }) => value && !rest.length && own(fields, String(key))?.type === "id",
  );
  const labelled = labelledIn(parsed).filter(
    ({ text, line }) => /\d/.test(text) && !rowByLine(parsed).get(line)?.grid.header.length,
  );
  const ofIds = labelled.filter(({ text }) => ids.some(({ value }) => value === text)).map(({ label }) => label);
  const names = labelled.filter(({ label }) => INVOICE_NUMBER.test(label) || ofIds.includes(label));
  const isAnother = (one: Labelled) => {
    const first = names.find(({ label }) => label === one.label);
    const isApart = first?.line.page !== one.line.page || INVOICE_NUMBER.test(one.label);
    return (
      isApart &&
      !names.some(
        (other) =>
          other.line.page === first?.line.page &&
          other.line.index <= (first?.line.index ?? 0) + 1 &&
          isSame(other, one),
      )
    );
  };
  const firstPages = parsed.lines.filter(({ phrases }) => phrases.some(({ text }) => FIRST_PAGE.test(text)));
  const line = names.find(isAnother)?.line ?? firstPages.find(({ page }) => page !== firstPages[0]?.page);
  return line
    ? [
        {
          kind: "several-documents",
          message: `Another document seems to be in this file, on ${placeOf(line)}. Split the file`,
        },
      ]
    : [];
}

/** OCR may add or lose a character at either end. */
function isSame(one: Labelled, other: Labelled): boolean {
  const [a = "", b = ""] = [one, other].map(({ text }) => lettersAndDigits(text));
  return a.includes(b) || b.includes(a);
}

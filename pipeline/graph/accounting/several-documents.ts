import { own } from "../../base/own.ts";
import { termsOf } from "../../engines/layout/features/wording.ts";
import { rowByLine } from "../../engines/layout/structure/grid.ts";
import { columnOf } from "../../engines/layout/structure/table.ts";
import type { ParsedDocument, ParsedLine } from "../../locate/parsed-document.ts";
import type { Fields } from "../../records/fields.ts";
import type { ExtractedValue, Problem } from "../../records/record.ts";
import { lettersAndDigits } from "../../values/characters.ts";
import type { Labelled } from "./labels.ts";
import { labelledIn } from "./labels.ts";
import { linesOfValues, placeOf } from "./lines.ts";

/** The words for an invoice and its number, which a document has one of whatever the fields are. */
const INVOICE_NUMBER =
  /^(?:INVOICE|RECHNUNGS?|FACTURE|FACTURA|FACTUUR|FATTURA) ?(?:#|N[Oº]?|NR|NUM|NUMBER|NUMMER|NUMÉRO)$/;
const CLOSING_CODE = /^(\D{5,25}?) ?((?:\p{Lu}+[-/]?)?\d\S*)$/u;
const FIRST_PAGE = /\b(?:page|seite|página|pagina) 1 ?(?:of|von|sur|de|van|di|\/) ?\d/i;

const isInTable = (line: ParsedLine) => Boolean(rowByLine(line.parsed).get(line)?.grid.header.length);
const labelOf = (text: string) => termsOf(text).join(" ");

/** "Invoice #12", with no colon, and each cell of a column of invoice numbers that a value was read from. */
function unmarkedNumbers(parsed: ParsedDocument, idLines: ReadonlySet<ParsedLine>, ids: readonly string[]): Labelled[] {
  const inCells = parsed.lines.flatMap((line) =>
    line.phrases.flatMap((phrase) => {
      const [, label, text] = (!isInTable(line) && CLOSING_CODE.exec(phrase.text)) || [];
      return label && text ? { label: labelOf(label), text, line } : [];
    }),
  );
  const inColumns = [...idLines].flatMap((idLine) => {
    const grid = rowByLine(parsed).get(idLine)?.grid;
    const own = idLine.phrases.find(({ text }) => ids.includes(text));
    if (!grid || !own) return [];
    const column = columnOf(grid, own);
    const label = labelOf(grid.columns[column]?.title ?? "");
    const cells = grid.rows.flatMap(({ main }) => main.phrases.filter((cell) => columnOf(grid, cell) === column));
    return cells.flatMap(({ text, line }) =>
      shapeOfCode(text) === shapeOfCode(own.text) ? { label, text, line } : [],
    );
  });
  return [...inCells, ...inColumns].filter(({ label }) => INVOICE_NUMBER.test(label));
}

const shapeOfCode = (text: string) => text.replace(/\d+/g, "9");

/** OCR may add or lose a character at either end. Other text may have a date or a page after the number. */
function isSame(one: Labelled, other: Labelled): boolean {
  const isScanned = [one, other].some(({ line }) => line.page.origin === "ocr");
  const [a = "", b = ""] = [one, other].map(({ text }) =>
    isScanned ? lettersAndDigits(text) : ` ${text.split(" ").map(lettersAndDigits).join(" ")} `,
  );
  return a.includes(b) || b.includes(a) || lettersAndDigits(a) === lettersAndDigits(b);
}

/** A file that holds several documents: its pages are numbered anew, or a label that names a document has another number. */
export function severalDocuments(parsed: ParsedDocument, fields: Fields, values: readonly ExtractedValue[]): Problem[] {
  const ids = values.filter(
    ({ path: [key, ...rest], value }) => value && !rest.length && own(fields, String(key))?.type === "id",
  );
  const idTexts = ids.flatMap(({ value }) => value ?? []);
  const labelled = labelledIn(parsed).filter(({ text, line }) => /\d/.test(text) && !isInTable(line));
  const ofIds = labelled.filter(({ text }) => idTexts.includes(text)).map(({ label }) => label);
  const names = [...labelled, ...unmarkedNumbers(parsed, linesOfValues(parsed, ids), idTexts)]
    .filter(({ label }) => INVOICE_NUMBER.test(label) || ofIds.includes(label))
    .sort((a, b) => a.line.index - b.line.index);
  const isAnother = (one: Labelled) => {
    const isInvoice = INVOICE_NUMBER.test(one.label);
    const first = names.find(({ label }) => label === one.label || (isInvoice && INVOICE_NUMBER.test(label)));
    const isAtFirst = ({ line }: Labelled) =>
      line.page === first?.line.page && line.index <= first.line.index + (isInTable(line) ? 0 : 1);
    return (
      (isInvoice || first?.line.page !== one.line.page) &&
      !names.some((other) => isAtFirst(other) && isSame(other, one))
    );
  };
  const firstPages = parsed.lines.filter(({ phrases }) => phrases.some(({ text }) => FIRST_PAGE.test(text)));
  const line = names.find(isAnother)?.line ?? firstPages.find(({ page }) => page !== firstPages[0]?.page);
  if (!line) return [];
  const message = `Another document seems to be in this file, on ${placeOf(line)}. Split the file`;
  return [{ kind: "several-documents", message }];
}

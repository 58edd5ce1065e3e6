import { groupBy } from "../../pipeline/base/group-by.ts";
import { termsOf } from "../../pipeline/engines/layout/features/wording.ts";
import { gridsOf, rowsIn } from "../../pipeline/engines/layout/structure/grid.ts";
import { sharedCellsOf } from "../../pipeline/engines/layout/structure/shared-cells.ts";
import { parseDocument } from "../../pipeline/locate/parsed-document.ts";
import type { TrainDocument } from "./examples.ts";

/** A word that stands before so many different values is what the page calls them, and nobody's name. */
const DIFFERENT_VALUES = 3;

/** The words that name the values of tables' rows: their headers, and labels in the rows or in headings above them. */
export function captionsOfRows(documents: readonly TrainDocument[], locale: string): Set<string> {
  const parsed = documents.map(({ document }) => parseDocument(document, locale));
  const titles = parsed.flatMap(gridsOf).flatMap(({ columns }) => columns.flatMap(({ title }) => termsOf(title)));
  const cells = parsed.flatMap((one) =>
    [...sharedCellsOf(one)].flatMap(([{ lines }, { heading }]) => [
      ...lines.flatMap(({ phrases }) => phrases),
      ...heading,
    ]),
  );
  const labelled = [...new Set(cells.map(({ text }) => text))].flatMap(
    (text) => /^[\p{L} ]+(?=: \S|\.? #?\S*\d\S*$)/u.exec(text)?.[0] ?? [],
  );
  // A word that fills a quarter of the rows, as "Debit" may, is one of a column's few values.
  const rows = parsed.flatMap(rowsIn);
  const words = groupBy(
    rows.flatMap(({ main }) => main.phrases),
    ({ text }) => text,
  );
  const marks = [...words].flatMap(([text, { length }]) =>
    /^\p{L}{1,6}$/u.test(text) && length * 4 >= rows.length && length < rows.length ? termsOf(text) : [],
  );
  const labels = [...groupBy(labelled, (label) => label)].filter(([, uses]) => uses.length >= DIFFERENT_VALUES);
  return new Set([...titles, ...marks, ...labels.flatMap(([label]) => termsOf(label))]);
}

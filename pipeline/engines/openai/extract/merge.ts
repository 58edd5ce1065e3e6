import { groupBy } from "../../../base/group-by.ts";
import { locateValues } from "../../../locate/locate.ts";
import { parseDocument } from "../../../locate/parsed-document.ts";
import type { Document } from "../../../read/page/document.ts";
import { type Fields, leavesOf } from "../../../records/fields.ts";
import { type ExtractedValue, pathText } from "../../../records/record.ts";
import { lettersAndDigits } from "../../../values/characters.ts";
import type { Range } from "./ranges.ts";
import { type PlacedCell, type PlacedRow, placeRows, ROW_LINES, rowStep } from "./row-places.ts";

const listOf = (extracted: ExtractedValue) => pathText(extracted.path.slice(0, rowStep(extracted)));
const isFilled = (cell?: PlacedCell): cell is PlacedCell => cell !== undefined && cell.extracted.value !== null;

/** A value beats none, one that is printed beats one that is not, and then the surer one wins. */
function worth({ value, confidence, source }: ExtractedValue): number {
  return value === null ? 0 : 1 + confidence + (source ? 2 : 0);
}

/** Whether two ranges' cells are one piece of print: the same value on the same line, or a wrapped text and part of it. */
function isSamePrint(a: PlacedCell, b: PlacedCell): boolean {
  if (!a.place || !b.place) return false;
  const below = b.place.line.index - a.place.line.index;
  if (a.extracted.normalized_value === b.extracted.normalized_value) return below === 0;
  if (typeof a.extracted.normalized_value !== "string") return false;
  const [upper, lower] = [lettersAndDigits(a.extracted.value ?? ""), lettersAndDigits(b.extracted.value ?? "")];
  if (below === 0) return upper.startsWith(lower) || lower.startsWith(upper);
  return below > 0 && below <= ROW_LINES && upper !== lower && upper.endsWith(lower);
}

/** The cells that both rows fill, in pairs. */
function sharedCells(a: PlacedRow, b: PlacedRow): [PlacedCell, PlacedCell][] {
  return [...a].flatMap(([key, cell]) => {
    const other = b.get(key);
    return isFilled(cell) && isFilled(other) ? [[cell, other]] : [];
  });
}

function isSameRow(earlier: PlacedRow, later: PlacedRow): boolean {
  const printed = sharedCells(earlier, later).filter(([a, b]) => a.place || b.place);
  return printed.length > 0 && printed.every(([a, b]) => isSamePrint(a, b));
}

/** Gives a row the cells that only its other reading has, and the longer of two readings of a text. */
function complete(row: PlacedRow, other: PlacedRow): void {
  const length = (cell?: PlacedCell) => cell?.extracted.value?.length ?? -1;
  for (const [key, cell] of other) {
    if (!row.has(key) || length(cell) > length(row.get(key))) row.set(key, cell);
  }
}

/** Adds a range's rows to a list. One that an earlier range has read from the same lines is the same row. */
function appendRows(list: PlacedRow[], rows: readonly PlacedRow[]): void {
  const unmatched = new Set(list);
  const last = list.at(-1);
  rows.forEach((row, index) => {
    // The end of a range can cut a row into two halves with no column in common.
    const isSecondHalf = index === 0 && last && !sharedCells(last, row).length;
    const same = isSecondHalf ? last : [...unmatched].findLast((earlier) => isSameRow(earlier, row));
    if (same) {
      complete(same, row);
      unmatched.delete(same);
    } else list.push(row);
  });
}

/** Joins the values of a document's ranges: rows in page order, and for other fields the surest value that is printed. */
export function mergeRanges(
  document: Document,
  locale: string,
  fields: Fields,
  parts: { range: Range; extractedValues: ExtractedValue[] }[],
): ExtractedValue[] {
  if (parts.length === 1) return locateValues(document, locale, fields, parts[0]?.extractedValues ?? []);
  const parsed = parseDocument(document, locale);
  const leaves = new Map(leavesOf(fields).map(({ name, field }) => [name, field]));
  const best = new Map<string, ExtractedValue>();
  const lists = new Map<string, PlacedRow[]>();
  for (const { range, extractedValues } of parts) {
    const [singles, cells] = [
      extractedValues.filter((one) => rowStep(one) < 0),
      extractedValues.filter((one) => rowStep(one) >= 0),
    ];
    for (const extracted of locateValues({ ...document, pages: range.pages }, locale, fields, singles)) {
      const rival = best.get(pathText(extracted.path));
      if (!rival || worth(extracted) > worth(rival)) best.set(pathText(extracted.path), extracted);
    }
    for (const [name, members] of groupBy(cells, listOf)) {
      const rows = [...groupBy(members, (cell) => cell.path[rowStep(cell)]).values()];
      const list = lists.get(name) ?? [];
      appendRows(list, placeRows(rows, range, parsed, leaves));
      lists.set(name, list);
    }
  }
  const cells = [...lists.values()].flatMap((rows) =>
    rows.flatMap((row, index) =>
      [...row.values()].map(({ extracted, place }) => ({
        ...extracted,
        path: extracted.path.with(rowStep(extracted), index),
        source: place?.source ?? null,
      })),
    ),
  );
  const merged = [...best.values(), ...cells];
  // Text that wraps over the end of a range is only found in the whole document.
  const whole = locateValues(document, locale, fields, merged);
  return merged.map((extracted, index) => (extracted.source ? extracted : (whole[index] ?? extracted)));
}

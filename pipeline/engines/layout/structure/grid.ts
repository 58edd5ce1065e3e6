import {
  heightOf,
  isValue,
  overlapOf,
  type ParsedLine,
  type Phrase,
  perDocument,
} from "../../../locate/parsed-document.ts";
import { type Box, boxAround } from "../../../read/page/document.ts";

export interface Column extends Box {
  /** Its header, stacked lines joined; empty in a table without one. */
  title: string;
}

export interface GridRow {
  grid: Grid;
  lines: ParsedLine[];
}

/** A table on the page. */
export interface Grid {
  columns: Column[];
  header: ParsedLine[];
  rows: GridRow[];
}

/** Lines this many heights apart, or more, are not one row. */
const ROW_GAP = 1.6;
const WRAP_GAP = 0.9;
const TABLE_GAP = 6;
const MAX_WRAPPED_LINES = 12;
const MAX_SKIPPED_LINES = 12;

export function columnOf({ columns }: Grid, box: Box): number {
  let [best, most] = [0, -Infinity];
  for (let index = 0; index < columns.length; index++) {
    const column = columns[index] as Column;
    const overlap = overlapOf(column, box);
    // Text runs on past the columns to its right, so it belongs where it starts.
    if (overlap > 0 && Math.abs(column.left - box.left) < heightOf(box) / 2) return index;
    if (overlap > most) [best, most] = [index, overlap];
  }
  return best;
}

function gapBetween(upper: ParsedLine, lower: ParsedLine): number {
  return upper.page === lower.page ? (lower.top - upper.bottom) / Math.min(heightOf(upper), heightOf(lower)) : Infinity;
}

function isWordsOnly(line: ParsedLine): boolean {
  // Years head columns too.
  return line.phrases.every(
    (phrase) => (!isValue(phrase) || /^(19|20)\d\d$/.test(phrase.text)) && !/:( |$)/.test(phrase.text),
  );
}

function valueColumns(grid: Grid, line: ParsedLine): Set<number> {
  return new Set(line.phrases.filter(isValue).map((phrase) => columnOf(grid, phrase)));
}

function filledColumns(grid: Grid, lines: ParsedLine[]): Set<number> {
  return new Set(lines.flatMap((line) => line.phrases.map((phrase) => columnOf(grid, phrase))));
}

/** Joins stacked header lines: a title over several columns goes to each of them. */
function columnsUnder(header: ParsedLine[]): Column[] {
  const widest = header.reduce((best, line) => (line.phrases.length >= best.phrases.length ? line : best));
  const columns: Box[] = [...widest.phrases];
  const phrases = header.flatMap((line) => line.phrases);
  for (const phrase of phrases) if (columns.every((column) => overlapOf(column, phrase) <= 0)) columns.push(phrase);
  return columns
    .sort((a, b) => a.left - b.left)
    .map((column) => {
      const titles = phrases.filter((phrase) => overlapOf(column, phrase) > 0);
      const own = titles.filter((phrase) =>
        columns.every((other) => other === column || overlapOf(other, phrase) <= 0),
      );
      return { ...boxAround([column, ...own]), title: titles.map((phrase) => phrase.text).join(" ") };
    });
}

/** The table whose header has this line in it, with no rows yet. */
function headedAt(lines: ParsedLine[], index: number, firstFree: number): Grid | null {
  const line = lines[index];
  if (!line || line.phrases.length < 2 || !isWordsOnly(line)) return null;
  const header = [line];
  const stacks = (other: ParsedLine | undefined, gap: number): other is ParsedLine =>
    other !== undefined && gap < 0.5 && isWordsOnly(other) && other.phrases.every((phrase) => phrase.words.length <= 4);
  for (let next = lines[index + 1]; header.length < 6; next = lines[index + header.length]) {
    if (!stacks(next, next ? gapBetween(header.at(-1) ?? line, next) : Infinity)) break;
    header.push(next);
  }
  // A lone phrase above a header is the table's title, unless it is set into the header's own band.
  const previous = index > firstFree ? lines[index - 1] : undefined;
  if (
    stacks(previous, previous ? gapBetween(previous, line) : Infinity) &&
    previous.left > line.left + heightOf(line)
  ) {
    header.unshift(previous);
  }
  const columns = columnsUnder(header);
  return { columns, header, rows: [] };
}

/** Long runs of digits are codes, which wrap and stack like text. */
function isFigure(phrase: Phrase): boolean {
  return isValue(phrase) && !/^\d{5,}$/.test(phrase.text);
}

/** Whether a line has a figure in a column where the row has one already. */
function collides(grid: Grid, row: GridRow, line: ParsedLine): boolean {
  const figureColumns = (other: ParsedLine) => other.phrases.filter(isFigure).map((phrase) => columnOf(grid, phrase));
  const taken = new Set(row.lines.flatMap(figureColumns));
  return figureColumns(line).some((column) => taken.has(column));
}

function looksLikeRow(grid: Grid, line: ParsedLine): boolean {
  const filled = filledColumns(grid, [line]);
  if (!line.phrases.some(isValue) || filled.size < 2 || line.phrases.some((phrase) => phrase.text.endsWith(":")))
    return false;
  const [first] = grid.rows;
  if (!first) return filled.size >= Math.min(3, grid.columns.length) || filled.size * 2 >= grid.columns.length;
  const usual = filledColumns(grid, first.lines.slice(0, 1));
  // Totals stand at the right and leave the rows' leading columns empty, or have little but their amount.
  if (Math.min(...filled) <= Math.min(...usual))
    return filled.size >= Math.min(3, usual.size) || filled.size * 2 >= usual.size;
  return (
    filled.size >= Math.min(3, usual.size) &&
    (Math.min(...filled) === Math.min(...usual) + 1 || filled.size >= usual.size - 1)
  );
}

/** Whether a line carries on the row above it: wrapped text, or a value set lower than the rest of its row. */
function continuesRow(grid: Grid, row: GridRow, line: ParsedLine): boolean {
  const last = row.lines.at(-1);
  if (!last || last.index + 1 !== line.index || row.lines.length >= MAX_WRAPPED_LINES || collides(grid, row, line))
    return false;
  // Rows need not have their figures in the same columns: one has a debit, and the next a credit.
  const isSparser = line.phrases.length < (row.lines[0]?.phrases.length ?? 0);
  const bringsFigure = line.phrases.some(isFigure) && line.phrases.every((phrase) => !phrase.text.includes(":"));
  return gapBetween(last, line) <= (bringsFigure ? ROW_GAP : WRAP_GAP) && (isSparser || !looksLikeRow(grid, line));
}

function isAnotherHeader(grid: Grid, row: GridRow, line: ParsedLine): boolean {
  if (line.phrases.length < 2 || !isWordsOnly(line)) return false;
  const figures = new Set(
    row.lines.flatMap((other) => other.phrases.filter(isFigure)).map((phrase) => columnOf(grid, phrase)),
  );
  return line.phrases.slice(1).some((phrase) => figures.has(columnOf(grid, phrase)));
}

/** Adds rows from a line on, and gives the index of the first line after them. */
function readRows(grid: Grid, lines: ParsedLine[], from: number): number {
  let [end, interrupted] = [from, false];
  for (let index = from; index < lines.length && index - end <= (grid.rows.length ? MAX_SKIPPED_LINES : 2); index++) {
    const [previous, line] = [lines[index - 1], lines[index]];
    if (!line) break;
    const row = grid.rows.at(-1);
    const gap = previous && index > (grid.header.length ? 0 : from) ? gapBetween(previous, line) : 0;
    if (row ? gap > 0.3 && isAnotherHeader(grid, row, line) : gap > TABLE_GAP) break;
    interrupted ||= gap > TABLE_GAP;
    if (row && continuesRow(grid, row, line)) row.lines.push(line);
    else if (looksLikeRow(grid, line) && (!interrupted || resumes(grid, line))) grid.rows.push({ grid, lines: [line] });
    else {
      // Notes may stand between rows. A total, or a page's end, closes the table unless the very same columns follow.
      interrupted ||= row !== undefined && line.phrases.slice(1).some(isFigure);
      continue;
    }
    [end, interrupted] = [index + 1, false];
  }
  return end;
}

/** After an interruption, only a line that fills the same columns as a known row is one. */
function resumes(grid: Grid, line: ParsedLine): boolean {
  const signature = (other: ParsedLine) => `${[...filledColumns(grid, [other])]}|${[...valueColumns(grid, other)]}`;
  const wanted = signature(line);
  return (
    line.phrases.length >= 3 && grid.rows.slice(-20).some((row) => row.lines[0] && signature(row.lines[0]) === wanted)
  );
}

/** Two or more lines of words and amounts in the same columns make a table without a header. */
function bareAt(lines: ParsedLine[], index: number): Grid | null {
  const line = lines[index];
  const last = line?.phrases.at(-1);
  if (!line || !last || line.phrases.length < 3 || !isValue(last) || line.phrases.every(isValue)) return null;
  return { columns: line.phrases.map((phrase) => ({ ...boxAround([phrase]), title: "" })), header: [], rows: [] };
}

export const gridsOf = perDocument(({ lines }): Grid[] => {
  const grids: Grid[] = [];
  let firstFree = 0;
  for (let index = 0; index < lines.length; ) {
    const grid = headedAt(lines, index, firstFree) ?? bareAt(lines, index);
    const end = grid ? readRows(grid, lines, (grid.header.at(-1)?.index ?? index - 1) + 1) : index;
    if (grid && grid.rows.length >= (grid.header.length && grid.columns.length > 2 ? 1 : 2)) {
      grids.push(grid);
      index = firstFree = end;
    } else index++;
  }
  return grids;
});

export const rowByLine = perDocument(
  (parsed) =>
    new Map(
      gridsOf(parsed).flatMap((grid) => grid.rows.flatMap((row) => row.lines.map((line) => [line, row] as const))),
    ),
);

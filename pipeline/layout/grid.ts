import { memoize } from "../cache.ts";
import { type Box, boxAround } from "../document.ts";
import { heightOf, isValue, overlapOf, type Phrase, type Sheet, type SheetLine } from "./sheet.ts";

export interface Column extends Box {
  /** Its header, stacked lines joined; empty in a table without one. */
  title: string;
}

export interface GridRow {
  grid: Grid;
  lines: SheetLine[];
}

/** A table on the page. */
export interface Grid {
  columns: Column[];
  header: SheetLine[];
  rows: GridRow[];
}

/** Lines this many heights apart, or more, are not one row. */
const ROW_GAP = 1.6;
const TABLE_GAP = 6;
const MAX_WRAPPED_LINES = 12;

export function columnOf(grid: Grid, box: Box): number {
  const overlaps = grid.columns.map((column) => overlapOf(column, box));
  // Text runs on past the columns to its right, so it belongs where it starts.
  const starting = grid.columns.findIndex(
    (column, index) => (overlaps[index] ?? 0) > 0 && Math.abs(column.left - box.left) < heightOf(box) / 2,
  );
  return starting >= 0 ? starting : overlaps.indexOf(Math.max(...overlaps));
}

function gapBetween(upper: SheetLine, lower: SheetLine): number {
  return upper.page === lower.page ? (lower.top - upper.bottom) / Math.min(heightOf(upper), heightOf(lower)) : Infinity;
}

function isWordsOnly(line: SheetLine): boolean {
  // Years head columns too.
  return line.phrases.every(
    (phrase) => (!isValue(phrase) || /^(19|20)\d\d$/.test(phrase.text)) && !/:( |$)/.test(phrase.text),
  );
}

function valueColumns(grid: Grid, line: SheetLine): Set<number> {
  return new Set(line.phrases.filter(isValue).map((phrase) => columnOf(grid, phrase)));
}

function filledColumns(grid: Grid, lines: SheetLine[]): Set<number> {
  return new Set(lines.flatMap((line) => line.phrases.map((phrase) => columnOf(grid, phrase))));
}

/** Joins stacked header lines: a title over several columns goes to each of them. */
function columnsUnder(header: SheetLine[]): Column[] {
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
function headedAt(lines: SheetLine[], index: number, firstFree: number): Grid | null {
  const line = lines[index];
  if (!line || line.phrases.length < 2 || !isWordsOnly(line)) return null;
  const header = [line];
  const stacks = (other: SheetLine | undefined, gap: number): other is SheetLine =>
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

function startsRow(grid: Grid, line: SheetLine): boolean {
  const values = valueColumns(grid, line);
  const filled = filledColumns(grid, [line]).size;
  if (!values.size || filled < 2 || line.phrases.some((phrase) => phrase.text.endsWith(":"))) return false;
  const [first] = grid.rows;
  if (!first) return filled >= Math.min(3, grid.columns.length) || filled * 2 > grid.columns.length;
  const usual = filledColumns(grid, first.lines.slice(0, 1));
  // Totals stand at the right and leave the rows' leading columns empty, or have little but their amount.
  const leading = Math.min(...filledColumns(grid, [line])) <= Math.min(...usual) + 1;
  return filled >= Math.min(3, usual.size) && (leading || filled >= usual.size - 1);
}

/** Whether a line carries on the row above it: wrapped text, or a value set lower than the rest of its row. */
function continuesRow(grid: Grid, row: GridRow, line: SheetLine): boolean {
  const last = row.lines.at(-1);
  if (!last || gapBetween(last, line) > ROW_GAP || row.lines.length >= MAX_WRAPPED_LINES) return false;
  const taken = new Set(row.lines.flatMap((other) => [...valueColumns(grid, other)]));
  const isCode = (phrase: Phrase) => /^\d{5,}$/.test(phrase.text);
  return line.phrases.every((phrase) => !isValue(phrase) || isCode(phrase) || !taken.has(columnOf(grid, phrase)));
}

/** Adds rows from a line on, and gives the index of the first line after them. */
function readRows(grid: Grid, lines: SheetLine[], from: number): number {
  let end = from;
  let skipped = 0;
  for (let index = from; index < lines.length; index++) {
    const [previous, line] = [lines[index - 1], lines[index]];
    if (!previous || !line) break;
    const row = grid.rows.at(-1);
    const newPage = previous.page !== line.page;
    if (!newPage && gapBetween(previous, line) > TABLE_GAP && !row) break;
    if (row && line.phrases.length >= 3 && isWordsOnly(line) && gapBetween(previous, line) > 0.3) break;
    const adjoins = skipped === 0 && gapBetween(previous, line) <= TABLE_GAP;
    const offset = row && skipped === 0 && gapBetween(row.lines[0] ?? previous, line) < 0;
    if (!offset && startsRow(grid, line) && (adjoins || !row || resumes(grid, line)))
      grid.rows.push({ grid, lines: [line] });
    else if (row && skipped === 0 && continuesRow(grid, row, line)) row.lines.push(line);
    else {
      // Past the rows come totals, or a page's footer and the next one's head before the table goes on.
      if (++skipped > (row ? 12 : 2)) break;
      continue;
    }
    skipped = 0;
    end = index + 1;
  }
  return end;
}

/** After an interruption, only a line that fills the same columns as a known row is one. */
function resumes(grid: Grid, line: SheetLine): boolean {
  const signature = (other: SheetLine) => `${[...filledColumns(grid, [other])]}|${[...valueColumns(grid, other)]}`;
  const wanted = signature(line);
  return (
    line.phrases.length >= 3 && grid.rows.slice(-20).some((row) => row.lines[0] && signature(row.lines[0]) === wanted)
  );
}

/** Two or more lines of words and amounts in the same columns make a table without a header. */
function bareAt(lines: SheetLine[], index: number): Grid | null {
  const line = lines[index];
  const last = line?.phrases.at(-1);
  if (!line || !last || line.phrases.length < 3 || !isValue(last) || line.phrases.every(isValue)) return null;
  return { columns: line.phrases.map((phrase) => ({ ...boxAround([phrase]), title: "" })), header: [], rows: [] };
}

export const gridsOf = memoize(({ lines }: Sheet): Grid[] => {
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

export const rowByLine = memoize(
  (sheet: Sheet) =>
    new Map(
      gridsOf(sheet).flatMap((grid) => grid.rows.flatMap((row) => row.lines.map((line) => [line, row] as const))),
    ),
);

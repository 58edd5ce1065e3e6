import type { ParsedLine } from "../../../locate/parsed-document.ts";
import { isValue, WRAP_REACH } from "../../../locate/parsed-document.ts";
import { rowClosedByFigures } from "./closing-figures.ts";
import { headedAt, headsTotals } from "./header.ts";
import { repeatsHeading } from "./headings.ts";
import type { Grid, GridRow } from "./table.ts";
import {
  columnOf,
  filledColumns,
  gapBetween,
  isDate,
  isFigure,
  isPrice,
  isWordsOnly,
  linesUp,
  ROW_GAP,
  startsWith,
} from "./table.ts";
import { isTotalOf } from "./totals.ts";

const TABLE_GAP = 6;
const MAX_WRAPPED_LINES = 12;
const MAX_SKIPPED_LINES = { beforeRows: 3, between: 12 };

function figureColumns(grid: Grid, lines: readonly ParsedLine[]): Set<number> {
  return new Set(lines.flatMap(({ phrases }) => phrases.filter(isFigure).map((phrase) => columnOf(grid, phrase))));
}

function looksLikeRow(grid: Grid, line: ParsedLine): boolean {
  const filled = filledColumns(grid, line);
  if (!line.phrases.some(isValue) || filled.size < 2 || line.phrases.some((phrase) => phrase.text.endsWith(":")))
    return false;
  const [first] = grid.rows;
  if (!first) return filled.size >= Math.min(3, grid.columns.length) || filled.size * 2 >= grid.columns.length;
  // Totals may be set side by side, under labels of their own.
  if (line.phrases.every(isPrice) && !first.main.phrases.every(isValue)) return false;
  const usual = filledColumns(grid, first.main);
  // Totals stand at the right and leave the rows' leading columns empty, or have little but their amount.
  const indent = Math.min(...filled) - Math.min(...usual);
  if (indent <= 0) return filled.size >= Math.min(3, usual.size) || filled.size * 2 >= usual.size;
  // A day or a name may be printed once for several rows.
  const lacksOnlyFirst = indent === 1 && filled.size >= usual.size - 1 && !line.phrases.every(isValue);
  return lacksOnlyFirst || (filled.size >= Math.min(3, usual.size) && (indent === 1 || filled.size >= usual.size - 1));
}

/** A row with words where others have figures, such as "Negative", keeps to their columns and their spacing. */
function isRowOfWords(grid: Grid, line: ParsedLine): boolean {
  const [before, last] = [grid.rows.at(-2), grid.rows.at(-1)];
  const above = (before?.lines ?? grid.header).at(-1);
  const end = last?.lines.at(-1);
  if (!last || !above || end?.index !== line.index - 1 || !isWordsOnly(line)) return false;
  const cells = last.main.phrases;
  return (
    line.phrases.length >= Math.max(Math.min(3, grid.columns.length), cells.length - 1) &&
    gapBetween(end, line) <= gapBetween(above, last.lines[0] ?? last.main) + 0.3 &&
    line.phrases.every((phrase) => cells.some((cell) => linesUp(cell, phrase))) &&
    line.phrases.some((phrase) => figureColumns(grid, [last.main]).has(columnOf(grid, phrase))) &&
    !line.phrases.some(({ text }) => grid.columns.some(({ title }) => title === text))
  );
}

/** Whether a line carries on the row above it: wrapped text, or a value set lower than the rest of its row. */
function continuesRow(grid: Grid, { lines, main }: GridRow, line: ParsedLine): boolean {
  const last = lines.at(-1);
  if (!last || last.index + 1 !== line.index || lines.length >= MAX_WRAPPED_LINES) return false;
  const taken = figureColumns(grid, lines);
  if ([...figureColumns(grid, [line])].some((column) => taken.has(column))) return false;
  // Rows need not have their figures in the same columns: one has a debit, and the next a credit.
  const isDated = grid.rows[0]?.main.phrases.slice(0, 1).some(isDate);
  const isPriced = isDated && [main, line].every(({ phrases }) => phrases.some(isPrice));
  const isSparser = line.phrases.length < main.phrases.length && !isPriced;
  const bringsFigure = line.phrases.some(isFigure) && line.phrases.every((phrase) => !phrase.text.includes(":"));
  const isRemark =
    /^[\p{L} ]+: \p{L}/u.test(line.phrases[0]?.text ?? "") && line.left > main.left && !startsWith(main, line);
  return (
    gapBetween(last, line) <= (bringsFigure || isRemark ? ROW_GAP : WRAP_REACH) &&
    (isSparser || !looksLikeRow(grid, line))
  );
}

function isAnotherHeader(grid: Grid, row: GridRow, line: ParsedLine): boolean {
  if (headsTotals(line)) return true;
  if (line.phrases.length < 2 || !isWordsOnly(line) || repeatsHeading(grid, line)) return false;
  const figures = figureColumns(grid, row.lines);
  const titles = headedAt(line.parsed.lines, line.index, line.index)?.columns ?? [];
  return titles.length > grid.columns.length || titles.slice(1).some((title) => figures.has(columnOf(grid, title)));
}

/** After an interruption, only a line that fills the same columns as a known row is one. */
export function resumes(grid: Grid, line: ParsedLine): boolean {
  const signature = (other: ParsedLine) =>
    other.phrases
      .map((phrase) => `${columnOf(grid, phrase)}${phrase.isValue ? "#" : ""}`)
      .filter((cell, index, all) => cell !== all[index - 1])
      .join();
  const wanted = signature(line);
  return line.phrases.length >= 3 && grid.rows.slice(-20).some(({ main }) => signature(main) === wanted);
}

/** Adds rows from a line on, and gives the index of the first line after them. */
export function readRows(grid: Grid, lines: ParsedLine[], from: number, isResumed = false): number {
  let [end, interrupted] = [from, false];
  const reach = () => (grid.rows.length ? MAX_SKIPPED_LINES.between : MAX_SKIPPED_LINES.beforeRows);
  for (let index = from; index < lines.length && index - end <= reach(); index++) {
    const [previous, line] = [lines[index - 1], lines[index]];
    if (!line) break;
    const row = grid.rows.at(-1);
    const gap = previous && index > (grid.header.length && !isResumed ? 0 : from) ? gapBetween(previous, line) : 0;
    const isTotal = line.phrases.some(isValue) && isTotalOf(grid, line);
    const isWordRow = isRowOfWords(grid, line);
    if (row ? (gap > 0.3 || index > end) && !isWordRow && isAnotherHeader(grid, row, line) : gap > TABLE_GAP) break;
    interrupted ||= gap > TABLE_GAP;
    const closed = interrupted ? null : rowClosedByFigures(grid, line);
    if (closed) {
      grid.rows.push(closed);
      index = closed.main.index;
      end = index + 1;
      continue;
    }
    const isBody = !isTotal && !repeatsHeading(grid, line);
    if (isBody && !isWordRow && row && continuesRow(grid, row, line)) row.lines.push(line);
    else if (isBody && (isWordRow || looksLikeRow(grid, line)) && (!interrupted || resumes(grid, line)))
      grid.rows.push({ grid, lines: [line], main: line });
    else {
      // Notes may stand between rows. A total, or a page's end, closes the table unless the very same columns follow.
      interrupted ||= row !== undefined && line.phrases.slice(1).some(isFigure);
      continue;
    }
    [end, interrupted] = [index + 1, false];
  }
  return end;
}

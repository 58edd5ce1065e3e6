import type { ParsedLine } from "../../../locate/parsed-document.ts";
import { WRAP_REACH } from "../../../locate/parsed-document.ts";
import type { Grid, GridRow } from "./table.ts";
import { columnOf, gapBetween, isDate, isPrice, ROW_GAP, startsWith } from "./table.ts";
import { totalIn } from "./totals.ts";

const MAX_LINES = 6;

const opensWithDate = (grid: Grid, { phrases: [first] }: ParsedLine) =>
  first !== undefined && isDate(first) && columnOf(grid, first) === 0;

/** The lines of words from here on, and the line of prices that closes them. */
function linesUpToPrices(grid: Grid, first: ParsedLine): ParsedLine[] | null {
  const lines: ParsedLine[] = [];
  for (const line of first.parsed.lines.slice(first.index, first.index + MAX_LINES)) {
    const last = lines.at(-1);
    if (totalIn(line) === "sure" || (last && (opensWithDate(grid, line) || gapBetween(last, line) > WRAP_REACH)))
      return null;
    lines.push(line);
    if (line.phrases.some(isPrice)) return lines;
  }
  return null;
}

/**
 * Some banks print a transaction's day and payee first, and its figures on its last line. The first such row shows it
 * by its day. After that, a row may have neither a day nor further lines.
 */
export function rowClosedByFigures(grid: Grid, line: ParsedLine): GridRow | null {
  const [previous, [, words]] = [grid.rows.at(-1), line.phrases];
  const isShown = grid.rows.some(({ lines: [top], main }) => top !== main);
  const opens = opensWithDate(grid, line) && words !== undefined && !words.isValue && !line.phrases.some(isPrice);
  const follows = isShown && previous?.main.index === line.index - 1 && gapBetween(previous.main, line) <= ROW_GAP;
  if (!grid.header.length || !(opens || follows)) return null;
  const lines = linesUpToPrices(grid, line);
  const main = lines?.at(-1);
  // A day's heading is followed by rows that have words in other columns than its own.
  const keepsColumn = (one: ParsedLine) =>
    one.phrases.every((phrase) => phrase.isValue || startsWith(phrase, words ?? phrase) || phrase.text.length <= 3);
  if (!lines || !main || (opens && !isShown && !lines.slice(1).every(keepsColumn))) return null;
  return { grid, lines, main };
}

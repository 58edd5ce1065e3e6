import type { ParsedLine, Phrase } from "../../../locate/parsed-document.ts";
import { heightOf, isValue, overlapOf } from "../../../locate/parsed-document.ts";
import type { Box } from "../../../read/page/document.ts";
/** Lines this many heights apart, or more, are not one row. */
export const ROW_GAP = 1.6;

export interface Column extends Box {
  /** Its header, stacked lines joined; empty in a table without one. */
  title: string;
}

export interface GridRow {
  grid: Grid;
  lines: ParsedLine[];
  /** The line that makes it a row. The others carry it on. */
  main: ParsedLine;
}

/** A table on the page. */
export interface Grid {
  columns: Column[];
  header: ParsedLine[];
  rows: GridRow[];
}

export function columnOf({ columns }: Grid, box: Box): number {
  let [best, most] = [0, -Infinity];
  for (let index = 0; index < columns.length; index++) {
    const column = columns[index] as Column;
    const overlap = overlapOf(column, box);
    // Text runs on past the columns to its right, so it belongs where it starts.
    if (overlap > 0 && startsWith(column, box)) return index;
    if (overlap > most) [best, most] = [index, overlap];
  }
  return best;
}

export function filledColumns(grid: Grid, { phrases }: ParsedLine): Set<number> {
  return new Set(phrases.map((phrase) => columnOf(grid, phrase)));
}

/** The same for the parts of one table on several pages. */
export function titlesOf({ columns }: Grid): string {
  return columns.map(({ title }) => title).join("\n");
}

export function startsWith(other: Box, box: Box): boolean {
  return Math.abs(other.left - box.left) < heightOf(box) / 2;
}

/** Whether two boxes share their left edge, their right edge or their middle. */
export function linesUp(other: Box, box: Box): boolean {
  const [left, right] = [other.left - box.left, other.right - box.right];
  return [left, right, (left + right) / 2].some((offset) => Math.abs(offset) < heightOf(box) / 2);
}

/** In line heights. */
export function gapBetween(upper: ParsedLine, lower: ParsedLine): number {
  return upper.page === lower.page ? (lower.top - upper.bottom) / Math.min(heightOf(upper), heightOf(lower)) : Infinity;
}

/** Long runs of digits are codes, which wrap and stack like text. */
export function isFigure(phrase: Phrase): boolean {
  return isValue(phrase) && !/^\d{5,}$/.test(phrase.text);
}

export function isDate({ isValue, tokens }: Phrase): boolean {
  return isValue && tokens[0]?.type === "date";
}

export function isPrice({ isValue, tokens, text }: Phrase): boolean {
  return isValue && tokens[0]?.type === "amount" && /[.,]\d\d\D*$/.test(text);
}

export function isWordsOnly({ phrases }: ParsedLine): boolean {
  // Years head columns too.
  return phrases.every(
    (phrase) => (!isValue(phrase) || /^(19|20)\d\d$/.test(phrase.text)) && !/:( |$)/.test(phrase.text),
  );
}

import type { Line, Page } from "./document.ts";
import { textOf } from "./document.ts";
import { pageText } from "./page-text.ts";

/** In lines: how far apart two lines can be, and still be read in the same columns. */
const REACH = 4;
const TABLE_CELLS = 3;
const DRAWN_LINE = /([-=_.─━═])\1{3,}/g;

/** Whether a line begins under a later cell of another, as the longer of two columns does. */
function standsUnder({ cells: [first] }: Line, other: Line): boolean {
  if (!first) return false;
  const slack = (first.bottom - first.top) / 2;
  return other.cells
    .slice(1)
    .some(
      (cell) =>
        Math.min(Math.abs(cell.left - first.left), Math.abs(cell.right - first.right)) <= slack &&
        first.left >= (other.cells[0]?.right ?? 0),
    );
}

function fillsColumnOf({ cells: [, cell] }: Line, row: Line): boolean {
  return cell !== undefined && row.cells.slice(1).some(({ left, right }) => cell.left < right && left < cell.right);
}

/** For each line, whether its columns say something that the order of its words does not. */
function needsColumns(lines: readonly Line[]): boolean[] {
  const needs = lines.map(() => false);
  // The last line that had all of a table's columns. Rows with empty cells can follow it for any length.
  let table: { row: Line; end: number } | null = null;
  for (const [index, line] of lines.entries()) {
    for (let above = Math.max(0, index - REACH); above < index; above++) {
      const other = lines[above] as Line;
      const isTable = line.cells.length >= TABLE_CELLS && other.cells.length >= TABLE_CELLS;
      const isShortRow =
        index - above === 1 &&
        Math.min(line.cells.length, other.cells.length) === 2 &&
        Math.max(line.cells.length, other.cells.length) >= TABLE_CELLS;
      if (isTable || isShortRow || standsUnder(line, other) || standsUnder(other, line))
        needs.fill(true, above, index + 1);
    }
    if (line.cells.length >= TABLE_CELLS) table = { row: line, end: index };
    else if (table && index - table.end <= REACH && fillsColumnOf(line, table.row)) {
      needs.fill(true, table.end, index + 1);
      table.end = index;
    }
  }
  return needs;
}

function compactPage(page: Page): string {
  const needs = needsColumns(page.lines);
  const runs: Line[][] = [];
  page.lines.forEach((line, index) => {
    if (needs[index] && needs[index - 1]) runs.at(-1)?.push(line);
    else runs.push([line]);
  });
  const texts = runs.map((lines) =>
    lines.length > 1
      ? pageText({ ...page, lines }, 2)
      : lines.flatMap(({ cells }) => cells.map(({ words }) => textOf(words).replace(DRAWN_LINE, "$1$1$1"))).join("  "),
  );
  return texts.join("\n");
}

/** Pages as a model gets them: tables and side-by-side blocks keep their columns, and other lines lose their padding. */
export function compactText(pages: readonly Page[]): string {
  return pages.map((page) => `--- Page ${page.number} ---\n${compactPage(page)}`).join("\n");
}

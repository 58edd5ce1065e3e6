import { type Cell, type Line, type Page, textOf } from "./document.ts";
import { quantile } from "./geometry.ts";

interface Piece {
  text: string;
  left: number;
  column: number;
  before: Piece | undefined;
}

const CELL_GAP = 2;
/** A strip that is blank from the top of the page to the bottom is narrowed to this. */
const WIDEST_GUTTER = 4;
/** One huge cell must not pad every other row of its table to the same length. */
const WIDEST_PADDING = 160;

/** The text of a page with its layout kept: columns aligned by spaces, and blank lines for real gaps. */
export function pageText(page: Page, widestGutter = WIDEST_GUTTER): string {
  const rows = page.lines.map(piecesOf);
  const pieces = rows.flat();
  assignColumns(pieces, characterWidth(page.lines.flatMap((line) => line.cells)));
  narrowGutters(pieces, widestGutter);
  return rows.map((row, index) => (hasGapAbove(page.lines, index) ? "\n" : "") + print(row)).join("\n");
}

function piecesOf(line: Line): Piece[] {
  let before: Piece | undefined;
  return line.cells.map((cell) => {
    before = { text: textOf(cell.words), left: cell.left, column: 0, before };
    return before;
  });
}

/** On the narrow side, so that most text fits in the room that it has on the page. */
function characterWidth(cells: Cell[]): number {
  const widths = cells.map((cell) => (cell.right - cell.left) / textOf(cell.words).length).filter((width) => width > 0);
  return quantile(widths, 0.25) ?? 1;
}

function endOf(piece: Piece): number {
  return piece.column + piece.text.length;
}

/** Cells that start at the same place get the same column, even if only one of them was pushed to the right. */
function assignColumns(pieces: Piece[], unit: number): void {
  const stacks: Piece[][] = [];
  for (const piece of pieces.toSorted((a, b) => a.left - b.left)) {
    const stack = stacks.at(-1);
    if (stack?.[0] && piece.left - stack[0].left < unit / 2) stack.push(piece);
    else stacks.push([piece]);
  }
  for (const stack of stacks) {
    const column = stack.reduce(
      (least, { before }) => Math.max(least, before ? endOf(before) + CELL_GAP : 0),
      Math.max(0, Math.round((stack[0]?.left ?? 0) / unit)),
    );
    for (const piece of stack) piece.column = column;
  }
}

function narrowGutters(pieces: Piece[], widest: number): void {
  let reached = -widest;
  let removed = 0;
  for (const piece of pieces.toSorted((a, b) => a.column - b.column)) {
    removed += Math.max(0, piece.column - reached - widest);
    reached = Math.max(reached, endOf(piece));
    piece.column -= removed;
  }
}

function print(row: Piece[]): string {
  return row
    .map(({ text, column, before }) => {
      const padding = before ? Math.max(CELL_GAP, column - endOf(before)) : column;
      return " ".repeat(Math.min(padding, WIDEST_PADDING)) + text;
    })
    .join("");
}

function hasGapAbove(lines: Line[], index: number): boolean {
  const [above, line] = [lines[index - 1], lines[index]];
  if (!above || !line) return false;
  return line.top - above.bottom >= 0.9 * Math.min(above.bottom - above.top, line.bottom - line.top);
}

export function pagesText(pages: readonly Page[]): string {
  return pages.map((page) => `--- Page ${page.number} ---\n${pageText(page)}`).join("\n");
}

/** Pages are marked only where there are several. */
export function wholeText(pages: readonly Page[]): string {
  return pages.length > 1 ? pagesText(pages) : pages.map((page) => pageText(page)).join("");
}

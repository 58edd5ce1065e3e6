import { checkPageCount, checkWordCount } from "../bytes/unreadable.ts";
import { boxAround, type Cell, type Line, type Page, type Word, withLeftOut } from "../page/document.ts";
import { oneLine } from "../page/tidy.ts";

/** The text of one cell, tidy and with single spaces, and the character column where it starts. */
export interface Span {
  text: string;
  column: number;
}

/** One line of the character grid. An empty one is a blank line. */
export type GridRow = Span[];

/** A page's rows, and what of the file was left out of them because a reader does not see it. */
export interface Sheet {
  rows: GridRow[];
  leftOut: string[];
}

const LINE_HEIGHT = 2;

/** Text as a single cell, or as nothing if it is blank. */
export function cellRows(text: string, column = 0): GridRow[] {
  const tidied = oneLine(text);
  return tidied ? [[{ text: tidied, column }]] : [];
}

export function widthOf(rows: readonly GridRow[]): number {
  return rows.reduce((widest, row) => {
    const last = row.at(-1);
    return last ? Math.max(widest, last.column + last.text.length) : widest;
  }, 0);
}

/** Without blank rows at either end, and with no two in succession. */
export function squeezed(rows: readonly GridRow[]): GridRow[] {
  const kept = rows.filter((row, index) => row.length > 0 || rows[index - 1]?.length);
  return kept.at(-1)?.length === 0 ? kept.slice(0, -1) : kept;
}

/** Pages on which a character is 1 unit wide and a line is 2 units high, about the shape of printed text. */
export function gridPages(sheets: readonly GridRow[][]): Page[] {
  checkPageCount(sheets.length);
  let words = 0;
  const counted = (cell: Cell) => {
    words += cell.words.length;
    checkWordCount(words);
    return cell;
  };
  return sheets.map((rows, index) => {
    const lines: Line[] = [];
    for (const [position, row] of rows.entries()) {
      const cells = row.map((span) => counted(cellAt(span, position * LINE_HEIGHT)));
      const { left, top, right, bottom } = boxAround(cells);
      if (cells.length) lines.push({ left, top, right, bottom, cells });
    }
    const size = { width: Math.max(1, widthOf(rows)), height: lines.at(-1)?.bottom ?? LINE_HEIGHT };
    return { number: index + 1, ...size, lines, origin: "text", quality: 1 };
  });
}

export function sheetPages(sheets: readonly Sheet[]): Page[] {
  return gridPages(sheets.map(({ rows }) => rows)).map((page, index) =>
    withLeftOut(page, sheets[index]?.leftOut ?? []),
  );
}

function cellAt({ text, column }: Span, top: number): Cell {
  const bottom = top + LINE_HEIGHT;
  let left = column;
  const words = text.split(" ").map((piece): Word => {
    const word = { text: piece, left, top, right: left + piece.length, bottom };
    left = word.right + 1;
    return word;
  });
  return { left: column, top, right: column + text.length, bottom, words };
}

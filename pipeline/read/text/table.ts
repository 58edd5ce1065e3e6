import { cellRows, type GridRow, widthOf } from "./grid.ts";

export interface TableCell {
  /** Laid out already: several lines, or a whole table of its own. */
  content: GridRow[];
  /** The first of the table's columns that it covers, counted from 0. */
  start: number;
  span: number;
}

const GUTTER = 2;

export function plainCells(texts: readonly string[]): TableCell[] {
  return texts.map((text, start) => ({ content: cellRows(text), start, span: 1 }));
}

/** Sets cells side by side, each column as wide as its widest cell. A row with no text becomes a blank line. */
export function tableRows(table: readonly TableCell[][]): GridRow[] {
  const filled = table.map((cells) => cells.filter((cell) => cell.content.length > 0));
  const edges = columnEdges(filled.flat());
  return filled.flatMap((cells) => {
    const height = cells.reduce((tallest, cell) => Math.max(tallest, cell.content.length), 1);
    return Array.from({ length: height }, (_, line) =>
      cells.flatMap(({ content, start }) =>
        (content[line] ?? []).map(({ text, column }) => ({ text, column: column + (edges.get(start) ?? 0) })),
      ),
    );
  });
}

/** The character column at which each of the table's columns starts. */
function columnEdges(cells: TableCell[]): Map<number, number> {
  const endingAt = new Map<number, TableCell[]>(cells.map((cell) => [cell.start, []]));
  for (const cell of cells) {
    const ending = endingAt.get(cell.start + cell.span) ?? [];
    ending.push(cell);
    endingAt.set(cell.start + cell.span, ending);
  }
  const edges = new Map<number, number>();
  let edge = 0;
  for (const [index, ending] of [...endingAt].sort((a, b) => a[0] - b[0])) {
    for (const cell of ending) edge = Math.max(edge, (edges.get(cell.start) ?? 0) + widthOf(cell.content) + GUTTER);
    edges.set(index, edge);
  }
  return edges;
}

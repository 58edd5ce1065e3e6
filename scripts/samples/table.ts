import type { Habits } from "./random.ts";
import type { Column } from "./sample.ts";
import { BLANK, type Block, GUTTER, type Pen, type Row, row, sideBySide, WIDTH } from "./sheet.ts";

/** A block for each table row, so that a page can end between rows but never inside one. */
export function layOutTable(columns: Column[], habits: Habits, pen: Pen): Block[] {
  const capitals = habits.has("capital headers", 35);
  const measured = columns.map((column) => {
    const header = capitals ? column.header.toUpperCase() : column.header;
    return { ...column, header, width: column.holds === "prose" ? 0 : pen.widest([header, ...column.cells]) };
  });
  const spare = WIDTH - measured.reduce((total, { width }) => total + width, 0);
  const gaps = columns.length - 1;
  const proseWidth = Math.min(spare - gaps * GUTTER, habits.prefers(170, 210, 250, 300));
  const gap = (spare - proseWidth) / gaps;

  let left = 0;
  const placed = measured.map(({ header, cells, holds, width }) => {
    const align = holds === "numbers" ? "right" : "left";
    const anchor = align === "right" ? left + width : left;
    left += (holds === "prose" ? proseWidth : width) + gap;
    const lines = (cell: string) => (holds === "prose" ? pen.wrap(cell, proseWidth) : [cell]);
    return {
      header: pen.span(header, anchor, align, { bold: true }),
      cells: cells.map((cell) => lines(cell).map((line) => row(pen.span(line, anchor, align)))),
    };
  });

  const head: Row = { spans: placed.map(({ header }) => header), decoration: habits.prefers("band", "rule") };
  const continuation = habits.has("repeated table header", 60) ? [head] : [];
  const ruled = habits.has("ruled table rows", 25);
  const length = columns[0]?.cells.length ?? 0;
  return Array.from({ length }, (_, index) => {
    const rows = sideBySide(...placed.map(({ cells }) => cells[index] ?? []));
    const last = rows.at(-1);
    if (last && (ruled || index === length - 1)) last.decoration = "rule";
    return index === 0 ? { rows: [BLANK, head, ...rows] } : { rows, continuation };
  });
}

import type { ParsedLine } from "../../../locate/parsed-document.ts";
import { perDocument } from "../../../locate/parsed-document.ts";
import { withLinesAbove } from "./centred-rows.ts";
import { fittedColumns } from "./fit-columns.ts";
import { bareAt, hasNearerHeader, headedAt } from "./header.ts";
import { readRows } from "./rows.ts";
import type { Grid } from "./table.ts";

/** The table that starts at a line, and the index of the first line after it. */
function gridAt(lines: ParsedLine[], index: number, firstFree: number): { grid: Grid; end: number } | null {
  const grid = headedAt(lines, index, firstFree) ?? bareAt(lines, index);
  if (!grid) return null;
  const from = (grid.header.at(-1)?.index ?? index - 1) + 1;
  let end = readRows(grid, lines, from);
  const fitted = fittedColumns(grid);
  if (fitted) {
    Object.assign(grid, { columns: fitted, rows: [] });
    end = readRows(grid, lines, from);
  }
  const fewest = grid.header.length && grid.columns.length > 2 ? 1 : 2;
  if (grid.rows.length < fewest || hasNearerHeader(grid)) return null;
  grid.rows = withLinesAbove(grid);
  return { grid, end };
}

export const gridsOf = perDocument(({ lines }): Grid[] => {
  const grids: Grid[] = [];
  for (let [index, firstFree] = [0, 0]; index < lines.length; ) {
    const found = gridAt(lines, index, firstFree);
    if (found) {
      grids.push(found.grid);
      index = firstFree = found.end;
    } else index++;
  }
  return grids;
});

export const rowsIn = perDocument((parsed) => gridsOf(parsed).flatMap(({ rows }) => rows));

export const rowByLine = perDocument(
  (parsed) => new Map(rowsIn(parsed).flatMap((row) => row.lines.map((line) => [line, row] as const))),
);

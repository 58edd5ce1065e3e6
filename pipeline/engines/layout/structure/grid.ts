import type { ParsedLine } from "../../../locate/parsed-document.ts";
import { perDocument } from "../../../locate/parsed-document.ts";
import { withLinesAbove } from "./centred-rows.ts";
import { fittedColumns } from "./fit-columns.ts";
import { bareAt, hasNearerHeader, headedAt } from "./header.ts";
import { readRows, resumes } from "./rows.ts";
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
  // A table without a header takes its columns from its first row, and not from some line of a form above it.
  const isAdrift = !grid.header.length && grid.rows[0]?.main.index !== index;
  if (grid.rows.length < fewest || isAdrift || hasNearerHeader(grid)) return null;
  grid.rows = withLinesAbove(grid);
  return { grid, end };
}

/** Whether a line on a later page carries a table on without its header, below whatever that page has at its top. */
function carriesOn(grid: Grid | undefined, line: ParsedLine | undefined): grid is Grid {
  return Boolean(grid?.header.length && line && line.page !== grid.rows.at(-1)?.main.page && resumes(grid, line));
}

export const gridsOf = perDocument(({ lines }): Grid[] => {
  const grids: Grid[] = [];
  for (let [index, firstFree] = [0, 0]; index < lines.length; ) {
    const last = grids.at(-1);
    let end = carriesOn(last, lines[index]) ? readRows(last, lines, index, true) : index;
    const found = end > index ? null : gridAt(lines, index, firstFree);
    const first = found?.grid.rows[0]?.main;
    // A letterhead has fewer parts than the rows under it.
    if (found && first && !(found.grid.columns.length < first.phrases.length && carriesOn(last, first))) {
      grids.push(found.grid);
      end = found.end;
    }
    if (end > index) index = firstFree = end;
    else index++;
  }
  return grids;
});

export const rowsIn = perDocument((parsed) => gridsOf(parsed).flatMap(({ rows }) => rows));

export const rowByLine = perDocument(
  (parsed) => new Map(rowsIn(parsed).flatMap((row) => row.lines.map((line) => [line, row] as const))),
);

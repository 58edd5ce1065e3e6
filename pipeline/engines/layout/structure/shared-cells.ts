import { groupBy } from "../../../base/group-by.ts";
import type { Phrase } from "../../../locate/parsed-document.ts";
import { perDocument } from "../../../locate/parsed-document.ts";
import { gridsOf, rowByLine } from "./grid.ts";
import { headingAbove } from "./headings.ts";
import type { Grid, GridRow } from "./table.ts";
import { columnOf, filledColumns, titlesOf } from "./table.ts";
import { totalIn } from "./totals.ts";

const LINES_ABOVE_TABLE = 3;

/** What is printed once, elsewhere, and may hold for a row too. */
export interface SharedCells {
  /** From the nearest row above that fills a leading column which this row leaves blank. */
  carried: Phrase[];
  /** Those of them whose column most rows fill, so that a blank may well mean none. */
  doubtful: Phrase[];
  /** The heading of its group of rows. */
  heading: readonly Phrase[];
  /** The lines above its table, where the document has several such tables. */
  aboveTable: readonly Phrase[];
}

function phrasesAbove({ header: [top] }: Grid): Phrase[] {
  if (!top) return [];
  const lines = top.parsed.lines.slice(Math.max(0, top.index - LINES_ABOVE_TABLE), top.index);
  const rows = rowByLine(top.parsed);
  return lines.flatMap((line) => (line.page === top.page && !rows.has(line) && !totalIn(line) ? line.phrases : []));
}

/** The parts of one table, on however many pages, are gone through as one. */
function shareAmong(parts: readonly Grid[]): [GridRow, SharedCells][] {
  const leadOf = ({ grid, lines }: GridRow) => Math.min(...lines.flatMap((line) => [...filledColumns(grid, line)]));
  const leads = parts.flatMap(({ rows }) => rows.map(leadOf));
  const isOftenBlank = [...(parts[0]?.columns.keys() ?? [])].map(
    (column) => leads.length > 3 && leads.filter((lead) => lead > column).length * 2 >= leads.length,
  );
  let lastCells: Phrase[][] = [];
  let heading: readonly Phrase[] = [];
  return parts.flatMap((grid) => {
    const aboveTable = parts.length > 1 ? phrasesAbove(grid) : [];
    return grid.rows.map((row, index): [GridRow, SharedCells] => {
      heading = headingAbove(row, grid.rows[index - 1])?.phrases ?? heading;
      const above = lastCells.slice(0, leadOf(row));
      const own = groupBy(
        row.lines.flatMap(({ phrases }) => phrases),
        (phrase) => columnOf(grid, phrase),
      );
      lastCells = grid.columns.map((_, column) => own.get(column) ?? above[column] ?? []);
      const doubtful = above.filter((_, column) => !isOftenBlank[column]).flat();
      return [row, { carried: above.flat(), doubtful, heading, aboveTable }];
    });
  });
}

export const sharedCellsOf = perDocument((parsed) => {
  const tables = groupBy(gridsOf(parsed), (grid) => (grid.header.length ? titlesOf(grid) : grid));
  return new Map([...tables.values()].flatMap(shareAmong));
});

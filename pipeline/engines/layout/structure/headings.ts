import type { ParsedLine } from "../../../locate/parsed-document.ts";
import type { Grid, GridRow } from "./table.ts";
import { isDate, isFigure, startsWith } from "./table.ts";
import { totalIn } from "./totals.ts";
/** The line that heads a table's first rows, as a day or "Vehicle 12" does. Only where there is one may others follow. */
export function firstHeading({ header, rows: [first] }: Grid): ParsedLine | undefined {
  const [last, top] = [header.at(-1), first?.lines[0]];
  if (!last || !top) return undefined;
  return last.parsed.lines
    .slice(last.index + 1, top.index)
    .findLast((line) => line.phrases.length <= 2 && !totalIn(line));
}

const openingOf = ({ phrases: [first] }: ParsedLine) =>
  first && isDate(first) ? "a date" : /^\p{L}+(?=[.:#]* ?#?\S*\d|: )/u.exec(first?.text ?? "")?.[0];

/** Whether a line stands and begins as the first heading does. */
export function repeatsHeading(grid: Grid, line: ParsedLine): boolean {
  if (line.phrases.length > 2 || line.phrases.slice(1).some(isFigure)) return false;
  const first = firstHeading(grid);
  const opening = first && openingOf(first);
  return first !== undefined && opening !== undefined && opening === openingOf(line) && startsWith(first, line);
}

/** The heading of the rows from this one on, if a new one stands above it. */
export function headingAbove(row: GridRow, previous: GridRow | undefined): ParsedLine | undefined {
  const first = firstHeading(row.grid);
  const [end, top] = [previous?.lines.at(-1), row.lines[0]];
  if (!first || !end || !top) return first;
  const isLike = (line: ParsedLine) =>
    openingOf(first)
      ? repeatsHeading(row.grid, line)
      : line.phrases.length === first.phrases.length && startsWith(first, line);
  return top.parsed.lines.slice(end.index + 1, top.index).findLast((line) => isLike(line) && !totalIn(line));
}

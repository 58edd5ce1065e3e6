import { groupBy } from "../../../base/group-by.ts";
import { memoize } from "../../../base/memo.ts";
import type { ParsedDocument, Phrase } from "../../../locate/parsed-document.ts";
import { gridsOf } from "./grid.ts";
import type { Grid } from "./table.ts";
import { columnOf, isDate, isFigure, isPrice, titlesOf } from "./table.ts";
import { figureOf, isSameSum, RATE } from "./totals.ts";

/** How many lines under a table its sums are looked for. */
const REACH = 8;
const MOST_RATES = 4;

export interface ColumnTotal {
  phrase: Phrase;
  title: string;
  /** Rows above it add up to it, as against its standing alone under its header. */
  isSum: boolean;
}

/** Totals that are set side by side, or taxes by their rates, make a table of figures alone. */
export const isSummary = memoize(
  ({ rows }: Grid) =>
    rows.length <= MOST_RATES &&
    rows.every(({ main }) => main.phrases.every(isSummaryCell)) &&
    // Items may have their figures on one line and their words on the next.
    (rows.length === 1 || rows.some(({ lines }) => lines.length === 1)),
);

/** A figure, a tax code, or a rate with its name. */
function isSummaryCell(cell: Phrase): boolean {
  return (
    (isFigure(cell) && !isDate(cell)) ||
    cell.text.length <= 3 ||
    (cell.index === 0 && /^[^%]{1,8}%[^%]{0,8}$/.test(cell.text))
  );
}

function pricesByColumn(parts: readonly Grid[]): Map<number, Phrase[]> {
  const cells = parts.flatMap((grid) =>
    grid.rows.flatMap(({ lines }) =>
      lines.flatMap(({ phrases }) =>
        phrases.filter(isPrice).map((phrase) => ({ phrase, column: columnOf(grid, phrase) })),
      ),
    ),
  );
  return new Map(
    [...groupBy(cells, ({ column }) => column)].map(([column, own]) => [column, own.map(({ phrase }) => phrase)]),
  );
}

function totalsOf(parts: readonly Grid[]): ColumnTotal[] {
  const grid = parts.at(-1);
  const end = grid?.rows.at(-1)?.lines.at(-1);
  if (!grid || !end) return [];
  const below = end.parsed.lines
    .slice(end.index + 1, end.index + 1 + REACH)
    .flatMap(({ phrases }) => phrases.filter(isPrice));
  return [...pricesByColumn(parts)].flatMap(([column, prices]): ColumnTotal[] => {
    const [title, [only, second]] = [grid.columns[column]?.title ?? "", prices];
    if (RATE.test(title)) return [];
    if (isSummary(grid) && only && !second) return [{ phrase: only, title, isSum: false }];
    const sum = prices.reduce((all, price) => all + figureOf(price), 0);
    const printed = below.find((phrase) => sum !== 0 && isSameSum(figureOf(phrase), sum));
    return printed ? [{ phrase: printed, title, isSum: true }] : [];
  });
}

/** The amounts that stand for whole columns, whatever is printed beside them. */
export function columnTotalsIn(parsed: ParsedDocument): Map<Phrase, ColumnTotal[]> {
  const tables = groupBy(
    gridsOf(parsed).filter(({ header }) => header.length),
    titlesOf,
  );
  return groupBy([...tables.values()].flatMap(totalsOf), ({ phrase }) => phrase);
}

import { groupBy } from "../../../base/group-by.ts";
import { type Occurrence, occurrencesOf } from "../../../locate/locate.ts";
import type { ParsedDocument, ParsedLine } from "../../../locate/parsed-document.ts";
import type { Page } from "../../../read/page/document.ts";
import { type ExtractedValue, leafName, pathText } from "../../../records/record.ts";
import type { ScalarField } from "../../../values/scalar.ts";
import type { Range } from "./ranges.ts";

/** One cell of a row, with the place where that row prints it. */
export interface PlacedCell {
  extracted: ExtractedValue;
  place: Occurrence | undefined;
}

/** A row's cells, by their paths inside the row. */
export type PlacedRow = Map<string, PlacedCell>;

/** How many lines apart the cells of one row are taken to be at most. */
export const ROW_LINES = 4;

/** Where a path enters its outermost list, or -1. */
export const rowStep = ({ path }: ExtractedValue) => path.findIndex((step) => typeof step === "number");

function holds(pages: readonly Page[], { page, top }: ParsedLine): boolean {
  return pages.some(
    ({ number, lines }) =>
      number === page.number && top >= (lines[0]?.top ?? Infinity) && top <= (lines.at(-1)?.top ?? -Infinity),
  );
}

/** Of two that are equally near, the one below. */
function nearest(places: readonly Occurrence[], { index }: ParsedLine): Occurrence | undefined {
  const distance = ({ line }: Occurrence) => Math.abs(line.index - index - 0.1);
  return places.reduce((best, other) => (best && distance(best) <= distance(other) ? best : other), places[0]);
}

function firstLine(row: PlacedRow): number {
  return Math.min(...[...row.values()].map(({ place }) => place?.line.index ?? Infinity));
}

/** Every way to place a row in what a range's call saw, the likeliest first. */
function placings(cells: { extracted: ExtractedValue; found: Occurrence[] }[], range: Range): PlacedRow[] {
  const [rarest] = cells.filter(({ found }) => found.length).sort((a, b) => a.found.length - b.found.length);
  const anchors = new Set(rarest?.found.map(({ line }) => line));
  const options = [...anchors].map((anchor) => {
    const placed = cells.map(({ extracted, found }) => ({ extracted, place: nearest(found, anchor) }));
    const distances = placed.flatMap(({ place }) => (place ? Math.abs(place.line.index - anchor.index) : []));
    return {
      placed,
      isOneLine: distances.every((distance) => distance === 0),
      strays: distances.filter((distance) => distance > ROW_LINES).length,
      isOwn: holds(range.pages, anchor),
    };
  });
  const oneLiners = options.filter(({ isOneLine }) => isOneLine);
  const likeliest = (oneLiners.length ? oneLiners : options)
    .sort((a, b) => a.strays - b.strays || Number(b.isOwn) - Number(a.isOwn))
    .map(({ placed }) => placed);
  return (likeliest.length ? likeliest : [cells.map(({ extracted }) => ({ extracted, place: undefined }))]).map(
    (placed) => new Map(placed.map((cell) => [pathText(cell.extracted.path.slice(rowStep(cell.extracted) + 1)), cell])),
  );
}

/** Finds where each of a range's rows is printed. Rows with the same values take one place each, while there are any. */
export function placeRows(
  rows: readonly ExtractedValue[][],
  range: Range,
  parsed: ParsedDocument,
  leaves: ReadonlyMap<string, ScalarField>,
): PlacedRow[] {
  const seen = [...range.pages, ...range.before, ...range.after, ...range.pictured];
  const placesOf = ({ path, normalized_value }: ExtractedValue) => {
    const field = leaves.get(leafName(path));
    const isPrinted = field && field.type !== "boolean" && field.type !== "enum";
    const found = isPrinted && normalized_value !== null ? occurrencesOf(parsed, field, normalized_value) : [];
    return found.filter(({ line }) => holds(seen, line));
  };
  const searched = rows.map((row) => row.map((extracted) => ({ extracted, found: placesOf(extracted) })));
  const spotOf = ({ path }: ExtractedValue, { line }: Occurrence) => `${leafName(path)} ${line.index}`;
  const quotes = new Map<string, Set<string>>();
  for (const { extracted, found } of searched.flat()) {
    for (const place of found) {
      const spot = spotOf(extracted, place);
      quotes.set(spot, (quotes.get(spot) ?? new Set<string>()).add(place.source.quote));
    }
  }
  // "Tea" is found in "Tea cake" too, but that line belongs to the row that has all of it.
  const isPartOfOther = (extracted: ExtractedValue, place: Occurrence) =>
    typeof extracted.normalized_value === "string" &&
    [...(quotes.get(spotOf(extracted, place)) ?? [])].some(
      (quote) => quote !== place.source.quote && quote.includes(place.source.quote),
    );

  const placed: PlacedRow[] = [];
  const valuesOf = (row: (typeof searched)[number]) =>
    JSON.stringify(row.map(({ extracted }) => extracted.normalized_value));
  for (const copies of groupBy([...searched.entries()], ([, row]) => valuesOf(row)).values()) {
    const cells = (copies[0]?.[1] ?? []).map(({ extracted, found }) => {
      const own = found.filter((place) => !isPartOfOther(extracted, place));
      return { extracted, found: own.length ? own : found };
    });
    const options = placings(cells, range)
      .slice(0, copies.length)
      .sort((a, b) => firstLine(a) - firstLine(b));
    copies.forEach(([index], copy) => {
      // A row that is given more often than it is printed takes its last place again.
      placed[index] = new Map(options[Math.min(copy, options.length - 1)]);
    });
  }
  return placed;
}

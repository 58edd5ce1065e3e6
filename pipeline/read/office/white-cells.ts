import { childAt, type Element, elementsOf, findAll } from "../text/markup.ts";
import type { Place } from "./cell-reference.ts";
import { rangeOf } from "./cell-reference.ts";

function isWhite(colour: Element | undefined): boolean {
  const { rgb = "", theme, tint = "0", indexed } = colour?.attributes ?? {};
  return (
    /^(?:[\da-f]{2})?(?:f[\da-f]){3}$/i.test(rgb) ||
    (theme === "0" && Number(tint) >= -0.06) ||
    indexed === "1" ||
    indexed === "9"
  );
}

/** For each cell style, whether its text is white on white. */
export function whiteStyles(styles: Element | undefined): boolean[] {
  const [fonts = [], fills = [], formats = []] = ["fonts", "fills", "cellXfs"].map((name) =>
    elementsOf(childAt(styles, "styleSheet", name)),
  );
  return formats.map(({ attributes: { fontId = "0", fillId = "0" } }) => {
    const fill = elementsOf(fills[Number(fillId)])[0];
    const pattern = fill?.name === "gradientFill" ? "gradient" : (fill?.attributes.patternType ?? "none");
    const isBlank = pattern === "none" || (pattern === "solid" && isWhite(childAt(fill, "fgColor")));
    return isBlank && isWhite(childAt(fonts[Number(fontId)], "color"));
  });
}

/** Whether something other than a cell's style may colour it: a condition, or being a table's first or last row. */
export function colouredPlaces(sheet: Element, tables: readonly Element[]): (place: Place) => boolean {
  const conditional = findAll(sheet, "conditionalFormatting").flatMap(({ attributes: { sqref = "" } }) =>
    sqref.split(" ").map(rangeOf),
  );
  const edges = tables.flatMap(({ attributes: { ref = "", totalsRowCount } }) => {
    const { first, last } = rangeOf(ref);
    const rows = Number(totalsRowCount) ? [first.row, last.row] : [first.row];
    return rows.map((row) => ({ first: { ...first, row }, last: { ...last, row } }));
  });
  return ({ row, column }) =>
    [...conditional, ...edges].some(
      ({ first, last }) => row >= first.row && row <= last.row && column >= first.column && column <= last.column,
    );
}

import { childAt, type Element, elementsOf, findAll } from "../text/markup.ts";
import type { Place } from "./cell-reference.ts";
import { rangeOf } from "./cell-reference.ts";
import { isOn } from "./setting.ts";

function isWhite(colour: Element | undefined): boolean {
  const { rgb = "", theme, tint = "0", indexed } = colour?.attributes ?? {};
  return (
    /^(?:[\da-f]{2})?(?:f[\da-f]){3}$/i.test(rgb) ||
    (theme === "0" && Number(tint) >= -0.06) ||
    indexed === "1" ||
    indexed === "9"
  );
}

export type Unseen = "white" | "struck";

/** For each cell style, whether its text is struck out, or white on white. */
export function unseenStyles(styles: Element | undefined): (Unseen | null)[] {
  const [fonts = [], fills = [], formats = []] = ["fonts", "fills", "cellXfs"].map((name) =>
    elementsOf(childAt(styles, "styleSheet", name)),
  );
  return formats.map(({ attributes: { fontId = "0", fillId = "0" } }) => {
    const fill = elementsOf(fills[Number(fillId)])[0];
    const pattern = fill?.name === "gradientFill" ? "gradient" : (fill?.attributes.patternType ?? "none");
    const isBlank = pattern === "none" || (pattern === "solid" && isWhite(childAt(fill, "fgColor")));
    const font = fonts[Number(fontId)];
    if (isOn(childAt(font, "strike"))) return "struck";
    return isBlank && isWhite(childAt(font, "color")) ? "white" : null;
  });
}

/** Whether something other than a cell's style may colour it: a condition, or a table, whose body is pale unless its style is dark. */
export function colouredPlaces(sheet: Element, tables: readonly Element[]): (place: Place) => boolean {
  const conditional = findAll(sheet, "conditionalFormatting").flatMap(({ attributes: { sqref = "" } }) =>
    sqref.split(" ").map(rangeOf),
  );
  const edges = tables.flatMap((table) => {
    const { ref = "", totalsRowCount } = table.attributes;
    const { first, last } = rangeOf(ref);
    if (/dark/i.test(childAt(table, "tableStyleInfo")?.attributes.name ?? "")) return [{ first, last }];
    const rows = Number(totalsRowCount) ? [first.row, last.row] : [first.row];
    return rows.map((row) => ({ first: { ...first, row }, last: { ...last, row } }));
  });
  return ({ row, column }) =>
    [...conditional, ...edges].some(
      ({ first, last }) => row >= first.row && row <= last.row && column >= first.column && column <= last.column,
    );
}

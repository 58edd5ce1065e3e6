import { checkPageCount, checkWordCount, damaged } from "../bytes/unreadable.ts";
import type { Sheet } from "../text/grid.ts";
import { cellRows, squeezed } from "../text/grid.ts";
import { childAt, type Element, elementsOf, findAll, textIn } from "../text/markup.ts";
import { type TableCell, tableRows } from "../text/table.ts";
import { type Archive, parsePart, type Relation, relationsOf } from "./archive.ts";
import { numberFormatter } from "./cell-format.ts";
import type { Place } from "./cell-reference.ts";
import { placeOf, rangeOf } from "./cell-reference.ts";
import type { Unseen } from "./xlsx-unseen.ts";
import { colouredPlaces, unseenStyles } from "./xlsx-unseen.ts";

/** A page for each visible sheet. */
export function xlsxSheets(archive: Archive, workbook: Element, relations: Relation[]): Sheet[] {
  const pathOf = (type: string) => relations.find((relation) => relation.type === type)?.path;
  const strings: string[] = [];
  parsePart(archive, pathOf("sharedStrings"), { name: "si", take: (item) => strings.push(richText(item)) });
  const startsIn1904 = isTrue(childAt(workbook, "workbookPr")?.attributes.date1904);
  const styles = parsePart(archive, pathOf("styles"));
  const showNumber = numberFormatter(styles, startsIn1904);
  const unseen = unseenStyles(styles);

  let filled = 0;
  const shown = (cell: Element): string => {
    const { t: type = "n", s: style = "0" } = cell.attributes;
    const value = type === "inlineStr" ? richText(childAt(cell, "is")) : textIn(childAt(cell, "v"));
    if (value === "") return "";
    checkWordCount(++filled);
    if (type === "s") return strings[Number(value)] ?? "";
    if (type === "b") return isTrue(value) ? "TRUE" : "FALSE";
    if (type === "d") return value.replace(/T00:00:00(\.0+)?Z?$/, "");
    return type === "n" && Number.isFinite(Number(value)) ? showNumber(Number(value), Number(style)) : value;
  };

  const sheets = findAll(workbook, "sheet").filter(({ attributes }) => !/hidden/i.test(attributes.state ?? ""));
  checkPageCount(sheets.length);
  return sheets.map((sheet) =>
    sheetRows(archive, relations.find(({ id }) => id === sheet.attributes.id)?.path ?? "", shown, unseen),
  );
}

const isHidden = ({ attributes: { hidden, width, ht } }: Element) => isTrue(hidden) || Number(width ?? ht ?? 1) === 0;

/** A formula whose result is an empty text has the type `str`. One that was never worked out has no type. */
const isUnsaved = (cell: Element) =>
  childAt(cell, "f") && textIn(childAt(cell, "v")) === "" && cell.attributes.t !== "str";

function sheetRows(
  archive: Archive,
  path: string,
  shown: (cell: Element) => string,
  unseen: readonly (Unseen | null)[],
): Sheet {
  const rows = new Map<number, TableCell[]>();
  const leftOut = new Set<string>();
  const hiddenRows = new Set<number>();
  const unseenCells: (Place & { why: Unseen })[] = [];
  let rowNumber = 0;
  const take = (row: Element) => {
    rowNumber = Number(row.attributes.r) || rowNumber + 1;
    let start = -1;
    const cells = findAll(row, "c").flatMap((cell) => {
      start = cell.attributes.r ? placeOf(cell.attributes.r).column : start + 1;
      if (isUnsaved(cell) && !isHidden(row)) leftOut.add("formulas without a saved result (open the file and save it)");
      const content = cellRows(shown(cell));
      const why = unseen[Number(cell.attributes.s ?? 0)];
      if (content.length > 0 && why) unseenCells.push({ row: rowNumber, column: start, why });
      return content.length > 0 ? { content, start, span: 1 } : [];
    });
    if (cells.length > 0 && isHidden(row)) {
      leftOut.add("hidden rows");
      hiddenRows.add(rowNumber);
    } else if (cells.length > 0) rows.set(rowNumber, cells);
  };
  const sheet = parsePart(archive, path, { name: "row", take });
  if (!sheet) throw damaged("workbook");

  const hiddenColumns = findAll(sheet, "col").filter(isHidden);
  const isShown = ({ start }: TableCell) =>
    !hiddenColumns.some(({ attributes: { min, max } }) => start + 1 >= Number(min) && start + 1 <= Number(max));
  for (const [number, cells] of hiddenColumns.length ? rows : []) {
    if (!cells.every(isShown)) leftOut.add("hidden columns");
    rows.set(number, cells.filter(isShown));
  }
  const tables = relationsOf(archive, path).flatMap((part) =>
    part.type === "table" ? findAll(parsePart(archive, part.path), "table") : [],
  );
  const isColoured = colouredPlaces(sheet, tables);
  for (const { row, column, why } of unseenCells.filter((cell) => cell.why === "struck" || !isColoured(cell))) {
    const cells = rows.get(row) ?? [];
    const index = cells.findIndex(({ start }) => start === column);
    if (index < 0) continue;
    cells.splice(index, 1);
    leftOut.add(why === "white" ? "white text" : "struck-out text");
  }
  for (const { attributes } of findAll(sheet, "mergeCell")) {
    const { first, last } = rangeOf(attributes.ref ?? "");
    const cell = rows.get(first.row)?.find(({ start }) => start === first.column);
    if (cell) cell.span = Math.max(1, last.column - cell.start + 1);
  }
  const table = [...rows].flatMap(([number, cells]) =>
    rows.has(number - 1) || hiddenRows.has(number - 1) ? [cells] : [[], cells],
  );
  return { rows: squeezed(tableRows(table)), leftOut: [...leftOut] };
}

function richText(item: Element | undefined): string {
  return elementsOf(item)
    .map((part) => (part.name === "t" ? textIn(part) : part.name === "r" ? textIn(childAt(part, "t")) : ""))
    .join("")
    .replace(/_x([0-9a-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

function isTrue(value: string | undefined): boolean {
  return value === "1" || value === "true";
}

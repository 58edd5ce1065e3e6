import { groupBy } from "../../base/group-by.ts";
import { rowByLine } from "../../engines/layout/structure/grid.ts";
import type { GridRow } from "../../engines/layout/structure/table.ts";
import { columnOf, titlesOf } from "../../engines/layout/structure/table.ts";
import type { ParsedDocument } from "../../locate/parsed-document.ts";
import type { Fields } from "../../records/fields.ts";
import { leavesOf } from "../../records/fields.ts";
import type { ExtractedValue, Problem } from "../../records/record.ts";
import { leafName, pathText } from "../../records/record.ts";
import { isAmount } from "../../values/scalar.ts";
import { NO_VALUE } from "./labels.ts";
import { linesOfValues, placeOf } from "./lines.ts";

/** The cell of a table's row in which a value begins. */
function cellOf(parsed: ParsedDocument, value: ExtractedValue): { row: GridRow; column: number } | undefined {
  const [line] = linesOfValues(parsed, [value]);
  const row = line && rowByLine(parsed).get(line);
  const left = (value.source?.box[0] ?? 0) * (line?.page.width ?? 0);
  const phrase = line?.phrases.find(({ right }) => right > left + 1);
  return row && phrase && { row, column: columnOf(row.grid, phrase) };
}

/** A row's field came out empty, though something is printed in the column that its other rows were read from. */
export function unreadCells(parsed: ParsedDocument, fields: Fields, values: readonly ExtractedValue[]): Problem[] {
  const rows = groupBy(values, ({ path }) => pathText(path.slice(0, -1)));
  const byName = groupBy(values, ({ path }) => leafName(path));
  return leavesOf(fields).flatMap(({ name, list, field }) => {
    const all = list !== null && list !== name && !field.synonyms ? (byName.get(name) ?? []) : [];
    const empty = all.filter(({ value }) => value === null);
    if (!empty.length || !(isAmount(field.type) || field.type === "date")) return [];
    const sample = all.find(({ source }) => source);
    const usual = sample && cellOf(parsed, sample);
    if (!usual?.row.grid.header.length) return [];
    const isUnread = ({ path }: ExtractedValue) => {
      const cells = (rows.get(pathText(path.slice(0, -1))) ?? []).flatMap((one) => cellOf(parsed, one) ?? []);
      const row = cells.at(-1)?.row;
      if (!row || titlesOf(row.grid) !== titlesOf(usual.row.grid)) return undefined;
      if (cells.some((cell) => cell.row === row && cell.column === usual.column)) return undefined;
      return row.main.phrases.find((cell) => columnOf(row.grid, cell) === usual.column && !NO_VALUE.test(cell.text));
    };
    for (const value of empty) {
      const cell = isUnread(value);
      const path = pathText(value.path);
      if (cell)
        return {
          kind: "unread-cell",
          message: `${path} has no value, though its cell on ${placeOf(cell.line)} is not blank`,
          fields: [path],
        };
    }
    return [];
  });
}

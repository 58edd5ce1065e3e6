import { groupBy } from "../../../pipeline/base/group-by.ts";
import { leafName, type Path, pathText } from "../../../pipeline/records/record.ts";
import type { ShownCell, ShownValue } from "../../views/document.ts";

/** A row of the label and the row of the output that it was paired with, by their numbers. Either may stand alone. */
export interface PairedRow {
  expected: string | null;
  found: string | null;
  cells: ShownCell[];
}

export interface PairedList {
  name: string;
  fields: string[];
  rows: PairedRow[];
}

const rowPath = (path: Path) => path.slice(0, path.findLastIndex((step) => typeof step === "number") + 1);
const listOf = ({ expected, found }: ShownCell) => leafName(rowPath((expected ?? found)?.path ?? []));

/** `2`, or `2.1` for a row of a list inside a row. */
function rowNumber(value: ShownValue | null): string | null {
  return value?.path.flatMap((step) => (typeof step === "number" ? step + 1 : [])).join(".") ?? null;
}

/** An output's value goes by its path. A missed one has only the label's, which another row of the output may share. */
export function cellId({ expected, found }: ShownCell): string {
  return found ? pathText(found.path) : `label ${pathText(expected?.path ?? [])}`;
}

function pairedRows(cells: ShownCell[]): PairedRow[] {
  // A missed or invented cell has one side only. The cells that have both tell which rows are partners.
  const facing = cells.filter(({ expected, found }) => expected && found);
  const foundFor = new Map(facing.map(({ expected, found }) => [rowNumber(expected), rowNumber(found)]));
  const expectedFor = new Map([...foundFor].map(([expected, found]) => [found, expected]));
  const rows = new Map<string, PairedRow>();
  for (const cell of cells) {
    const expected = rowNumber(cell.expected) ?? expectedFor.get(rowNumber(cell.found)) ?? null;
    const found = rowNumber(cell.found) ?? foundFor.get(expected) ?? null;
    const row = rows.get(`${expected} ${found}`) ?? { expected, found, cells: [] };
    row.cells.push(cell);
    rows.set(`${expected} ${found}`, row);
  }
  return [...rows.values()];
}

/** A document's cells as those outside any list, and each list's rows. */
export function arrange(cells: readonly ShownCell[]): { single: ShownCell[]; lists: PairedList[] } {
  const byList = groupBy(cells, listOf);
  const lists = [...byList].filter(([name]) => name !== "");
  return {
    single: byList.get("") ?? [],
    lists: lists.map(([name, members]) => ({
      name,
      fields: [...new Set(members.map(({ field }) => field))],
      rows: pairedRows(members),
    })),
  };
}

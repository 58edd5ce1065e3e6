import { parse } from "csv-parse/sync";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { type Leaf, nameKey } from "../../pipeline/records/fields.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { type Group, rowsOf } from "../../pipeline/records/rows.ts";
import { plainDecimal } from "../../pipeline/values/amount.ts";
import { foldText } from "../../pipeline/values/characters.ts";
import { restoreFormula } from "../../pipeline/values/formula.ts";
import { parseValue, scalarText } from "../../pipeline/values/parse.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";
import { isAmount } from "../../pipeline/values/scalar.ts";
import { assign, sharedCount } from "../base/assignment.ts";

export interface FileRecord {
  file: string;
  values: Values;
}

export interface ParsedTable {
  name: string;
  header: string[];
  rowsByFile: Map<string, string[][]>;
  /** The columns that hold data, as against the file's name, the row's number and its status. */
  columns: number[];
  /** The column of the rows' numbers, or -1. */
  rowColumn: number;
}

export interface PairedTable extends ParsedTable {
  group: Group;
  /** By column. A list's table may repeat the document's own fields beside its rows. */
  leaves: Map<number, Leaf>;
}

/** Pairing by values looks at this many documents. */
const SAMPLE_SIZE = 200;

/** The delimiter that the header has most of, outside quotes. */
function delimiterOf(text: string): string {
  const [header = ""] = text
    .slice(0, 10_000)
    .replace(/"[^"]*"/g, "")
    .trimStart()
    .split(/[\r\n]/, 1);
  return [",", ";", "\t"].reduce((best, other) =>
    header.split(other).length > header.split(best).length ? other : best,
  );
}

/** The column headed "file", or else the one that most often names a record's document. -1 if there is none. */
function fileColumnOf(keys: readonly string[], body: readonly string[][], files: ReadonlySet<string>): number {
  if (keys.includes("file")) return keys.indexOf("file");
  const hits = keys.map((_, column) => body.filter((row) => files.has(row[column] ?? "")).length);
  const most = Math.max(0, ...hits);
  return most ? hits.indexOf(most) : -1;
}

/** Null if the text is not CSV at all. */
export function parseTable(
  name: string,
  text: string,
  records: readonly FileRecord[],
  fieldNames: ReadonlySet<string>,
): ParsedTable | null {
  let rows: string[][];
  try {
    rows = parse(text, {
      bom: true,
      delimiter: delimiterOf(text),
      relax_column_count: true,
      skip_empty_lines: true,
      record_delimiter: ["\r\n", "\n"],
    });
  } catch {
    return null;
  }
  const [header = [], ...body] = rows.map((row) => row.map(restoreFormula));
  const keys = header.map(nameKey);
  const files = new Set(records.map(({ file }) => file));
  const fileColumn = fileColumnOf(keys, body, files);
  const statusKey = keys.includes("reviewstatus") || fieldNames.has("status") ? "reviewstatus" : "status";
  const bookkeeping = [fileColumn, keys.indexOf("row"), keys.indexOf(statusKey)];
  const onlyFile = records.length === 1 ? records[0]?.file : undefined;
  const fileOf = (row: string[]) => {
    const typed = row[fileColumn] ?? onlyFile ?? "";
    return files.has(typed) ? typed : typed.trim().normalize("NFC").replaceAll("\\", "/");
  };
  return {
    name,
    header,
    rowsByFile: groupBy(body, fileOf),
    columns: [...header.keys()].filter((index) => !bookkeeping.includes(index)),
    rowColumn: fieldNames.has("row") ? -1 : keys.indexOf("row"),
  };
}

/** What a cell must equal. A table has to keep its record's value, so no tolerance applies. */
export function cellKey({ field }: Leaf, value: Scalar | undefined, locale: string): string {
  const text = value === undefined ? "" : scalarText(value).trim();
  if (isAmount(field.type) && /^-?\d+(\.\d+)?$/.test(text)) return plainDecimal(text);
  return text && foldText(scalarText(parseValue(field, text, locale) ?? text));
}

/** Finds the group of fields that a table holds, and each column's field: by name first, then by values. */
export function pairColumns(
  table: ParsedTable,
  groups: readonly Group[],
  records: readonly FileRecord[],
  locale: string,
): PairedTable {
  const sample = records.filter(({ file }) => table.rowsByFile.has(file)).slice(0, SAMPLE_SIZE);
  const [outer] = groups;
  const agreement = (column: number, leaf: Leaf, group: Group) => {
    let [hits, cells] = [0, 0];
    for (const { file, values } of sample) {
      const written = (table.rowsByFile.get(file) ?? [])
        .map((row) => cellKey(leaf, row[column], locale))
        .filter(Boolean);
      const own = rowsOf(values, { list: leaf.list, leaves: [leaf] }).map((row) =>
        cellKey(leaf, row.cells.get(leaf.name), locale),
      );
      hits += sharedCount(leaf.list === group.list ? own : written.flatMap(() => own), written);
      cells += written.length;
    }
    return cells ? hits / cells : 0;
  };
  const options = groups.map((group) => {
    const leaves = new Map<number, Leaf>();
    const free = new Set([...group.leaves, ...(group === outer ? [] : (outer?.leaves ?? []))]);
    const names = (leaf: Leaf) =>
      [leaf.name, leaf.list ? leaf.name.slice(leaf.list.length) || (leaf.keys.at(-1) ?? "") : leaf.name].map(nameKey);
    for (const column of table.columns) {
      const leaf = [...free].find((one) => names(one).includes(nameKey(table.header[column] ?? "")));
      if (leaf && free.delete(leaf)) leaves.set(column, leaf);
    }
    const [columns, rest] = [table.columns.filter((column) => !leaves.has(column)), [...free]];
    const agreements = columns.map((column) => rest.map((leaf) => agreement(column, leaf, group)));
    const worth = (a: number, b: number) => (agreements[a]?.[b] ?? 0) * (rest[b]?.list === group.list ? 1 : 0.99);
    for (const [a, b] of assign(columns.length, rest.length, worth)) {
      if (worth(a, b) >= 0.5) leaves.set(columns[a] as number, rest[b] as Leaf);
    }
    const own = [...leaves].filter(([, leaf]) => leaf.list === group.list);
    if (group !== outer && !own.length) return { group, leaves, fit: -1 };
    // Mostly, how many columns this group explains. Of equals, the one that the table is named for, and then a list.
    const explained = own.reduce((sum, [column, leaf]) => sum + 0.1 + agreement(column, leaf, group), 0);
    const repeated = 0.9 * (leaves.size - own.length);
    const isNamed = nameKey(table.name) === nameKey(group.list ?? "overview");
    return { group, leaves, fit: explained + repeated + (isNamed ? 0.5 : 0) + (group === outer ? 0 : 0.2) };
  });
  const { group, leaves } = options.reduce((best, option) => (option.fit > best.fit ? option : best));
  return { ...table, group, leaves };
}

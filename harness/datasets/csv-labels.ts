import { existsSync } from "node:fs";
import { join } from "node:path";
import { messageOf, SetupError } from "../../pipeline/errors.ts";
import { type Field, type Fields, nameKey } from "../../pipeline/fields.ts";
import { parseDelimited } from "../../pipeline/read/delimited.ts";
import { isValues, type Value, type Values, valuesSchema } from "../../pipeline/record.ts";
import { restoreFormula } from "../../pipeline/values/formula.ts";
import { groupBy } from "../../pipeline/values/group-by.ts";
import { readText, shown } from "../files.ts";
import { parseJson } from "../json-files.ts";
import { suggestion } from "../nearest.ts";
import { documentName, type RawLabel, type Report } from "./raw-labels.ts";

/** A field that takes a column, or for a list a file, of its own. */
interface Slot {
  keys: string[];
  field: Field;
}

interface Row {
  where: string;
  file: string;
  /** By `nameKey` of the header. */
  cells: Map<string, string | null>;
}

const FILE_HEADERS = ["file", "filename"];
const LABEL_HEADERS = ["group", "split", "corrected"];

function slotsOf(field: Field, keys: string[] = []): Slot[] {
  return field.type === "object"
    ? Object.entries(field.fields).flatMap(([key, inner]) => slotsOf(inner, [...keys, key]))
    : [{ keys, field }];
}

const headerKey = (header: string) => nameKey(header) || header.trim();

function readTable(path: string, known: readonly string[], report: Report): Row[] {
  const file = shown(path);
  let rows: { line: number; cells: string[] }[];
  try {
    rows = parseDelimited(readText(path)).rows;
  } catch (cause) {
    throw cause instanceof SetupError ? cause : new SetupError(`${file}: ${messageOf(cause)}`, { cause });
  }
  // A title or a note may stand above the header.
  const start = rows.findIndex(({ cells }) => cells.some((cell) => FILE_HEADERS.includes(headerKey(cell))));
  const header = rows[start];
  if (!header)
    throw new SetupError(`${file}:1: no row has a column headed "file". Add a header such as: file,${known.join(",")}`);
  const keys = header.cells.map(headerKey);
  const fileColumn = FILE_HEADERS.map((key) => keys.indexOf(key)).find((index) => index >= 0) ?? 0;
  keys.forEach((key, index) => {
    const where = `${file}:${header.line}`;
    if (key && keys.indexOf(key) < index)
      throw new SetupError(`${where}: two columns are headed "${header.cells[index]}". Remove or rename one.`);
    if (key && index !== fileColumn && !known.some((name) => headerKey(name) === key)) {
      report(
        where,
        `the column "${header.cells[index]}" is not a field, so it is not scored. ${suggestion(header.cells[index] ?? "", known)}`,
      );
    }
  });
  return rows.slice(start + 1).flatMap(({ line, cells }) => {
    const where = `${file}:${line}`;
    const name = cellText(cells[fileColumn]);
    if (cells.every((cell) => !cell.trim()) || cells.map(headerKey).join() === keys.join()) return [];
    if (cells.slice(keys.length).some((cell) => cell.trim())) {
      throw new SetupError(
        `${where}: this row has more cells than the header. Put quotes around any value with a comma or semicolon in it.`,
      );
    }
    if (name)
      return [
        { where, file: documentName(name), cells: new Map(keys.map((key, index) => [key, cellText(cells[index])])) },
      ];
    report(where, "this row names no file, so it is left out. Fill in its file column.");
    return [];
  });
}

/** Undoes the ways in which spreadsheets are made to keep text as text. */
function cellText(cell = ""): string | null {
  return (
    restoreFormula(cell.trim())
      .replace(/^="(.*)"$/, "$1")
      .replace(/^'(?=\d[\d./-]*$)/, "") || null
  );
}

function place(values: Values, [key = "", ...rest]: readonly string[], value: Value): void {
  const inner = Object.hasOwn(values, key) && isValues(values[key]) ? values[key] : {};
  if (rest.length) place(inner, rest, value);
  values[key] = rest.length ? inner : value;
}

/** A list within a cell is a JSON array. */
function cellValue(field: Field, text: string | null): Value {
  if (field.type !== "list" || !text?.startsWith("[")) return text;
  try {
    return valuesSchema.parse({ list: parseJson(text) }).list ?? null;
  } catch {
    return text;
  }
}

function valuesIn(row: Row, slots: readonly Slot[]): Values {
  const values: Values = {};
  for (const { keys, field } of slots) {
    const text = row.cells.get(headerKey(keys.join(".")));
    if (text !== undefined) place(values, keys, cellValue(field, text));
  }
  return values;
}

/** `labels.csv`, with each list's rows from `labels.<field>.csv`. */
export function readCsvLabels(folder: string, fields: Fields, report: Report): RawLabel[] {
  const slots = slotsOf({ type: "object", fields });
  const names = (some: readonly Slot[]) => some.map(({ keys }) => keys.join("."));
  const rows = readTable(join(folder, "labels.csv"), [...names(slots), ...LABEL_HEADERS], report);
  const files = new Set(rows.map(({ file }) => file));
  const lists = slots.flatMap(({ keys, field }) => {
    const path = join(folder, `labels.${keys.join(".")}.csv`);
    if (field.type !== "list" || !existsSync(path)) return [];
    const plain = field.item.type !== "object";
    const inner = plain
      ? ["value", keys.at(-1) ?? ""].map((key) => ({ keys: [key], field: field.item }))
      : slotsOf(field.item);
    const byFile = groupBy(readTable(path, [...names(inner), "row"], report), ({ file }) => file);
    for (const [file, [first]] of byFile) {
      if (!files.has(file))
        report(first?.where ?? shown(path), `${file} has no row in labels.csv, so its rows here are left out.`);
    }
    return [
      {
        keys,
        byFile,
        itemOf: (row: Row) => (plain ? (Object.values(valuesIn(row, inner))[0] ?? null) : valuesIn(row, inner)),
      },
    ];
  });
  return rows.map((row) => {
    const values = valuesIn(row, slots);
    for (const { keys, byFile, itemOf } of lists) place(values, keys, (byFile.get(row.file) ?? []).map(itemOf));
    const where: RawLabel["where"] = (path = []) => {
      const list = lists.find(({ keys }) => keys.every((key, index) => path[index] === key));
      return list?.byFile.get(row.file)?.[Number(path[list.keys.length])]?.where ?? row.where;
    };
    const [group, split, corrected] = LABEL_HEADERS.map((key) => row.cells.get(key) ?? undefined);
    return { file: row.file, group, split, corrected: /^(?:true|yes|1|x)$/i.test(corrected ?? ""), values, where };
  });
}

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseJson } from "../../pipeline/base/exact-json.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { own } from "../../pipeline/base/own.ts";
import { spellingOf } from "../../pipeline/records/declared-names.ts";
import type { Field, Fields, ListField } from "../../pipeline/records/fields.ts";
import { isValues, type Value, type Values, valuesSchema } from "../../pipeline/records/record.ts";
import { amountToJson } from "../../pipeline/values/amount.ts";
import { DEFAULT_LOCALE, parseValue } from "../../pipeline/values/parse.ts";
import { isAmount } from "../../pipeline/values/scalar.ts";
import { shown } from "../files/files.ts";
import { type LabelRow, readLabelTable } from "./label-table.ts";
import { LABEL_KEYS, nameFinder, type RawLabel, type Report } from "./raw-labels.ts";

/** A field that takes a column, or for a list a file, of its own. */
interface Slot {
  name: string;
  keys: string[];
  field: Field;
}

/** A list's rows in its own file, by document. */
interface ListTable {
  keys: string[];
  rows: Map<string, { where: string; file: string; item: Value }[]>;
}

function slotsOf(field: Field, keys: string[] = []): Slot[] {
  return field.type === "object"
    ? Object.entries(field.fields).flatMap(([key, inner]) => slotsOf(inner, [...keys, key]))
    : [{ name: keys.join("."), keys, field }];
}

function place(values: Values, [key = "", ...rest]: readonly string[], value: Value): void {
  const present = own(values, key);
  const inner = isValues(present) ? present : {};
  if (rest.length) place(inner, rest, value);
  values[key] = rest.length ? inner : value;
}

function cellValue(field: Field, text: string | null, { isPawls }: LabelRow): Value {
  if (text === null) return null;
  if (isPawls && isAmount(field.type) && /^-?\d+\.\d+$/.test(text)) return amountToJson(text);
  if (field.type !== "list" || !text.startsWith("[")) return text;
  // A list within a cell is a JSON array. Anything else stays text, and is reported with the other unreadable labels.
  try {
    return valuesSchema.parse({ list: parseJson(text) }).list ?? null;
  } catch {
    return text;
  }
}

function valuesIn(row: LabelRow, slots: readonly Slot[]): Values {
  const values: Values = {};
  for (const { name, keys, field } of slots) {
    const text = row.cells.get(spellingOf(name));
    if (text !== undefined) place(values, keys, cellValue(field, text, row));
  }
  return values;
}

/** The files named `labels.<field>.csv`. */
export function listFilesIn(folder: string): { path: string; name: string }[] {
  return readdirSync(folder).flatMap((file) => {
    const name = /^labels\.(.+)\.csv$/i.exec(file)?.[1];
    return name ? { path: join(folder, file), name } : [];
  });
}

function readList(path: string, keys: string[], { item }: ListField, files: Set<string>, report: Report): ListTable {
  const isPlain = item.type !== "object";
  // The one column of a list of plain values is headed "value", or by the list's name.
  const slots = isPlain ? ["value", keys.at(-1) ?? ""].flatMap((key) => slotsOf(item, [key])) : slotsOf(item);
  const names = slots.map(({ name }) => name);
  const table = readLabelTable(path, names, ["row"], report);
  const find = nameFinder(files);
  const items = table.map((row) => {
    const values = valuesIn(row, slots);
    return { where: row.where, file: find(row.file), item: isPlain ? (Object.values(values)[0] ?? null) : values };
  });
  const rows = groupBy(items, ({ file }) => file);
  for (const [file, [first]] of rows) {
    if (first && !files.has(file))
      report(first.where, `${file} has no row in labels.csv, so its rows here are left out.`);
  }
  return { keys, rows };
}

/** `labels.csv`, with each list's rows from `labels.<field>.csv`. */
export function readCsvLabels(folder: string, fields: Fields, report: Report): RawLabel[] {
  const slots = slotsOf({ type: "object", fields });
  const [listNames, columnNames] = [true, false].map((isList) =>
    slots.filter(({ field }) => (field.type === "list") === isList).map(({ name }) => name),
  ) as [string[], string[]];
  // A field that is itself called group, split or corrected has that column to itself.
  const labelKeys = LABEL_KEYS.filter((key) => slots.every(({ name }) => spellingOf(name) !== key));
  const rows = readLabelTable(join(folder, "labels.csv"), columnNames, [...listNames, ...labelKeys], report);
  const files = new Set(rows.map(({ file }) => file));
  const lists = listFilesIn(folder).flatMap(({ path, name }) => {
    const slot = slots.find((one) => spellingOf(one.name) === spellingOf(name));
    if (slot?.field.type === "list") return readList(path, slot.keys, slot.field, files, report);
    report(shown(path), `"${name}" is not a list, so this file is not read. ${suggestion(name, listNames)}`);
    return [];
  });
  return rows.map((row) => {
    const values = valuesIn(row, slots);
    for (const list of lists) place(values, list.keys, list.rows.get(row.file)?.map(({ item }) => item) ?? []);
    const where: RawLabel["where"] = (path = []) => {
      const list = lists.find(({ keys }) => keys.every((key, index) => path[index] === key));
      return list?.rows.get(row.file)?.[Number(path[list.keys.length])]?.where ?? row.where;
    };
    const [group, split, corrected = ""] = LABEL_KEYS.map(
      (key) => (labelKeys.includes(key) && row.cells.get(key)) || undefined,
    );
    const isCorrected = parseValue({ type: "boolean" }, corrected, DEFAULT_LOCALE) === true;
    return { file: row.file, group, split, corrected: isCorrected, values, where };
  });
}

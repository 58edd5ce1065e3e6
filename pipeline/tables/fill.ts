import { stringify } from "csv-stringify/sync";
import { own } from "../base/own.ts";
import type { Fields } from "../records/fields.ts";
import { leavesOf } from "../records/fields.ts";
import type { ExtractedValue, Status, Values } from "../records/record.ts";
import { leafName, nestValues } from "../records/record.ts";
import { groupsOf, rowsOf } from "../records/rows.ts";
import { withPrintedDecimals } from "../values/amount.ts";
import { defuseFormula } from "../values/formula.ts";
import { scalarText } from "../values/parse.ts";
import { isAmount } from "../values/scalar.ts";
import type { TablePlan } from "./plan.ts";

/** Each table's name, and its CSV lines for one document. */
export type TableLines = Record<string, string>;

function csvLines(rows: string[][]): string {
  return stringify(
    rows.map((row) => row.map(defuseFormula)),
    { record_delimiter: "\r\n", quoted_match: /[\r\n]/ },
  );
}

/** A record's values for its tables, where an amount keeps the decimals that it was printed with: 1200.70, and 1200 yen. */
export function valuesAsPrinted(fields: Fields, extractedValues: readonly ExtractedValue[]): Values {
  const amounts = new Set(leavesOf(fields).flatMap(({ name, field }) => (isAmount(field.type) ? name : [])));
  return nestValues(fields, extractedValues, (extracted) => {
    const { path = [], value = null, normalized_value: amount = null } = extracted ?? {};
    return typeof amount === "number" && value && amounts.has(leafName(path))
      ? withPrintedDecimals(amount, value)
      : amount;
  });
}

export function fillTables(
  plan: TablePlan,
  fields: Fields,
  record: { file: string; status: Status; values: Values },
): TableLines {
  const groups = groupsOf(fields);
  const lines = plan.tables.map(({ name, list, columns }) => {
    const group = groups.find((candidate) => candidate.list === list);
    const rows = (group ? rowsOf(record.values, group) : []).map(({ number, cells }) => [
      record.file,
      ...(list === null ? [] : [number]),
      ...columns.map(({ field }) => scalarText(cells.get(field) ?? "")),
      record.status,
    ]);
    return [name, csvLines(rows)];
  });
  return Object.fromEntries(lines);
}

/** The whole CSV files, by table name. The byte-order mark makes Excel read them as UTF-8. */
export function joinTables(plan: TablePlan, documents: readonly TableLines[]): Record<string, string> {
  const files = plan.tables.map(({ name, list, columns }) => {
    const header = [
      "file",
      ...(list === null ? [] : ["row"]),
      ...columns.map((column) => column.header),
      "review_status",
    ];
    return [name, `\ufeff${csvLines([header])}${documents.map((lines) => own(lines, name) ?? "").join("")}`];
  });
  return Object.fromEntries(files);
}

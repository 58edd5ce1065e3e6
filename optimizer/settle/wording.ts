import type { Value } from "../../pipeline/records/record.ts";
import { scalarsOf } from "../../pipeline/records/record.ts";
import { scalarText } from "../../pipeline/values/parse.ts";
// The dashboard's bundle holds this file, so it reads no files.

export function questionText({ field, row, isRow }: { field: string; row: readonly string[]; isRow: boolean }): string {
  const where = row.length ? `, in the row with ${row.slice(0, 4).join(", ")}` : "";
  return isRow ? `Does ${field} have this row${where}?` : `What is ${field}${where}?`;
}

export function optionText(value: Value): string {
  if (value === null) return "(there is none)";
  return typeof value === "object"
    ? scalarsOf({ value })
        .map((one) => scalarText(one.value))
        .join(" · ")
    : scalarText(value);
}

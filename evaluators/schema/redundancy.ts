import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { groupsOf, rowsOf } from "../../pipeline/records/rows.ts";
import { foldText } from "../../pipeline/values/characters.ts";
import { valuesByField } from "./field-pairs.ts";

const MIN_DISTINCT_VALUES = 3;

/**
 * Fields that hold the same name or code in every row, each mapped to the first of its set. Amounts and dates
 * are never twins: a subtotal that always equals the total says something about the documents.
 */
export function duplicateFields(fields: Fields, records: readonly Values[]): Map<string, string> {
  const twins = new Map<string, string>();
  for (const group of groupsOf(fields)) {
    const leaves = group.leaves.filter(({ field }) => field.type === "text" || field.type === "id");
    if (leaves.length < 2) continue;
    const rows = records.flatMap((values) => rowsOf(values, { ...group, leaves }));
    const firstWith = new Map<string, string>();
    for (const { name } of leaves) {
      const column = rows.map(({ cells }) => foldText(String(cells.get(name) ?? "")));
      if (new Set(column.filter(Boolean)).size < MIN_DISTINCT_VALUES) continue;
      const first = firstWith.get(column.join("\0"));
      if (first) twins.set(name, first);
      else firstWith.set(column.join("\0"), name);
    }
  }
  return twins;
}

/** Fields that no record has a value for. */
export function emptyFields(fields: Fields, records: readonly Values[]): string[] {
  const filled = new Set(records.flatMap((values) => [...valuesByField(values).keys()]));
  return leavesOf(fields).flatMap(({ name }) => (filled.has(name) ? [] : name));
}

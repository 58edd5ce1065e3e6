import { memoize } from "../base/memo.ts";
import type { Scalar } from "../values/scalar.ts";
import { type Fields, type Leaf, leavesOf } from "./fields.ts";
import { type Value, type Values, valueAt } from "./record.ts";

/** The fields that share a table: those outside every list (`list` is null), or those of one list. */
export interface Group {
  list: string | null;
  leaves: Leaf[];
}

export interface Row {
  /** "" outside lists, "2" in a list, and "2.1" for the first row within the second. */
  number: string;
  cells: Map<string, Scalar>;
}

export const groupsOf = memoize((fields: Fields): readonly Group[] => {
  const groups = new Map<string | null, Leaf[]>([[null, []]]);
  for (const leaf of leavesOf(fields)) groups.set(leaf.list, [...(groups.get(leaf.list) ?? []), leaf]);
  return [...groups].map(([list, leaves]) => ({ list, leaves }));
});

/** A record's values for one group of fields, as flat rows keyed by the fields' dotted names. */
export function rowsOf(values: Values, { leaves }: Group): Row[] {
  const steps = leaves[0]?.steps ?? [];
  const toRow = steps.slice(0, steps.lastIndexOf(null) + 1);
  const keysToRow = toRow.filter((step) => step !== null).length;
  const descend = (value: Value, level: number, numbers: number[]): Row[] => {
    const step = toRow[level];
    if (step === null) {
      const items = Array.isArray(value) ? value : [];
      return items.flatMap((item, index) => descend(item, level + 1, [...numbers, index + 1]));
    }
    if (step !== undefined) return descend(valueAt(value, [step]), level + 1, numbers);
    const cells = leaves.flatMap((leaf) => {
      const cell = valueAt(value, leaf.keys.slice(keysToRow));
      return cell === null || typeof cell === "object" ? [] : [[leaf.name, cell] as const];
    });
    return [{ number: numbers.join("."), cells: new Map(cells) }];
  };
  return descend(values, 0, []);
}

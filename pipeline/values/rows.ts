import { type Fields, type Leaf, leavesOf } from "../fields.ts";
import { isValues, type Scalar, type Value, type Values, valueAt } from "../record.ts";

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

export function groupsOf(fields: Fields): Group[] {
  const groups = new Map<string | null, Leaf[]>([[null, []]]);
  for (const leaf of leavesOf(fields)) groups.set(leaf.list, [...(groups.get(leaf.list) ?? []), leaf]);
  return [...groups].map(([list, leaves]) => ({ list, leaves }));
}

/** A record's values for one group of fields, as flat rows keyed by the fields' dotted names. */
export function rowsOf(values: Values, { list, leaves }: Group): Row[] {
  const steps = leaves[0]?.steps ?? [];
  const keys = steps.slice(0, steps.lastIndexOf(null) + 1).filter((step) => step !== null);
  const depth = keys.length;
  const descend = (value: Value, level: number, numbers: number[]): Row[] => {
    if (Array.isArray(value)) return value.flatMap((item, index) => descend(item, level, [...numbers, index + 1]));
    if (level < depth)
      return isValues(value) ? descend(valueAt(value, keys.slice(level, level + 1)), level + 1, numbers) : [];
    if (list !== null && !numbers.length) return [];
    const cells = leaves.flatMap((leaf) => {
      const cell = valueAt(value, leaf.keys.slice(depth));
      return cell === null || typeof cell === "object" ? [] : [[leaf.name, cell] as const];
    });
    return [{ number: numbers.join("."), cells: new Map(cells) }];
  };
  return descend(values, 0, []);
}

import { z } from "zod";
import { type Fields, type Leaf, nameKey, nameWords } from "../records/fields.ts";
import { groupsOf } from "../records/rows.ts";

const tableSchema = z.object({
  name: z.string(),
  /** The list whose rows it holds, or null for a row a document. */
  list: z.string().nullable(),
  columns: z.array(z.object({ header: z.string(), field: z.string() })),
});

export const tablePlanSchema = z.object({ tables: z.array(tableSchema) });
export type TablePlan = z.infer<typeof tablePlanSchema>;

/** Code adds these to every table, so no planned column may take their names. */
const RESERVED_HEADERS = ["file", "row", "review_status"];

/** An overview and one table for each list, with a column for each field. */
export function defaultPlan(fields: Fields): TablePlan {
  const names = new Set<string>();
  return {
    tables: groupsOf(fields).map(({ list, leaves }) => {
      const headers = new Set(RESERVED_HEADERS.map(headerKey));
      return {
        name: unusedName(list === null ? "overview" : nameWords(list).join("_").slice(0, 60) || "list", names),
        list,
        columns: leaves.map((leaf) => ({ header: unusedName(headerOf(leaf), headers), field: leaf.name })),
      };
    }),
  };
}

function headerOf({ name, list, keys }: Leaf): string {
  if (list === null) return name;
  return name === list ? (keys.at(-1) ?? name) : name.slice(list.length + 1);
}

function headerKey(header: string): string {
  return nameKey(header) || header;
}

/** Adds a number where the name is taken, and takes it. */
export function unusedName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let suffix = 2; taken.has(headerKey(name)); suffix++) name = `${wanted}_${suffix}`;
  taken.add(headerKey(name));
  return name;
}

/** Why code could not fill a plan, or nothing if it can. */
export function planFaults(plan: TablePlan, fields: Fields): string[] {
  const groups = groupsOf(fields);
  const repeated = (names: string[]) =>
    names.filter((name, index) => names.map(headerKey).indexOf(headerKey(name)) < index);
  const faults = repeated(plan.tables.map((table) => table.name)).map((name) => `two tables are named "${name}"`);
  if (!plan.tables.some((table) => table.list === null)) faults.push("there is no overview table");
  for (const { name, list, columns } of plan.tables) {
    // The name becomes a file's name.
    if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N}_ -]{0,79}$/u.test(name)) faults.push(`"${name}" cannot be a file's name`);
    const leaves = groups.find((group) => group.list === list)?.leaves;
    if (!leaves) faults.push(`the table "${name}" is for "${list}", which is not a list`);
    for (const { header, field } of columns) {
      if (!header.trim()) faults.push(`a column of "${name}" has no header`);
      if (leaves?.every((leaf) => leaf.name !== field))
        faults.push(`"${field}" is not a field of the rows in "${name}"`);
    }
    for (const header of repeated([...RESERVED_HEADERS, ...columns.map((column) => column.header)])) {
      faults.push(`"${name}" has two columns headed "${header}"`);
    }
  }
  return faults;
}

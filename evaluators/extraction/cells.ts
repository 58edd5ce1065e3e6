import { z } from "zod";
import { own } from "../../pipeline/base/own.ts";
import type { Field, Fields } from "../../pipeline/records/fields.ts";
import { isValues, type Path, pathSchema, pathText, type Value, type Values } from "../../pipeline/records/record.ts";
import { areClose, type Comparable, comparable, isLenient, valueKey } from "../../pipeline/values/compare.ts";
import type { Scalar, ScalarField } from "../../pipeline/values/scalar.ts";
import { scalarSchema } from "../../pipeline/values/scalar.ts";
import { assign, assignRows } from "../base/assignment.ts";

export const OUTCOMES = ["correct", "wrong", "missed", "invented"] as const;

const sideSchema = z.object({ path: pathSchema, value: scalarSchema }).nullable();

/** One labelled or extracted value, with its counterpart once rows are paired. */
export const cellSchema = z.object({
  field: z.string(),
  outcome: z.enum(OUTCOMES),
  expected: sideSchema,
  found: sideSchema,
});
export type Cell = z.infer<typeof cellSchema>;

/** Parsed values. A top-level field that is left out is not labelled; `unscored` names labels that could not be read. */
export interface Label {
  values: Values;
  unscored?: readonly string[];
}

type Node =
  | ({ kind: "value"; name: string; field: ScalarField; lenient: boolean; path: Path; value: Scalar } & Comparable)
  | { kind: "object"; members: Node[] }
  | { kind: "list"; rows: Node[] }
  | { kind: "empty" | "unscored" };

const EMPTY: Node = { kind: "empty" };

const membersOf = (node: Node) => (node.kind === "object" ? node.members : []);
const rowsOf = (node: Node) => (node.kind === "list" ? node.rows : []);

function prepare(
  field: Field,
  value: Value | undefined,
  path: Path,
  name: string,
  unscored: ReadonlySet<string>,
): Node {
  if (unscored.size && unscored.has(pathText(path))) return { kind: "unscored" };
  if (value === null || value === undefined) return EMPTY;
  if (field.type === "object") {
    if (!isValues(value)) return EMPTY;
    const members = Object.entries(field.fields).map(([key, inner]) =>
      prepare(inner, own(value, key), [...path, key], `${name}.${key}`, unscored),
    );
    return { kind: "object", members };
  }
  if (field.type === "list") {
    const rows = Array.isArray(value)
      ? value.map((item, index) => prepare(field.item, item, [...path, index], name, unscored))
      : [];
    return { kind: "list", rows };
  }
  if (typeof value === "object") return EMPTY;
  const { key, position } = comparable(field, valueKey(field, value));
  return { kind: "value", name, field, key, position, lenient: isLenient(field), path, value };
}

/** Null where equal rows might not be each other's best partners: under a tolerance, or with a label unscored. */
function signature(node: Node): string | null {
  if (node.kind === "value") return node.lenient ? null : JSON.stringify(node.key);
  if (node.kind === "empty") return "";
  const parts = [...membersOf(node), ...rowsOf(node)].map(signature);
  if (node.kind === "unscored" || parts.includes(null)) return null;
  return node.kind === "list" ? `[${parts.sort()}]` : `{${parts}}`;
}

// These two settle ties between pairings with as many correct cells, so that the order of rows never changes a count.
/** A value that stands opposite an unscored label costs nothing. */
const EXCUSED = 1e-3;
/** A wrong value beside the right one says more than one missed and one invented. */
const FACING = 1e-5;

function valueCount(node: Node): number {
  if (node.kind === "value") return 1;
  return [...membersOf(node), ...rowsOf(node)].reduce((sum, inner) => sum + valueCount(inner), 0);
}

/** How many cells are correct if these two are paired. It runs for every pair of rows, hence the plain loops. */
function worth(expected: Node, found: Node): number {
  if (expected.kind === "value" && found.kind === "value") {
    return expected.key === found.key || (expected.lenient && areClose(expected.field, expected, found)) ? 1 : FACING;
  }
  if (expected.kind === "unscored") return EXCUSED * valueCount(found);
  let total = 0;
  if (expected.kind === "object" && found.kind === "object") {
    for (let index = 0; index < expected.members.length; index++) {
      total += worth(expected.members[index] ?? EMPTY, found.members[index] ?? EMPTY);
    }
  } else if (expected.kind === "list" && found.kind === "list") {
    const ofRows = (a: number, b: number) => worth(expected.rows[a] ?? EMPTY, found.rows[b] ?? EMPTY);
    for (const [a, b] of assign(expected.rows.length, found.rows.length, ofRows)) total += ofRows(a, b);
  }
  return total;
}

function compare(expected: Node, found: Node): Cell[] {
  if (expected.kind === "unscored") return [];
  if (expected.kind === "object" || found.kind === "object") {
    const [left, right] = [membersOf(expected), membersOf(found)];
    return (left.length ? left : right).flatMap((_, index) => compare(left[index] ?? EMPTY, right[index] ?? EMPTY));
  }
  if (expected.kind === "list" || found.kind === "list") {
    const [left, right] = [rowsOf(expected), rowsOf(found)];
    const partners = new Map(assignRows(left, right, signature, worth));
    const paired = new Set(partners.values());
    return [
      ...left.flatMap((row, index) => compare(row, right[partners.get(index) ?? -1] ?? EMPTY)),
      ...right.flatMap((row, index) => (paired.has(index) ? [] : compare(EMPTY, row))),
    ];
  }
  const [a, b] = [expected.kind === "value" ? expected : null, found.kind === "value" ? found : null];
  const name = (a ?? b)?.name;
  if (name === undefined) return [];
  const outcome = !b ? "missed" : !a ? "invented" : worth(a, b) === 1 ? "correct" : "wrong";
  return [
    {
      field: name,
      outcome,
      expected: a && { path: a.path, value: a.value },
      found: b && { path: b.path, value: b.value },
    },
  ];
}

/** Sets a parsed output beside its label, cell by cell. Rows pair up by optimal assignment, in any order. */
export function compareCells(fields: Fields, label: Label, output: Values): Cell[] {
  const unscored = new Set(label.unscored);
  return Object.entries(fields).flatMap(([key, field]) => {
    const expected = own(label.values, key);
    if (expected === undefined) return [];
    return compare(
      prepare(field, expected, [key], key, unscored),
      prepare(field, own(output, key), [key], key, new Set()),
    );
  });
}

import { z } from "zod";
import { type Field, type Fields, own, type ScalarField } from "../pipeline/fields.ts";
import {
  isValues,
  type Path,
  pathSchema,
  pathText,
  type Scalar,
  scalarSchema,
  type Value,
  type Values,
} from "../pipeline/record.ts";
import { isLenient, keysAreClose, valueKey } from "../pipeline/values/compare.ts";
import { assignRows, type Pairing } from "./assignment.ts";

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
  | { kind: "value"; name: string; field: ScalarField; key: string; lenient: boolean; path: Path; value: Scalar }
  | { kind: "object"; members: Node[] }
  | { kind: "list"; rows: Node[] }
  | { kind: "empty" | "unscored" };

const EMPTY: Node = { kind: "empty" };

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
  return typeof value === "object"
    ? EMPTY
    : { kind: "value", name, field, key: valueKey(field, value), lenient: isLenient(field), path, value };
}

/** Null where equal rows might not be each other's best partners: under a tolerance, or with lists of their own. */
function signature(node: Node): string | null {
  if (node.kind === "value") return node.lenient ? null : node.key;
  if (node.kind !== "object") return node.kind === "empty" ? "" : null;
  const parts = node.members.map(signature);
  return parts.includes(null) ? null : parts.join("\0");
}

/** Of two pairings with as many correct cells, the one that sets more values side by side reads better. */
const FACING = 1e-5;

function worth(expected: Node, found: Node): number {
  if (expected.kind === "value" && found.kind === "value") {
    return expected.key === found.key || (expected.lenient && keysAreClose(expected.field, expected.key, found.key))
      ? 1
      : FACING;
  }
  let total = 0;
  if (expected.kind === "object" && found.kind === "object") {
    for (let index = 0; index < expected.members.length; index++)
      total += worth(expected.members[index] ?? EMPTY, found.members[index] ?? EMPTY);
  } else if (expected.kind === "list" && found.kind === "list") {
    for (const [a, b] of pairRows(expected.rows, found.rows))
      total += worth(expected.rows[a] ?? EMPTY, found.rows[b] ?? EMPTY);
  }
  return total;
}

function pairRows(expected: Node[], found: Node[]): Pairing {
  return assignRows(expected, found, signature, worth);
}

function compare(expected: Node, found: Node): Cell[] {
  if (expected.kind === "unscored") return [];
  const membersOf = (node: Node) => (node.kind === "object" ? node.members : []);
  const rowsOf = (node: Node) => (node.kind === "list" ? node.rows : []);
  if (expected.kind === "object" || found.kind === "object") {
    const [left, right] = [membersOf(expected), membersOf(found)];
    return (left.length ? left : right).flatMap((_, index) => compare(left[index] ?? EMPTY, right[index] ?? EMPTY));
  }
  if (expected.kind === "list" || found.kind === "list") {
    const [left, right] = [rowsOf(expected), rowsOf(found)];
    const partners = new Map(pairRows(left, right));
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

import { z } from "zod";
import { groupBy } from "../base/group-by.ts";
import { own } from "../base/own.ts";
import type { Scalar } from "../values/scalar.ts";
import { scalarSchema } from "../values/scalar.ts";
import type { Field, Fields, Leaf } from "./fields.ts";

export type Value = Scalar | null | Value[] | Values;
export interface Values {
  [name: string]: Value;
}

export const valueSchema: z.ZodType<Value> = z.json();
export const valuesSchema: z.ZodType<Values> = z.record(z.string(), valueSchema);

/** The way to one value: names for objects, indexes from 0 for lists. */
export const pathSchema = z.array(z.union([z.string(), z.number()]));
export type Path = z.infer<typeof pathSchema>;

export const sourceSchema = z.object({
  page: z.number(),
  quote: z.string(),
  /** Left, top, right and bottom, as fractions of the page. */
  box: z.tuple([z.number(), z.number(), z.number(), z.number()]),
});
export type Source = z.infer<typeof sourceSchema>;

/** What an engine found for one field, or for one field of one row. */
export const extractedValueSchema = z.object({
  path: pathSchema,
  value: z.string().nullable(),
  normalized_value: scalarSchema.nullable(),
  reason: z.string(),
  confidence: z.number().min(0).max(1),
  source: sourceSchema.nullable(),
  /** The printed value has another reading, which the document or the model speaks for. Of no value: it may have been missed. */
  ambiguous: z.boolean().optional(),
});
export type ExtractedValue = z.infer<typeof extractedValueSchema>;

export const problemSchema = z.object({
  kind: z.string(),
  message: z.string(),
  /** The values at fault, such as `items[2].amount`. */
  fields: z.array(z.string()).optional(),
});
export type Problem = z.infer<typeof problemSchema>;

export const statusSchema = z.enum(["accepted", "review", "failed"]);
export type Status = z.infer<typeof statusSchema>;

export function isValues(value: Value | undefined): value is Values {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `items[2].amount`. Rows count from 1, as in the tables. */
export function pathText(path: Path): string {
  return path.map((step, index) => (typeof step === "number" ? `[${step + 1}]` : index ? `.${step}` : step)).join("");
}

export function parsePath(text: string): Path {
  return [...text.matchAll(/\[(\d+)\]|[^.[\]]+/g)].map(([name, row]) => (row ? Number(row) - 1 : name.trim()));
}

/** `items.amount`: the name of the field that a path leads to. */
export function leafName(path: Path): string {
  return path.filter((step) => typeof step === "string").join(".");
}

/** The path to a field's value in the rows with these indexes, outermost first. */
export function pathIn({ steps }: Leaf, rows: readonly number[]): Path {
  const left = [...rows];
  return steps.map((step) => step ?? left.shift() ?? 0);
}

export function valueAt(root: Value | undefined, path: Path): Value {
  let value = root;
  for (const step of path) {
    if (typeof step === "number") value = Array.isArray(value) ? value[step] : undefined;
    else value = isValues(value) ? own(value, step) : undefined;
  }
  return value ?? null;
}

/** Every value that is present, with its path. */
export function scalarsOf(root: Value, start: Path = []): { path: Path; value: Scalar }[] {
  const found: { path: Path; value: Scalar }[] = [];
  const visit = (value: Value, path: Path) => {
    if (typeof value !== "object") found.push({ path, value });
    else if (Array.isArray(value)) for (const [index, item] of value.entries()) visit(item, [...path, index]);
    else for (const [key, inner] of Object.entries(value ?? {})) if (inner !== null) visit(inner, [...path, key]);
  };
  visit(root, start);
  return found;
}

/** Whether any value is present. */
export function hasScalar(value: Value): boolean {
  return typeof value !== "object" || (value !== null && Object.values(value).some(hasScalar));
}

/** Arranges a flat list of extracted values in the shape of the fields, with `render` giving each leaf. */
export function nestValues(
  fields: Fields,
  extractedValues: readonly ExtractedValue[],
  render: (extracted?: ExtractedValue) => Value,
): Values {
  const members = (inner: Fields, within: readonly ExtractedValue[], depth: number): Values => {
    const byStep = groupBy(within, ({ path }) => path[depth]);
    return Object.fromEntries(
      Object.entries(inner).map(([key, field]) => [key, nest(field, byStep.get(key) ?? [], depth + 1)]),
    );
  };
  const nest = (field: Field, within: readonly ExtractedValue[], depth: number): Value => {
    if (field.type === "object") return members(field.fields, within, depth);
    if (field.type !== "list") return render(within[0]);
    return [...groupBy(within, ({ path }) => path[depth]).values()].map((row) => nest(field.item, row, depth + 1));
  };
  return members(fields, extractedValues, 0);
}

export function valuesOf(fields: Fields, extractedValues: readonly ExtractedValue[]): Values {
  return nestValues(fields, extractedValues, (extracted) => extracted?.normalized_value ?? null);
}

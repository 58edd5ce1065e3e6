import { z } from "zod";
import { memoize } from "../base/memo.ts";
import type { FieldTraits, ScalarField } from "../values/scalar.ts";
import { SCALAR_TYPES, traitsSchema } from "../values/scalar.ts";

export type ObjectField = FieldTraits & { type: "object"; fields: Fields };
export type ListField = FieldTraits & { type: "list"; item: Field };
export type Field = ScalarField | ObjectField | ListField;
export interface Fields {
  [name: string]: Field;
}

export const fieldsSchema: z.ZodType<Fields> = z.lazy(() => z.record(z.string(), fieldSchema));

const fieldSchema: z.ZodType<Field> = z.lazy(() =>
  z.union([
    traitsSchema.extend({ type: z.enum(SCALAR_TYPES), values: z.array(z.string()).optional() }),
    traitsSchema.extend({ type: z.literal("object"), fields: fieldsSchema }),
    traitsSchema.extend({ type: z.literal("list"), item: fieldSchema }),
  ]),
);

/** A field that holds values itself, with the way to it. */
export interface Leaf {
  /** The dotted name that scores and prompt files use: `items.amount`. */
  name: string;
  keys: string[];
  /** The keys, with null wherever a row's index goes. */
  steps: (string | null)[];
  field: ScalarField;
  /** The dotted name of the innermost list around it, if any. */
  list: string | null;
}

export function isScalar(field: Field): field is ScalarField {
  return field.type !== "object" && field.type !== "list";
}

/** Every scalar field in declared order. `critical`, `sensitive` and `derived` pass from a container to all that it holds. */
export const leavesOf = memoize((fields: Fields): readonly Leaf[] => {
  const visit = (field: Field, steps: Leaf["steps"], list: string | null, outer: FieldTraits): Leaf[] => {
    const keys = steps.filter((step) => step !== null);
    const traits = {
      critical: field.critical ?? outer.critical,
      sensitive: field.sensitive ?? outer.sensitive,
      derived: field.derived ?? outer.derived,
    };
    if (field.type === "list") return visit(field.item, [...steps, null], keys.join("."), traits);
    if (field.type === "object") {
      return Object.entries(field.fields).flatMap(([key, inner]) => visit(inner, [...steps, key], list, traits));
    }
    return [{ name: keys.join("."), keys, steps, field: { ...field, ...traits }, list }];
  };
  return Object.entries(fields).flatMap(([key, field]) => visit(field, [key], null, {}));
});

/** The words of a name in any convention: `invoiceNumber` and `invoice_number` both give `invoice`, `number`. */
export function nameWords(name: string): string[] {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter(Boolean);
}

/** Equal for names that differ only in case, spacing and punctuation. */
export function nameKey(name: string): string {
  return nameWords(name).join("");
}

/** Examples are values from documents, and have no place in another document's prompt or record. */
export function withoutExamples(fields: Fields): Fields {
  return fieldsSchema.parse(
    JSON.parse(
      JSON.stringify(fields, (key, value) => (key === "examples" && Array.isArray(value) ? undefined : value)),
    ),
  );
}

export function criticalNames(fields: Fields): string[] {
  return leavesOf(fields).flatMap(({ name, field }) => (field.critical ? name : []));
}

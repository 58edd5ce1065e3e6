import { z } from "zod";

export const scalarSchema = z.union([z.string(), z.number(), z.boolean()]);
export type Scalar = string | number | boolean;

export const SCALAR_TYPES = ["text", "id", "number", "money", "date", "boolean", "enum"] as const;
export type ScalarType = (typeof SCALAR_TYPES)[number];

export const MATCHES = ["exact", "loose", "fuzzy"] as const;

export const traitsSchema = z.object({
  description: z.string().optional(),
  required: z.boolean().optional(),
  critical: z.boolean().optional(),
  sensitive: z.boolean().optional(),
  /** The value is worked out, and need not be printed. */
  derived: z.boolean().optional(),
  match: z.enum(MATCHES).optional(),
  /** How alike two texts must be under `match: fuzzy`. */
  similarity: z.number().optional(),
  /** How far apart two amounts, or two dates in days, may be. */
  tolerance: z.number().optional(),
  // The rest is filled in by schema inference.
  format: z.string().optional(),
  examples: z.array(z.string()).optional(),
  synonyms: z.array(z.string()).optional(),
  reason: z.string().optional(),
  section: z.string().optional(),
});

export type FieldTraits = z.infer<typeof traitsSchema>;
export type ScalarField = FieldTraits & { type: ScalarType; values?: string[] };

export function isAmount(type: string): boolean {
  return type === "money" || type === "number";
}

/** A yes, a category or a derived value is a judgement about the text, and need not stand in it. */
export function mustBePrinted({ type, derived }: ScalarField): boolean {
  return !derived && type !== "boolean" && type !== "enum";
}

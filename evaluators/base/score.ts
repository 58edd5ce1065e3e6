import { z } from "zod";
import { MASK, maskText } from "../../pipeline/values/mask.ts";
import type { Scalar, ScalarField } from "../../pipeline/values/scalar.ts";

export const SCORE_NAMES = ["schema", "extraction", "csv"] as const;

export const findingSchema = z.object({
  evaluator: z.string(),
  kind: z.string(),
  /** The dotted name of the field at fault. */
  field: z.string().nullable(),
  message: z.string(),
});
export type Finding = z.infer<typeof findingSchema>;

/** One evaluator's view of one document. A null score leaves the document out. */
export interface Score {
  score: number | null;
  findings: Finding[];
}

/** A value as findings may show it. */
export function quoted(field: ScalarField, value: Scalar): string {
  return field.sensitive ? MASK : maskText(JSON.stringify(value));
}

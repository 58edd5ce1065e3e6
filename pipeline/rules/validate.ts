import { z } from "zod";
import { type Field, type Fields, fieldsSchema, leavesOf } from "../records/fields.ts";
import {
  type ExtractedValue,
  hasScalar,
  isValues,
  leafName,
  type Path,
  type Problem,
  pathText,
  type Value,
  type Values,
  valueAt,
} from "../records/record.ts";
import { mustBePrinted } from "../values/scalar.ts";
import { brokenRules } from "./apply.ts";
import { ruleSchema } from "./rule.ts";

/** What a document is read against: a dataset's fields and rules, or an inferred schema (`dataset` is null). */
export const targetSchema = z.object({
  dataset: z.string().nullable(),
  /** Which of an inferred schema's kinds of document it is, where there are several. */
  kind: z.string().optional(),
  locale: z.string(),
  fields: fieldsSchema,
  rules: z.array(ruleSchema),
});
export type Target = z.infer<typeof targetSchema>;

/** What is wrong with a record, whoever wrote it. */
export function recordProblems({ fields, rules, locale }: Target, values: Values): Problem[] {
  if (!hasScalar(values)) return [{ kind: "empty-result", message: "No value was found for any field" }];
  const missing = missingValues({ type: "object", fields }, values, []).map(pathText);
  return [
    ...missing.map((name) => ({ kind: "required", message: `${name} is required, and has no value`, fields: [name] })),
    ...brokenRules(rules, fields, values, locale),
  ];
}

function missingValues(field: Field, value: Value, path: Path): Path[] {
  if (!hasScalar(value)) return field.required ? [path] : [];
  if (field.type === "list" && Array.isArray(value))
    return value.flatMap((item, index) => missingValues(field.item, item, [...path, index]));
  if (field.type !== "object" || !isValues(value)) return [];
  return Object.entries(field.fields).flatMap(([key, inner]) =>
    missingValues(inner, valueAt(value, [key]), [...path, key]),
  );
}

/** Which of an engine's values cannot be taken on trust. */
export function doubtfulValues(
  fields: Fields,
  extractedValues: readonly ExtractedValue[],
  minConfidence: number,
): Problem[] {
  const leaves = new Map(leavesOf(fields).map(({ name, field }) => [name, field]));
  return extractedValues.flatMap(({ path, value, normalized_value, source, confidence, ambiguous }) => {
    const field = leaves.get(leafName(path));
    if (!field) return [];
    const name = pathText(path);
    const doubt = (kind: string, cause: string) => [{ kind, message: `${name} ${cause}`, fields: [name] }];
    if (value === null)
      return ambiguous && !field.required ? doubt("low-confidence", "has no value, and may have been missed") : [];
    if (normalized_value === null) return doubt("unreadable-value", `cannot be read as ${field.type}`);
    if (!source && mustBePrinted(field)) return doubt("not-in-source", "is not in the document");
    if (ambiguous) return doubt("two-readings", "can be read in two ways");
    return confidence < minConfidence ? doubt("low-confidence", `has a confidence of ${confidence.toFixed(2)}`) : [];
  });
}

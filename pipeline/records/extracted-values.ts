import { own } from "../base/own.ts";
import { isUnsettled } from "../values/evidence.ts";
import { isBlank, parseValue, scalarText } from "../values/parse.ts";
import type { Field, Fields } from "./fields.ts";
import { type ExtractedValue, isValues, type Path, type Value, type Values } from "./record.ts";

/** Turns a plain record, as a person or another pipeline gives it, into one extracted value for each field. */
export function toExtractedValues(fields: Fields, values: Values, locale: string, reason: string): ExtractedValue[] {
  const visit = (field: Field, value: Value | undefined, path: Path): ExtractedValue[] => {
    if (field.type === "list")
      return Array.isArray(value) ? value.flatMap((item, row) => visit(field.item, item, [...path, row])) : [];
    if (field.type === "object") {
      return Object.entries(field.fields).flatMap(([key, inner]) =>
        visit(inner, isValues(value) ? own(value, key) : null, [...path, key]),
      );
    }
    if (value === undefined || value === null || isBlank(value)) return [absent(path, reason)];
    const raw = typeof value === "object" ? JSON.stringify(value) : value;
    return [
      {
        path,
        value: scalarText(raw),
        normalized_value: parseValue(field, raw, locale) ?? null,
        reason,
        confidence: 1,
        source: null,
        ...(isUnsettled(field, raw, locale) && { ambiguous: true }),
      },
    ];
  };
  return visit({ type: "object", fields }, values, []);
}

export function absent(path: Path, reason: string): ExtractedValue {
  return { path, value: null, normalized_value: null, reason, confidence: 0, source: null };
}

import { own } from "../base/own.ts";
import { isBlank, parseValue } from "../values/parse.ts";
import type { Scalar, ScalarField } from "../values/scalar.ts";
import type { Field, Fields } from "./fields.ts";
import { isValues, type Path, type Value, type Values } from "./record.ts";

interface Unreadable {
  path: Path;
  field: Field;
  raw: Value;
}

type ScalarReader = (field: ScalarField, raw: Scalar, path: Path) => Scalar | null | undefined;

/**
 * Reads the declared fields of a record that a person or another system wrote. What cannot be read as its
 * type stays in place as text, where it equals no real value, and is listed.
 */
export function parseRecord(
  fields: Fields,
  raw: Values,
  read: ScalarReader,
): { values: Values; unreadable: Unreadable[] } {
  const unreadable: Unreadable[] = [];
  const members = (inner: Fields, values: Values, path: Path): Values =>
    Object.fromEntries(
      Object.entries(inner).flatMap(([key, field]) => {
        const value = own(values, key);
        return value === undefined ? [] : [[key, visit(field, value, [...path, key])]];
      }),
    );
  const visit = (field: Field, value: Value, path: Path): Value => {
    if (isBlank(value) || value === null) return null;
    if (field.type === "object") {
      if (isValues(value)) return members(field.fields, value, path);
    } else if (field.type === "list") {
      if (Array.isArray(value)) return value.map((item, index) => visit(field.item, item, [...path, index]));
    } else if (typeof value !== "object") {
      const parsed = read(field, value, path);
      if (parsed !== undefined) return parsed;
    }
    unreadable.push({ path, field, raw: value });
    return typeof value === "string" ? value : JSON.stringify(value);
  };
  return { values: members(fields, raw, []), unreadable };
}

export function parseOutput(fields: Fields, raw: Values, locale: string): Values {
  return parseRecord(fields, raw, (field, value) => parseValue(field, value, locale)).values;
}

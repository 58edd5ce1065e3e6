import { suggestion } from "../base/nearest.ts";
import type { Fields } from "./fields.ts";
import { nameKey } from "./fields.ts";
import { isValues, type Value, type Values } from "./record.ts";

/** Equal for names that differ only in case, spacing and punctuation, unless they are nothing but that. */
export function spellingOf(name: string): string {
  return nameKey(name.normalize("NFKC")) || name.trim();
}

/** Gives each key the declared spelling, and tells of keys that are no field. */
export function withDeclaredNames(fields: Fields, values: Values, onUnknown: (message: string) => void): Values {
  const visit = (field: Fields[string], value: Value): Value => {
    if (field.type === "list" && Array.isArray(value)) return value.map((item) => visit(field.item, item));
    return field.type === "object" && isValues(value) ? withDeclaredNames(field.fields, value, onUnknown) : value;
  };
  const entries = Object.entries(values).flatMap(([key, value]) => {
    const declared = Object.hasOwn(fields, key)
      ? key
      : Object.keys(fields).find((other) => spellingOf(other) === spellingOf(key) && !Object.hasOwn(values, other));
    const field = declared === undefined ? undefined : fields[declared];
    if (field) return [[declared, visit(field, value)]];
    onUnknown(`"${key}" is not a field, so it is not scored. ${suggestion(key, Object.keys(fields))}`);
    return [];
  });
  return Object.fromEntries(entries);
}

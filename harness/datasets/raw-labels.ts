import { z } from "zod";
import { type Fields, nameKey } from "../../pipeline/fields.ts";
import { isValues, type Value, type Values, valuesSchema } from "../../pipeline/record.ts";
import { readText, shown } from "../files.ts";
import { parseJsonLines } from "../json-files.ts";
import { suggestion } from "../nearest.ts";

/** A label as it was typed. */
export interface RawLabel {
  file: string;
  group?: string;
  split?: string;
  corrected?: boolean;
  values: Values;
  /** `file:line` of the label, or of the row of a list that a path leads into. */
  where(path?: readonly (string | number)[]): string;
}

export type Report = (where: string, message: string) => void;

const name = z.union([z.string(), z.number().transform(String)]);
const lowerKeys = (line: unknown) =>
  line && typeof line === "object"
    ? Object.fromEntries(Object.entries(line).map(([key, value]) => [key.trim().toLowerCase(), value ?? undefined]))
    : line;

const lineSchema = z
  .preprocess(
    lowerKeys,
    z.object({
      file: name,
      values: valuesSchema.optional(),
      group: name.optional(),
      split: z.string().optional(),
      corrected: z.union([z.boolean(), z.stringbool()]).optional(),
      status: z.string().optional().catch(undefined),
    }),
  )
  .refine((line) => line.values || line.status === "failed", {
    path: ["values"],
    message: "every line needs an object of values",
  });

/** Labels or predictions, one JSON object a line. */
export function readJsonlLabels(path: string): (RawLabel & { status?: string })[] {
  return parseJsonLines(readText(path), lineSchema, shown(path)).map(({ line, data }) => ({
    ...data,
    values: data.values ?? {},
    where: () => `${shown(path)}:${line}`,
  }));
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
      : Object.keys(fields).find((other) => nameKey(other) === nameKey(key) && !Object.hasOwn(values, other));
    const field = declared === undefined ? undefined : fields[declared];
    if (field) return [[declared, visit(field, value)]];
    onUnknown(`"${key}" is not a field, so it is not scored. ${suggestion(key, Object.keys(fields))}`);
    return [];
  });
  return Object.fromEntries(entries);
}

/** A path as it is written on any system, made relative to `documents/`. */
export function documentName(typed: string): string {
  const path = typed
    .trim()
    .normalize("NFC")
    .replaceAll("\\", "/")
    .replace(/^(?:\.\/)+/, "");
  return /^(?:[a-z]:)?\//i.test(path) ? path.replace(/^.*?\/documents\//i, "") : path;
}

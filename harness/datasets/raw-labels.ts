import { z } from "zod";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { nearest, suggestion } from "../../pipeline/base/nearest.ts";
import { type Fields, nameKey } from "../../pipeline/records/fields.ts";
import { isValues, type Value, type Values, valuesSchema } from "../../pipeline/records/record.ts";
import { readText, shown } from "../files/files.ts";
import { parseJsonLines } from "../files/json-files.ts";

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

/** What a label may say of itself, beside its file and values. */
export const LABEL_KEYS = ["group", "split", "corrected"];

const name = z.union([z.string(), z.number().transform(String)]);
const lowerKeys = (line: unknown) =>
  line && typeof line === "object"
    ? Object.fromEntries(Object.entries(line).map(([key, value]) => [key.trim().toLowerCase(), value]))
    : line;

const lineSchema = z
  .preprocess(
    lowerKeys,
    z.looseObject({
      file: name.refine((file) => file.trim(), "it is empty"),
      values: valuesSchema.nullish(),
      group: name.nullish(),
      split: z.string().nullish(),
      corrected: z.union([z.boolean(), z.stringbool()]).nullish(),
      status: z.string().trim().toLowerCase().optional().catch(undefined),
    }),
  )
  .refine((line) => line.values !== undefined || line.status === "failed", {
    path: ["values"],
    message: 'a line looks like {"file": "a.pdf", "values": {...}}',
  });

/** Labels or predictions, one JSON object a line. Null in place of the values says that the document failed. */
export function readJsonlLabels(path: string, report?: Report): (RawLabel & { status?: string })[] {
  return parseJsonLines(readText(path), lineSchema, shown(path)).map(({ line, data }) => {
    const { file, values, group, split, corrected, status, ...others } = data;
    const where = () => `${shown(path)}:${line}`;
    // Other keys are people's own notes, unless they are a slip away from one that matters.
    for (const key of Object.keys(others)) {
      const meant = nearest(key, LABEL_KEYS);
      if (meant && !(meant in data)) report?.(where(), `the key "${key}" is not read. Did you mean "${meant}"?`);
    }
    return {
      file,
      values: values ?? {},
      group: group ?? undefined,
      split: split ?? undefined,
      corrected: corrected ?? undefined,
      status: values ? status : "failed",
      where,
    };
  });
}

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

/** A path as it is written on any system, made relative to `documents/`. */
export function documentName(typed: string): string {
  const path = typed
    .trim()
    .normalize("NFC")
    .replaceAll("\\", "/")
    .replace(/^(?:\.\/)+/, "");
  return /^(?:[a-z]:)?\//i.test(path) ? path.replace(/^.*?\/documents\//i, "") : path;
}

/**
 * Gives a function that finds a typed name among known ones, even where its case or Unicode form differs, as it does
 * between systems. A name that is not among them comes back in its plain form.
 */
export function nameFinder(known: Iterable<string>): (typed: string) => string {
  const byLowerCase = groupBy(new Set(known), (other) => other.normalize("NFC").toLowerCase());
  return (typed) => {
    const plain = documentName(typed);
    for (const wanted of [plain, plain.replace(/^documents\//i, "")]) {
      const alike = byLowerCase.get(wanted.toLowerCase()) ?? [];
      const found = alike.length === 1 ? alike[0] : alike.find((other) => other.normalize("NFC") === wanted);
      if (found) return found;
    }
    return plain;
  };
}

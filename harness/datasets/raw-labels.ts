import { z } from "zod";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { nearest } from "../../pipeline/base/nearest.ts";
import { type Values, valuesSchema } from "../../pipeline/records/record.ts";
import { readText, shown } from "../files/files.ts";
import { isJsonArray, parseJsonArray, parseJsonLines } from "../files/json-files.ts";

/** A label as it was typed. */
export interface RawLabel {
  file: string;
  group?: string;
  split?: string;
  corrected?: boolean;
  /** It `amends` the label of its file, where that cannot be edited in place, or `disputes` it and is not scored. */
  role?: "amends" | "disputes";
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
      amends: z.boolean().optional().catch(undefined),
      disputes: z.boolean().optional().catch(undefined),
      status: z.string().trim().toLowerCase().optional().catch(undefined),
    }),
  )
  .refine((line) => line.values !== undefined || line.status === "failed", {
    path: ["values"],
    message: 'a line looks like {"file": "a.pdf", "values": {...}}',
  });

/** Labels or predictions, one JSON object a line or all in an array. Null in place of the values says that the document failed. */
export function readJsonlLabels(path: string, report?: Report): (RawLabel & { status?: string })[] {
  const [text, name] = [readText(path), shown(path)];
  const items = isJsonArray(text)
    ? parseJsonArray(text, lineSchema, name)
    : parseJsonLines(text, lineSchema, name).map(({ line, data }) => ({ where: `${name}:${line}`, data }));
  return items.map(({ where: place, data }) => {
    const { file, values, group, split, corrected, amends, disputes, status, ...others } = data;
    const where = () => place;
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
      role: amends ? "amends" : disputes ? "disputes" : undefined,
      status: values ? status : "failed",
      where,
    };
  });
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

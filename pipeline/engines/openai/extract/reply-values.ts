import Big from "big.js";
import { z } from "zod";
import { absent } from "../../../records/extracted-values.ts";
import type { ExtractedValue, Path } from "../../../records/record.ts";
import { isUnsettled } from "../../../values/evidence.ts";
import { DEFAULT_LOCALE, isBlank, parseValue, scalarText } from "../../../values/parse.ts";
import type { Scalar, ScalarField } from "../../../values/scalar.ts";
import type { Entry } from "./reply-shape.ts";

const printedSchema = z.union([z.string(), z.boolean()]).nullable();
const saidSchema = z.union([
  z.object({
    value: printedSchema,
    normalized: z.string().optional(),
    reason: z.string().optional(),
    confidence: z.number().optional(),
  }),
  printedSchema.transform((value) => ({ value })),
]);
type Said = { value: string | boolean | null; normalized?: string; reason?: string; confidence?: number };
const rowsReply = z.array(z.looseObject({ _reason: z.string().optional(), _confidence: z.number().optional() }));

/** The model's own reading of a date or an amount, if it gave one in the form that was asked for. */
function modelsReading(field: ScalarField, normalized = ""): Scalar | undefined {
  const form = field.type === "date" ? /^\d{4}-\d\d-\d\d(?:T.*)?$/ : /^-?\d+(?:\.\d+)?$/;
  return form.test(normalized.trim()) ? parseValue(field, normalized, DEFAULT_LOCALE) : undefined;
}

/** Whether a reading can have come from a text that code cannot read, as 2025-12-28 can from "Dec 28" and not from "Date". */
function followsFrom(printed: string, reading: Scalar, { type }: ScalarField): boolean {
  const [figure] = /[1-9]\d*/.exec(printed) ?? [];
  const isPartOfDate = type === "date" && /^\d+$/.test(printed.trim());
  return (
    figure !== undefined && !isPartOfDate && scalarText(reading).replace(".", "").includes(figure.replace(/0+$/, ""))
  );
}

function agree(printed: string, ours: Scalar, theirs: Scalar): boolean {
  return (
    ours === theirs ||
    (printed.includes("%") && typeof ours === "number" && new Big(ours).div(100).eq(theirs as number))
  );
}

function extractedValueOf(field: ScalarField, path: Path, said: Said, locale: string): ExtractedValue {
  const { value, confidence = 1 } = said;
  const reason = said.reason || "The model gave no reason.";
  if (value === null || isBlank(value)) return absent(path, reason);
  const [printed, ours, theirs] = [
    String(value),
    parseValue(field, value, locale),
    modelsReading(field, said.normalized),
  ];
  const found = {
    path,
    value: printed,
    normalized_value: ours ?? null,
    reason,
    confidence: Math.min(1, Math.max(0, confidence > 1 ? confidence / 100 : confidence)),
    source: null,
  };
  if (theirs === undefined) return isUnsettled(field, value, locale) ? { ...found, ambiguous: true } : found;
  if (field.derived || (ours === undefined && followsFrom(printed, theirs, field)))
    return { ...found, normalized_value: theirs };
  if (ours === undefined || agree(printed, ours, theirs)) return found;
  return { ...found, ambiguous: true, reason: `${reason} The model reads it as ${scalarText(theirs)}.` };
}

/** The extracted values in a reply that has passed `replyShape`. */
export function valuesInReply(
  entries: readonly Entry[],
  reply: Record<string, unknown>,
  locale: string,
): ExtractedValue[] {
  const rows = (members: readonly Entry[], raw: unknown, list: Path): ExtractedValue[] =>
    rowsReply.parse(raw).flatMap((row, index) =>
      members.flatMap((member) => {
        const path = [...list, index, ...member.keys];
        if ("members" in member) return rows(member.members, row[member.key], path);
        const said = { ...saidSchema.parse(row[member.key]), reason: row._reason, confidence: row._confidence };
        return extractedValueOf(member.field, path, said, locale);
      }),
    );
  return entries.flatMap((entry) =>
    "members" in entry
      ? rows(entry.members, reply[entry.key], entry.keys)
      : extractedValueOf(entry.field, entry.keys, saidSchema.parse(reply[entry.key]), locale),
  );
}

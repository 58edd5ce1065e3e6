import { z } from "zod";
import { absent } from "../../../records/extracted-values.ts";
import type { ExtractedValue, Path } from "../../../records/record.ts";
import { DEFAULT_LOCALE, isBlank, parseValue } from "../../../values/parse.ts";
import type { ScalarField } from "../../../values/scalar.ts";
import type { Entry } from "./reply-shape.ts";

const printedSchema = z.union([z.string(), z.boolean()]).nullable();
const fieldReply = z.object({
  reason: z.string(),
  value: printedSchema,
  normalized: z.string().nullish(),
  confidence: z.number(),
});
const rowsReply = z.array(z.looseObject({ _reason: z.string(), _confidence: z.number() }));

function extractedValueOf(
  field: ScalarField,
  path: Path,
  said: z.infer<typeof fieldReply>,
  locale: string,
): ExtractedValue {
  if (said.value === null || isBlank(said.value)) return absent(path, said.reason);
  // Code reads what is printed, by the dataset's locale. The model's own reading serves only where code has none.
  const normalized =
    parseValue(field, said.value, locale) ??
    (said.normalized ? parseValue(field, said.normalized, DEFAULT_LOCALE) : undefined);
  const confidence = Math.min(1, Math.max(0, said.confidence > 1 ? said.confidence / 100 : said.confidence));
  return {
    path,
    value: String(said.value),
    normalized_value: normalized ?? null,
    reason: said.reason,
    confidence,
    source: null,
  };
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
        return extractedValueOf(
          member.field,
          path,
          { value: printedSchema.parse(row[member.key]), reason: row._reason, confidence: row._confidence },
          locale,
        );
      }),
    );
  return entries.flatMap((entry) =>
    "members" in entry
      ? rows(entry.members, reply[entry.key], entry.keys)
      : extractedValueOf(entry.field, entry.keys, fieldReply.parse(reply[entry.key]), locale),
  );
}

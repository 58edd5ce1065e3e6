import { groupBy } from "../../pipeline/base/group-by.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { parseRecord } from "../../pipeline/records/parse-record.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { leafName, scalarsOf } from "../../pipeline/records/record.ts";
import { dayNumber, parseDate } from "../../pipeline/values/date.ts";
/**
 * A JSON Schema often gives a date the type string, and its label the form YYYY-MM-DD. This puts a text into that form
 * where it is one of its field's labelled days as printed, in any of `locales`.
 */
export function withLabelledDates(fields: Fields, label: Values, output: Values, locales: readonly string[]): Values {
  const texts = new Set(leavesOf(fields).flatMap(({ name, field }) => (field.type === "text" ? name : [])));
  const dated = scalarsOf(label).filter(
    ({ path, value }) => texts.has(leafName(path)) && !Number.isNaN(dayNumber(String(value))),
  );
  if (!dated.length) return output;
  const days = groupBy(dated, ({ path }) => leafName(path));
  return parseRecord(fields, output, (_field, raw, path) => {
    const labelled = days.get(leafName(path));
    const readings = labelled && typeof raw === "string" ? locales.map((locale) => parseDate(raw, locale)) : [];
    return readings.find((day) => labelled?.some(({ value }) => value === day)) ?? raw;
  }).values;
}

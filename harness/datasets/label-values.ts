import { quoted } from "../../evaluators/base/score.ts";
import type { Label } from "../../evaluators/extraction/cells.ts";
import { type Field, isScalar, leavesOf } from "../../pipeline/records/fields.ts";
import { parseRecord } from "../../pipeline/records/parse-record.ts";
import { leafName, type Path, pathText, scalarsOf, type Value } from "../../pipeline/records/record.ts";
import { OPPOSITES, readsTwoWays } from "../../pipeline/values/evidence.ts";
import { parseValue } from "../../pipeline/values/parse.ts";
import type { Scalar, ScalarField } from "../../pipeline/values/scalar.ts";
import { isAmount } from "../../pipeline/values/scalar.ts";
import type { Definition } from "./definition.ts";
import type { RawLabel, Report } from "./raw-labels.ts";

/** What people type where a document has no such amount or date. In a text, it could be the value. */
const NO_VALUE = /^(?:n\.?\/?a\.?|none|null|nil|not applicable|[-–—]+)$/i;

function kindOf({ type }: ScalarField): "date" | "amount" | null {
  return type === "date" ? "date" : isAmount(type) ? "amount" : null;
}

/** Which of the opposites an unambiguous value was typed in, if it shows: 25/12/2018 is day first, 12,50 has a decimal comma. */
function conventionOf(kind: "date" | "amount", raw: Scalar): 0 | 1 | null {
  if (typeof raw !== "string") return null;
  if (kind === "amount") return /,\d\d?\D*$|,\d{4}/.test(raw) ? 1 : /\.\d\d?\D*$|\.\d{4}/.test(raw) ? 0 : null;
  const [, first, second] = /^\s*(\d\d?)[-/.](\d\d?)[-/.]\d\d/.exec(raw) ?? [];
  return Number(first) > 12 ? 1 : Number(second) > 12 ? 0 : null;
}

/**
 * Tells whether a value stands among others that are written against the dataset's locale, as in a spreadsheet from
 * another country. Its own field counts, and in a CSV file, which one program wrote, so do the other columns.
 */
function contraryTest(
  { fields, locale }: Definition,
  labels: readonly RawLabel[],
): (label: RawLabel, path: Path) => boolean {
  const kinds = new Map(leavesOf(fields).map(({ name, field }) => [name, kindOf(field)]));
  const scopesOf = (label: RawLabel, path: Path) => {
    const file = label.where(path).replace(/(?::|, item )\d+$/, "");
    return [
      `${file} field ${leafName(path)}`,
      ...(/\.csv$/i.test(file) ? [`${file} ${kinds.get(leafName(path))}`] : []),
    ];
  };
  const localConvention = (type: "date" | "number", probe: string) =>
    parseValue({ type }, probe, locale) === parseValue({ type }, probe, OPPOSITES[0]) ? 0 : 1;
  const local = { date: localConvention("date", "01/02/2003"), amount: localConvention("number", "1,234") };
  const against = new Map<string, number>();
  for (const label of labels) {
    for (const { path, value } of scalarsOf(label.values)) {
      const kind = kinds.get(leafName(path));
      const convention = kind ? conventionOf(kind, value) : null;
      if (!kind || convention === null) continue;
      const vote = convention === local[kind] ? -1 : 1;
      for (const scope of scopesOf(label, path)) against.set(scope, (against.get(scope) ?? 0) + vote);
    }
  }
  return (label, path) => scopesOf(label, path).some((scope) => (against.get(scope) ?? 0) > 0);
}

function remedyFor(field: Field, raw: Value): string {
  if (field.type === "list") return 'Write it as ["a", "b"], or in CSV give its rows a labels.<field>.csv';
  if (field.type === "date" && /^\d{5}(?:[.,]\d+)?$/.test(String(raw))) {
    return "It looks like a spreadsheet's number for a day, so format the column as dates";
  }
  return "Correct it, or leave it empty if the document has none";
}

/** Reads labels' values by their types. What cannot be read, or reads two ways, is reported and left unscored. */
export function labelReader(
  definition: Definition,
  labels: readonly RawLabel[],
  report: Report,
): (label: RawLabel) => Required<Label> {
  const { fields, locale, hasLocale } = definition;
  const isContrary = contraryTest(definition, labels);
  const doubt = (field: ScalarField, raw: Scalar, label: RawLabel, path: Path): string | null => {
    if (field.type === "id" && /^\d([.,]\d+)?E\+\d+$/i.test(String(raw)))
      return "is a code that a spreadsheet has rounded. Format the column as text and type it again";
    if (!readsTwoWays(field, raw)) return null;
    const plainly = field.type === "date" ? "write it as YYYY-MM-DD" : "write it without a thousands mark";
    if (!hasLocale) return `can be read two ways. Set "locale" in dataset.yaml, or ${plainly}`;
    return isContrary(label, path)
      ? `can be read two ways, and the other labels are not written as in ${locale}. To settle it, ${plainly}`
      : null;
  };
  const sensitive = new Set(leavesOf(fields).flatMap(({ name, field }) => (field.sensitive ? name : [])));
  return (label) => {
    const { values, unreadable } = parseRecord(fields, label.values, (field, raw, path) => {
      if (kindOf(field) && NO_VALUE.test(String(raw).trim())) return null;
      return doubt(field, raw, label, path) ? undefined : parseValue(field, raw, locale);
    });
    for (const { path, field, raw } of unreadable) {
      const fits = isScalar(field) && raw !== null && typeof raw !== "object";
      const allowed = fits && field.values ? ` (${field.values.slice(0, 20).join(", ")})` : "";
      const cause =
        (fits && doubt(field, raw, label, path)) ||
        `cannot be read as ${field.type}${allowed}. ${remedyFor(field, raw)}`;
      const value = fits ? ` ${quoted({ ...field, sensitive: sensitive.has(leafName(path)) }, raw)}` : "";
      report(label.where(path), `${pathText(path)}${value} ${cause}. It is left unscored.`);
    }
    return { values, unscored: unreadable.map(({ path }) => pathText(path)) };
  };
}

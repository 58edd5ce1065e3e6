import type { Label } from "../../evaluators/cells.ts";
import { quoted } from "../../evaluators/score.ts";
import { isAmount, isScalar, leavesOf, type ScalarField } from "../../pipeline/fields.ts";
import { leafName, pathText, type Scalar, scalarsOf } from "../../pipeline/record.ts";
import { parseValue } from "../../pipeline/values/parse.ts";
import { parseRecord } from "../../pipeline/values/record.ts";
import type { Definition } from "./definition.ts";
import type { RawLabel, Report } from "./raw-labels.ts";

/** Between them, these two read every ambiguous date and amount both ways. */
const OPPOSITES = ["en-US", "de-DE"] as const;
const PROBES = { date: "01/02/2003", amount: "1,234" };

const kindOf = ({ type }: ScalarField) => (type === "date" ? "date" : isAmount(type) ? "amount" : null);

function isAmbiguous(field: ScalarField, raw: Scalar): boolean {
  return kindOf(field) !== null && parseValue(field, raw, OPPOSITES[0]) !== parseValue(field, raw, OPPOSITES[1]);
}

/** Which of the opposites an unambiguous value was typed in, if it shows: 25/12/2018 is day first, 12,50 has a decimal comma. */
function conventionOf(kind: "date" | "amount", raw: Scalar): 0 | 1 | null {
  if (typeof raw !== "string") return null;
  if (kind === "amount") return /,\d\d?\D*$|,\d{4}/.test(raw) ? 1 : /\.\d\d?\D*$|\.\d{4}/.test(raw) ? 0 : null;
  const [, first, second] = /^\s*(\d\d?)[-/.](\d\d?)[-/.]\d\d/.exec(raw) ?? [];
  return Number(first) > 12 ? 1 : Number(second) > 12 ? 0 : null;
}

/** The kinds of value that the labels write against the dataset's locale, as a spreadsheet from another country does. */
function contraryKinds({ fields, locale }: Definition, labels: readonly RawLabel[]): Set<string> {
  const types = new Map(leavesOf(fields).map(({ name, field }) => [name, field]));
  const votes = { date: [0, 0], amount: [0, 0] };
  for (const { path, value } of labels.flatMap(({ values }) => scalarsOf(values))) {
    const field = types.get(leafName(path));
    const kind = field && kindOf(field);
    const convention = kind && conventionOf(kind, value);
    if (kind && typeof convention === "number") votes[kind][convention] = (votes[kind][convention] ?? 0) + 1;
  }
  const contrary = (["date", "amount"] as const).filter((kind) => {
    const probe = (some: string) => parseValue({ type: kind === "date" ? "date" : "number" }, PROBES[kind], some);
    const own = probe(locale) === probe(OPPOSITES[0]) ? 0 : 1;
    return (votes[kind][1 - own] ?? 0) > (votes[kind][own] ?? 0);
  });
  return new Set(contrary);
}

/** Reads labels' values by their types. What cannot be read, or reads two ways, is reported and left unscored. */
export function labelReader(
  definition: Definition,
  labels: readonly RawLabel[],
  report: Report,
): (label: RawLabel) => Required<Label> {
  const { fields, locale, hasLocale } = definition;
  const contrary = contraryKinds(definition, labels);
  const doubt = (field: ScalarField, raw: Scalar): string | null => {
    if (field.type === "id" && /^\d([.,]\d+)?E\+\d+$/i.test(String(raw)))
      return "is a code that a spreadsheet has rounded. Format the column as text and type it again";
    if (!isAmbiguous(field, raw)) return null;
    const plainly = field.type === "date" ? "write it as YYYY-MM-DD" : "write it without a thousands mark";
    if (!hasLocale) return `can be read two ways. Set "locale" in dataset.yaml, or ${plainly}`;
    return contrary.has(kindOf(field) ?? "")
      ? `can be read two ways, and the other labels are not written as in ${locale}. To settle it, ${plainly}`
      : null;
  };
  const sensitive = new Set(leavesOf(fields).flatMap(({ name, field }) => (field.sensitive ? name : [])));
  return (label) => {
    const { values, unreadable } = parseRecord(fields, label.values, (field, raw) =>
      doubt(field, raw) ? undefined : parseValue(field, raw, locale),
    );
    for (const { path, field, raw } of unreadable) {
      const fits = isScalar(field) && raw !== null && typeof raw !== "object";
      const allowed = fits && field.values ? ` (${field.values.slice(0, 20).join(", ")})` : "";
      const cause =
        (fits && doubt(field, raw)) ||
        `cannot be read as ${field.type}${allowed}. Correct it, or leave it empty if the document has none`;
      const value = fits ? ` ${quoted({ ...field, sensitive: sensitive.has(leafName(path)) }, raw)}` : "";
      report(label.where(path), `${pathText(path)}${value} ${cause}. It is left unscored.`);
    }
    return { values, unscored: unreadable.map(({ path }) => pathText(path)) };
  };
}

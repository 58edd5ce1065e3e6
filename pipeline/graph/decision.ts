import { toExtractedValues } from "../records/extracted-values.ts";
import { type ExtractedValue, pathText } from "../records/record.ts";
import type { Target } from "../rules/validate.ts";
import type { Decision, Outcome } from "./result.ts";

/** A document's outcome once a person has decided on it. Values that they left alone keep their sources. */
export function applyDecision(
  { fields, locale }: Target,
  given: readonly ExtractedValue[],
  { action, by, values }: Decision,
): Pick<Outcome, "status" | "answers" | "problems"> {
  if (action === "reject")
    return { status: "failed", answers: [], problems: [{ kind: "rejected", message: `Rejected by ${by}` }] };
  const before = new Map(given.map((extracted) => [pathText(extracted.path), extracted]));
  const extractedValues = toExtractedValues(fields, values, locale, `Corrected by ${by}.`).map((extracted) => {
    const old = before.get(pathText(extracted.path));
    return old?.normalized_value === extracted.normalized_value ? old : extracted;
  });
  return { status: "accepted", answers: extractedValues, problems: [] };
}

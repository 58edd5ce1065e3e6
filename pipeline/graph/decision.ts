import { answersOf } from "../records/extracted-values.ts";
import { type Answer, pathText } from "../records/record.ts";
import type { Target } from "../rules/validate.ts";
import type { Decision, Outcome } from "./result.ts";

/** A document's outcome once a person has decided on it. Values that they left alone keep their sources. */
export function applyDecision(
  { fields, locale }: Target,
  given: readonly Answer[],
  { action, by, values }: Decision,
): Pick<Outcome, "status" | "answers" | "problems"> {
  if (action === "reject")
    return { status: "failed", answers: [], problems: [{ kind: "rejected", message: `Rejected by ${by}` }] };
  const before = new Map(given.map((answer) => [pathText(answer.path), answer]));
  const answers = answersOf(fields, values, locale, `Corrected by ${by}.`).map((answer) => {
    const old = before.get(pathText(answer.path));
    return old?.normalized_value === answer.normalized_value ? old : answer;
  });
  return { status: "accepted", answers, problems: [] };
}

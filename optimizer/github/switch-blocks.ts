import { expenseTable } from "../../harness/reports/model-report.ts";
import type { Block, Text } from "../../harness/text/blocks.ts";
import { literal } from "../../harness/text/blocks.ts";
import { thousandCost } from "../../harness/text/figures.ts";
import type { Switched } from "../gate/switch-verdict.ts";
import { costChange } from "../gate/switch-verdict.ts";
import type { TestResult, Verdict } from "../gate/verdict.ts";
export function switchTitle(dataset: string, { before, after }: Switched, verdict: Verdict, moved: string): string {
  const opening = { unproven: "Unproven: switch", rejected: "Rejected: switch" }[verdict as string] ?? "Switch";
  const costs = [before, after].map(({ cost }) => thousandCost(cost?.mean)).join(" → ");
  return `${opening} ${dataset} to ${after.model}: ${moved}${before.cost && after.cost ? `, ${costs} a thousand` : ""}`;
}

/** What a reviewer must know of a change of model. */
export function switchBlocks({ switched, reason }: TestResult, variable: string | undefined): Block[] {
  if (!switched) return [];
  const { before, after, storedOn } = switched;
  const costs = reason.includes(costChange(switched)) ? "" : ` ${costChange(switched)}`;
  const paragraphs: (Text | false | undefined)[] = [
    ["The model goes from ", literal(before.model ?? ""), " to ", literal(after.model ?? ""), `.${costs}`],
    storedOn !== undefined && `The current model can no longer be asked, so its figures are from a run of ${storedOn}.`,
    variable !== undefined && [
      "OPENAI_MODEL is set to ",
      literal(variable),
      ", and beats the model that a prompt names. Remove that variable, or the new prompt will run on the old model.",
    ],
  ];
  return [...paragraphs.flatMap((paragraph) => (paragraph ? { paragraph } : [])), ...expenseTable(before, after)];
}

import { remembered } from "../../base/memo.ts";
import type { ParsedDocument } from "../../locate/parsed-document.ts";
import { sourceAt } from "../../locate/parsed-document.ts";
import type { Prompt } from "../../prompts/prompt.ts";
import { guideFor } from "../../prompts/prompt.ts";
import type { Leaf } from "../../records/fields.ts";
import type { Source } from "../../records/record.ts";
import { valueKey } from "../../values/compare.ts";
import type { Scalar } from "../../values/scalar.ts";
import type { ValueCandidate } from "./candidates.ts";
import { candidatesFor, featureTableOf } from "./candidates.ts";
import { scoresOf } from "./features/feature-table.ts";
import { is } from "./features/wording.ts";
import { weightsFor } from "./rank.ts";
import { spanBox } from "./structure/spans.ts";
/** A value that a person might want for a field. */
export interface Alternative {
  value: Scalar;
  source: Source;
}

/** The candidates for a field outside any list, each value once: those that its cues favour, and then the likelier of the rest. */
export function alternativesFor(parsed: ParsedDocument, leaf: Leaf, prompt: Prompt, most: number): Alternative[] {
  const candidates = candidatesFor(parsed, leaf);
  const unaided: [string, number][] = [
    [is.firstPage, 0.3],
    [is.repeated, 0.2],
    [is.unlabelled, -0.3],
    ...(leaf.field.type === "money"
      ? [is.cents, is.largest, is.secondLargest, is.currency]
      : leaf.field.type === "id"
        ? [is.topThird]
        : []
    ).map((feature): [string, number] => [feature, 0.5]),
    [is.shortCode, -1],
  ];
  const scores = scoresOf(
    featureTableOf(parsed),
    new Map([...unaided, ...weightsFor(leaf, guideFor(prompt, leaf).cues ?? [])]),
  );
  const ranked = candidates.toSorted((a, b) => (scores[b.entry] ?? 0) - (scores[a.entry] ?? 0));
  const distinct = new Map<string, ValueCandidate>();
  for (const candidate of ranked) {
    if (distinct.size === most) break;
    remembered(distinct, valueKey(leaf.field, candidate.value), () => candidate);
  }
  return [...distinct.values()].map(({ value, span }) => ({
    value,
    source: sourceAt(span.phrases[0].line.page, spanBox(span), span.text),
  }));
}

import { z } from "zod";
import {
  type Comparison,
  changeIn,
  compareScores,
  comparisonSchema,
  documentChanges,
  pairDocuments,
  pairedGroups,
} from "../evaluators/comparison.ts";
import { type DocumentScore, fieldMeasure, scoreMeasure } from "../evaluators/document-score.ts";
import { ALPHA, fewestGroups, groupsToProve } from "../evaluators/statistics.ts";
import { score as figure, probability, pText } from "../harness/reports/figures.ts";
import { own } from "../pipeline/fields.ts";
import { EPSILON } from "./candidate.ts";

export const verdictSchema = z.enum(["improved", "fixed", "unproven", "rejected"]);
export type Verdict = z.infer<typeof verdictSchema>;

const guardSchema = z.object({ name: z.string(), holds: z.boolean(), detail: z.string() });
export type Guard = z.infer<typeof guardSchema>;

export const rulingSchema = z.object({
  verdict: verdictSchema,
  /** The verdict in a sentence or two. */
  reason: z.string(),
  score: z.string(),
  before: z.number(),
  after: z.number(),
  p: z.number(),
  alpha: z.number(),
  /** Distinct candidates that have met these test labels against this baseline, this one included. */
  tries: z.number(),
  guards: z.array(guardSchema),
  comparison: comparisonSchema,
});
export type Ruling = z.infer<typeof rulingSchema>;

type Sides = { before: readonly DocumentScore[]; after: readonly DocumentScore[] };

export interface Hearing {
  /** The score that the candidate is meant to raise. */
  score: string;
  test: Sides;
  corrected: Sides;
  /** With a model: the baseline on the test split, run a second time. */
  rerun: readonly DocumentScore[] | null;
  critical: readonly string[];
  tries: number;
  /** What is wrong with the prompts themselves, if anything. */
  oversized: string | null;
  memorised: string | null;
}

function guardsOf({ score, test, rerun, critical, oversized, memorised }: Hearing, comparison: Comparison): Guard[] {
  const noiseIn = (name: string) => {
    const change = rerun && changeIn(pairDocuments(test.before, rerun), fieldMeasure(name));
    return change ? Math.abs(change.after - change.before) : 0;
  };
  const fields = Object.entries(comparison.fields);
  const lowerCritical = fields.filter(
    ([name, { before, after }]) => critical.includes(name) && after < before - noiseIn(name) - EPSILON,
  );
  const others = [
    ...fields.filter(([name]) => !critical.includes(name)),
    ...Object.entries(comparison.scores).filter(([name]) => name !== score),
  ];
  const lowerOthers = others.filter(([, { pLoss }]) => pLoss <= ALPHA);
  const falls = (changes: typeof fields) =>
    changes.map(([name, { before, after }]) => `${name} fell from ${figure(before)} to ${figure(after)}`).join("; ");
  return [
    {
      name: rerun ? "No critical field is lower, beyond the model's own noise" : "No critical field is lower",
      holds: !lowerCritical.length,
      detail: falls(lowerCritical),
    },
    { name: "No other field or score is significantly lower", holds: !lowerOthers.length, detail: falls(lowerOthers) },
    { name: "The prompts are within their size cap", holds: !oversized, detail: oversized ?? "" },
    {
      name: "The prompts hold no memorised value",
      holds: !memorised,
      detail: memorised ? `they hold ${memorised}` : "",
    },
  ];
}

/** Decides on the one candidate that the search ended with. It is a pure function of the scores. */
export function judge(hearing: Hearing): Ruling {
  const { score, test, corrected, tries } = hearing;
  const comparison = compareScores(test.before, test.after, score);
  const { before = 0, after = 0, pGain: p = 1 } = own(comparison.scores, score) ?? {};
  // Each further candidate is another ticket in the same lottery, so the bar rises with their number.
  const alpha = ALPHA / tries;
  const guards = guardsOf(hearing, comparison);
  const rule = (verdict: Verdict, reason: string): Ruling => ({
    verdict,
    reason,
    score,
    before,
    after,
    p,
    alpha,
    tries,
    guards,
    comparison,
  });
  const moved = `${score} went from ${figure(before)} to ${figure(after)} on the test split`;

  const broken = guards.filter(({ holds }) => !holds);
  if (broken.length) return rule("rejected", `A guard failed: ${broken.map(({ detail }) => detail).join("; ")}.`);
  const level = `${pText(p)}, where ${probability(alpha)} or less is needed`;
  if (after > before && p <= alpha) return rule("improved", `The gain is proven: ${moved} (${level}).`);

  const pairs = pairDocuments(test.before, test.after);
  const corrections = documentChanges(pairDocuments(corrected.before, corrected.after), "extraction");
  const mended = corrections.filter((change) => change.after > 1 - EPSILON).length;
  const noneLower = [
    ...corrections,
    ...Object.keys(comparison.scores).flatMap((name) => documentChanges(pairs, name)),
  ].every((change) => change.after > change.before);
  if (mended && noneLower)
    return rule(
      "fixed",
      `${mended} of the documents that people corrected now come out right, and no test document scores lower.`,
    );
  if (after <= before + EPSILON) return rule("rejected", `There is no gain: ${moved}.`);

  const groups = pairedGroups(pairs, scoreMeasure(score));
  const more = Math.max(groupsToProve(groups, alpha), fewestGroups(alpha)) - groups.length;
  const documents = Math.ceil((more * pairs.length) / groups.length);
  const remedy = Number.isFinite(more)
    ? `About ${documents} more labelled test documents, from ${more} more groups, would settle it.`
    : "More test labels would settle it.";
  return rule("unproven", `The gain is within noise: ${moved} (${level}). ${remedy}`);
}

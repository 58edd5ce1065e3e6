import { z } from "zod";
import { ALPHA, fewestGroups, groupsToProve } from "../../evaluators/statistics/statistics.ts";
import {
  type Comparison,
  changeIn,
  compareScores,
  comparisonSchema,
  type DocumentPair,
  documentChanges,
  EPSILON,
  isSharedScore,
  pairDocuments,
  pairedGroups,
} from "../../evaluators/summary/comparison.ts";
import { type DocumentScore, fieldMeasure, scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { counted, score as figure, probability, pText } from "../../harness/text/figures.ts";
import { own } from "../../pipeline/base/own.ts";

export const verdictSchema = z.enum(["improved", "fixed", "unproven", "rejected"]);
export type Verdict = z.infer<typeof verdictSchema>;

const guardSchema = z.object({ name: z.string(), holds: z.boolean(), detail: z.string() });
type Guard = z.infer<typeof guardSchema>;

export const testResultSchema = z.object({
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
export type TestResult = z.infer<typeof testResultSchema>;

export type Sides = { before: readonly DocumentScore[]; after: readonly DocumentScore[] };

export interface GateInput {
  /** The score that the candidate is meant to raise. */
  score: string;
  test: Sides;
  /** For a shared score: the test split again, as blocks that were each run on their own. Without them, nothing is proven. */
  blocks: Sides | null;
  corrected: Sides;
  /** With a model: the baseline on the test split, run a second time. */
  rerun: readonly DocumentScore[] | null;
  critical: readonly string[];
  tries: number;
  /** What is wrong with the prompts themselves, if anything. */
  oversized: string | null;
  memorised: string | null;
}

function guardsOf({ score, test, rerun, critical, oversized, memorised }: GateInput, comparison: Comparison): Guard[] {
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

/** A document that failed only under the baseline would credit the candidate with the end of an outage. */
function withoutRecoveries({ before, after }: Sides): Sides {
  const recovered = new Set(
    pairDocuments(before, after).flatMap(([earlier, later]) => (earlier.failure && !later.failure ? later.file : [])),
  );
  return { before: before.filter(({ file }) => !recovered.has(file)), after };
}

function pairsOf(sides: Sides): DocumentPair[] {
  const { before, after } = withoutRecoveries(sides);
  return pairDocuments(before, after);
}

/** How many corrected documents now come out right. None count if any document, of those or of the test, is lower. */
function mendedCorrections({ corrected, test }: GateInput, scores: readonly string[]): number {
  const corrections = documentChanges(pairsOf(corrected), "extraction");
  const onTest = scores.flatMap((name) => documentChanges(pairsOf(test), name));
  if ([...corrections, ...onTest].some(({ before, after }) => after < before)) return 0;
  return corrections.filter(({ after }) => after > 1 - EPSILON).length;
}

function labelsToSettle(evidence: DocumentPair[], score: string, alpha: number, size: Comparison): string {
  if (!evidence.length) return "The budget ran out before it could be tested. Raise it and run again.";
  const units = pairedGroups(evidence, scoreMeasure(score));
  const growth = Math.max(groupsToProve(units, alpha), fewestGroups(alpha)) / units.length - 1;
  if (!Number.isFinite(growth)) return "More test labels would settle it.";
  const more = (count: number) => Math.ceil(count * growth - EPSILON);
  const tooFew =
    units.length < fewestGroups(alpha) ? `No gain can be proven with fewer than ${fewestGroups(alpha)} groups. ` : "";
  return `${tooFew}About ${counted(more(size.documents), "more labelled test document")}, from ${counted(more(size.groups), "more group")}, would settle it.`;
}

/** Decides on the one candidate that the search ended with. It is a pure function of the scores. */
export function judge(input: GateInput): TestResult {
  const { score, blocks, tries } = input;
  const test = withoutRecoveries(input.test);
  const comparison = compareScores(test.before, test.after, score);
  const change = own(comparison.scores, score);
  const { before = 0, after = 0 } = change ?? {};
  const evidence = pairsOf(isSharedScore(score) ? (blocks ?? { before: [], after: [] }) : test);
  const p = (isSharedScore(score) ? changeIn(evidence, scoreMeasure(score)) : change)?.pGain ?? 1;
  // Each further candidate is another chance of a false gain, so the bar rises with their number.
  const alpha = ALPHA / tries;
  const guards = guardsOf({ ...input, test }, comparison);
  const findings = { score, before, after, p, alpha, tries, guards, comparison };
  const decide = (verdict: Verdict, reason: string): TestResult => ({ verdict, reason, ...findings });

  const broken = guards.filter(({ holds }) => !holds);
  if (broken.length) return decide("rejected", `A guard failed: ${broken.map(({ detail }) => detail).join("; ")}.`);

  const gains = after > before + EPSILON;
  const moved = `${score} went from ${figure(before)} to ${figure(after)} on the test split`;
  const level = `${pText(p)}, where ${probability(alpha)} or less is needed`;
  if (gains && p <= alpha) return decide("improved", `The gain is proven: ${moved} (${level}).`);

  const mended = score === "extraction" ? mendedCorrections(input, Object.keys(comparison.scores)) : 0;
  if (mended)
    return decide(
      "fixed",
      `Of the documents that people corrected, ${mended} more ${mended === 1 ? "comes" : "come"} out right, and no test document scores lower.`,
    );
  if (!gains) return decide("rejected", `There is no gain: ${moved}.`);
  return decide(
    "unproven",
    `The gain is within noise: ${moved} (${level}). ${labelsToSettle(evidence, score, alpha, comparison)}`,
  );
}

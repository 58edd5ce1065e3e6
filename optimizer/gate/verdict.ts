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
  noWorseIn,
  pairDocuments,
  pairedGroups,
} from "../../evaluators/summary/comparison.ts";
import { scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { counted, score as figure, probability, pText } from "../../harness/text/figures.ts";
import { own } from "../../pipeline/base/own.ts";
import type { GuardInput, Sides } from "./guards.ts";
import { guardSchema, guardsOf } from "./guards.ts";
import type { Switched } from "./switch-verdict.ts";
import { switchedSchema, switchVerdict } from "./switch-verdict.ts";

export const verdictSchema = z.enum(["improved", "cheaper", "fixed", "unproven", "rejected"]);
export type Verdict = z.infer<typeof verdictSchema>;

export const testResultSchema = z.object({
  verdict: verdictSchema,
  /** The verdict in a sentence or two. */
  reason: z.string(),
  score: z.string(),
  before: z.number(),
  after: z.number(),
  p: z.number(),
  alpha: z.number(),
  /** The season's tries against this baseline, this one included. */
  tries: z.number(),
  guards: z.array(guardSchema),
  comparison: comparisonSchema,
  /** Set where the candidate has another model. */
  switched: switchedSchema.optional(),
});
export type TestResult = z.infer<typeof testResultSchema>;

export interface Try {
  tries: number;
  /** 0 if no try was spent. */
  alpha: number;
}

export interface GateInput extends GuardInput, Try {
  /** For a shared score: the test split again, as blocks that were each run on their own. Without them, nothing is proven. */
  blocks: Sides | null;
  corrected: Sides;
  switched?: Omit<Switched, "pNoWorse">;
}

/** A document that failed only under the baseline would credit the candidate with the end of an outage. */
export function withoutRecoveries({ before, after }: Sides): Sides {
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
  const { score, blocks, tries, alpha } = input;
  const test = withoutRecoveries(input.test);
  const comparison = compareScores(test.before, test.after, score);
  const change = own(comparison.scores, score);
  const { before = 0, after = 0 } = change ?? {};
  const evidence = pairsOf(isSharedScore(score) ? (blocks ?? { before: [], after: [] }) : test);
  const p = (isSharedScore(score) ? changeIn(evidence, scoreMeasure(score)) : change)?.pGain ?? 1;
  const guards = guardsOf({ ...input, test, isSwitch: Boolean(input.switched) }, comparison);
  const switched = input.switched && { ...input.switched, pNoWorse: noWorseIn(evidence, score, input.switched.margin) };
  const findings = { score, before, after, p, alpha, tries, guards, comparison, ...(switched && { switched }) };
  const decide = (verdict: Verdict, reason: string): TestResult => ({ verdict, reason, ...findings });

  const broken = guards.filter(({ holds }) => !holds);
  if (broken.length) return decide("rejected", `A guard failed: ${broken.map(({ detail }) => detail).join("; ")}.`);

  if (!input.test.after.length)
    return decide(
      "unproven",
      "The edits help on train, and there is no test split to prove it on. Answers on unlabelled documents can, with pawl settle.",
    );
  const gains = after > before + EPSILON;
  const moved = `${score} went from ${figure(before)} to ${figure(after)} on the test split`;
  const level = `${pText(p)}, where ${probability(alpha)} or less is needed`;
  if (gains && p <= alpha) return decide("improved", `The gain is proven: ${moved} (${level}).`);
  if (switched) return decide(...switchVerdict(switched, moved, after - before, alpha));

  const mended = score === "extraction" ? mendedCorrections(input, Object.keys(comparison.scores)) : 0;
  if (mended)
    return decide(
      "fixed",
      `Of the documents that people corrected, ${mended} more ${mended === 1 ? "comes" : "come"} out right, and no test document scores lower.`,
    );
  if (!gains && after > before - EPSILON && comparison.groups < fewestGroups(ALPHA))
    return decide("unproven", `The edits help on train, and the test split is too small to show it: ${moved}.`);
  if (!gains) return decide("rejected", `There is no gain: ${moved}.`);
  if (!alpha)
    return decide("unproven", `It gained too little before the gate to be worth one of the season's tries: ${moved}.`);
  return decide(
    "unproven",
    `The gain is within noise: ${moved} (${level}). ${labelsToSettle(evidence, score, alpha, comparison)}`,
  );
}

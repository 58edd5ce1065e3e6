import { z } from "zod";
import { betOnGain, betOnLessThan, resultsToProve, signTest } from "../../evaluators/statistics/betting.ts";
import { ALPHA } from "../../evaluators/statistics/statistics.ts";
import { counted } from "../../harness/text/figures.ts";
import { remembered } from "../../pipeline/base/memo.ts";
/** What the answers say of one document on which the two prompts differ. */
export interface DocumentResult {
  /** The share of its questions that the candidate won, less the share that it lost. */
  net: number;
  answers: number;
  /** The cells that the candidate won or lost in each field. */
  fields: Record<string, number>;
}

export const rulesSchema = z.object({ critical: z.array(z.string()), fields: z.number(), hasModel: z.boolean() });
type Rules = z.infer<typeof rulesSchema>;

const tallySchema = z.object({ better: z.number(), worse: z.number() });

export const standingSchema = tallySchema.extend({
  /** `unproven` for as long as it is open. */
  verdict: z.enum(["improved", "unproven", "rejected"]),
  reason: z.string(),
  answers: z.number(),
  documents: z.number(),
  p: z.number(),
  fields: z.record(z.string(), tallySchema),
});
export type Standing = z.infer<typeof standingSchema>;

export const MOST_ANSWERS = 200;
/** Winning less than this, net, means under two of three: too close to settle in a reasonable number of answers. */
const WORTHWHILE = 0.3;
/** A model's slip in a critical field may be evened out by the next. This many more losses than wins are no slip. */
const CRITICAL_LOSSES = 3;

/** A guard that fails as things stand, and whether more answers could still clear it. */
function failingGuard({ fields }: Standing, cells: number, { critical, hasModel, fields: count }: Rules) {
  const lower = Object.entries(fields).filter(([, { better, worse }]) => worse > better);
  const failures = lower.flatMap(([name, { better, worse }]) => {
    const isCritical = critical.includes(name);
    if (!isCritical && signTest(better, worse) > ALPHA / count) return [];
    const detail = `${name} is worse in ${counted(worse, "document")}, and better in ${better}`;
    return { detail, isFinal: !(isCritical && hasModel) || worse - better >= CRITICAL_LOSSES };
  });
  const inAll = cells > 0 ? undefined : { detail: "it broke as many cells as it mended", isFinal: false };
  return failures.find(({ isFinal }) => isFinal) ?? failures[0] ?? inAll;
}

/** Goes through the documents in the order in which they were drawn, and stops at the first that decides. */
export function decide(results: readonly DocumentResult[], rules: Rules): Standing {
  const [onGain, onLoss, onTooLittle] = [betOnGain(), betOnGain(), betOnLessThan(WORTHWHILE)];
  const standing: Standing = {
    verdict: "unproven",
    reason: "",
    answers: 0,
    documents: 0,
    better: 0,
    worse: 0,
    p: 1,
    fields: {},
  };
  const fields = new Map<string, Standing["fields"][string]>();
  let cells = 0;
  for (const { net, answers, fields: moved } of results) {
    standing.documents++;
    standing.answers += answers;
    standing.better += Number(net > 0);
    standing.worse += Number(net < 0);
    standing.p = Math.min(standing.p, 1 / onGain(net));
    for (const [name, gain] of Object.entries(moved).filter(([, gain]) => gain !== 0)) {
      remembered(fields, name, () => ({ better: 0, worse: 0 }))[gain > 0 ? "better" : "worse"]++;
      cells += gain;
    }
    standing.fields = Object.fromEntries(fields);
    const [isWorse, isTooLittle] = [onLoss(-net) >= 1 / ALPHA, onTooLittle(net) >= 1 / ALPHA];
    const counts = `of ${counted(standing.documents, "document")} on which the prompts differ, it is better on ${standing.better} and worse on ${standing.worse}, by ${counted(standing.answers, "answer")}`;
    const ended = (verdict: Standing["verdict"], reason: string) => ({ ...standing, verdict, reason });
    if (standing.p <= ALPHA) {
      const guard = failingGuard(standing, cells, rules);
      if (!guard) return ended("improved", `It is proven better on documents like these: ${counts}.`);
      if (guard.isFinal || standing.answers >= MOST_ANSWERS)
        return ended("rejected", `A guard failed: ${guard.detail}.`);
    } else if (isWorse) return ended("rejected", `It is shown to be worse: ${counts}.`);
    else if (isTooLittle || standing.answers >= MOST_ANSWERS)
      return ended("rejected", `It is not worth more questions: ${counts}.`);
  }
  return standing;
}

/** From how often the candidate has won and lost so far, taken as less clear than it looks. */
export function answersToSettle(better: number, worse: number): number {
  const needed = resultsToProve(Math.min(0.85, (better + 3) / (better + worse + 4)), ALPHA);
  return Math.min(MOST_ANSWERS, 5 * Math.ceil((1.2 * needed) / 5));
}

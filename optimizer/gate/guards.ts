import { z } from "zod";
import { ALPHA } from "../../evaluators/statistics/statistics.ts";
import { errorsOf, movedByDocument } from "../../evaluators/summary/by-document.ts";
import type { Comparison } from "../../evaluators/summary/comparison.ts";
import { EPSILON, pairDocuments } from "../../evaluators/summary/comparison.ts";
import type { DocumentScore } from "../../evaluators/summary/document-score.ts";
import { fieldMeasure, scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { score as figure } from "../../harness/text/figures.ts";
export const guardSchema = z.object({
  name: z.string(),
  holds: z.boolean(),
  detail: z.string(),
  /** The fields that fell, if that is why it fails. */
  fields: z.array(z.string()).optional(),
});
export type Guard = z.infer<typeof guardSchema>;

export type Sides = { before: readonly DocumentScore[]; after: readonly DocumentScore[] };

export interface GuardInput {
  /** The score that the candidate is meant to raise. */
  score: string;
  test: Sides;
  /** With a model: both sides again, each time on those documents whose difference in a critical field has lasted. */
  askedAgain: readonly Sides[] | null;
  critical: readonly string[];
  /** The two sides have different models. */
  isSwitch?: boolean;
  /** What is wrong with the prompts themselves, if anything. */
  oversized: string | null;
  memorised: string | null;
}

/** A fall that only a test by document finds must be this large. Any change costs some vendor a little. */
const MATERIAL_FALL = 0.05;

const gainsIn = ({ before, after }: Sides, field: string) =>
  new Map(pairDocuments(before, after).map(([was, is]) => [is.file, errorsOf(was, field) - errorsOf(is, field)]));

/** The cells of a field that each document gained or lost, where it went the same way whenever it was asked again. */
export function lastingGains(
  test: Sides,
  askedAgain: readonly Sides[],
  field: string,
): [file: string, cells: number][] {
  const repeats = askedAgain.map((sides) => gainsIn(sides, field));
  return [...gainsIn(test, field)].filter(
    ([file, cells]) =>
      Math.abs(cells) > EPSILON && repeats.every((again) => (again.get(file) ?? cells) * cells > EPSILON),
  );
}

export function fellBeyondNoise({ before, after }: Sides, field: string, among: number): boolean {
  return movedByDocument(pairDocuments(before, after), fieldMeasure(field), "loss", ALPHA / among);
}

export function promptGuards({ oversized, memorised }: Pick<GuardInput, "oversized" | "memorised">): Guard[] {
  return [
    { name: "The prompts are within their size cap", holds: !oversized, detail: oversized ?? "" },
    {
      name: "The prompts hold no memorised value",
      holds: !memorised,
      detail: memorised ? `they hold ${memorised}` : "",
    },
  ];
}

/** A crash costs no score where the baseline was wrong anyway, but it turns the next night red. One may be an outage. */
function failureGuard({ before, after }: Sides): Guard {
  const pairs = pairDocuments(before, after);
  const failed = pairs.filter(([was, is]) => is.failure && !was.failure).length;
  const holds = failed <= Math.max(1, MATERIAL_FALL * pairs.length);
  const detail = holds ? "" : `${failed} of ${pairs.length} documents failed only under the candidate`;
  return { name: "It does not make documents fail", holds, detail };
}

export function guardsOf(input: GuardInput, comparison: Comparison): Guard[] {
  const { score, test, askedAgain, critical } = input;
  const lower = (changes: Comparison["fields"]) =>
    Object.entries(changes).filter(([, { before, after }]) => after < before - EPSILON);
  const lowerCritical = lower(comparison.fields).filter(
    ([name]) =>
      critical.includes(name) &&
      (!askedAgain ||
        lastingGains(test, askedAgain, name).reduce((sum, [, cells]) => sum + cells, 0) < -EPSILON ||
        fellBeyondNoise(test, name, critical.length)),
  );
  // With many fields one is bound to fall by chance, so they share the level.
  const others = Object.keys(comparison.fields).filter((name) => !critical.includes(name));
  const lowerFields = lower(comparison.fields).filter(
    ([name, { before, after, pLoss }]) =>
      others.includes(name) &&
      (pLoss <= ALPHA / others.length ||
        (before - after >= MATERIAL_FALL && fellBeyondNoise(test, name, others.length))),
  );
  // Each model draws its own schema and table plan, so these scores differ by chance. A dataset never uses that schema.
  const isExcused = (name: string, fall: number) =>
    input.isSwitch && (name === "schema" || (name === "csv" && fall < MATERIAL_FALL));
  const lowerScores = lower(comparison.scores).filter(
    ([name, { before, after, pLoss }]) =>
      name !== score &&
      !isExcused(name, before - after) &&
      (pLoss <= ALPHA ||
        (before - after >= MATERIAL_FALL &&
          movedByDocument(pairDocuments(test.before, test.after), scoreMeasure(name), "loss", ALPHA))),
  );
  const guard = (name: string, fields: typeof lowerFields, scores: typeof lowerFields = []): Guard => {
    const falls = [...fields, ...scores].map(
      ([fallen, { before, after }]) => `${fallen} fell from ${figure(before)} to ${figure(after)}`,
    );
    return { name, holds: !falls.length, detail: falls.join("; "), fields: fields.map(([fallen]) => fallen) };
  };
  return [
    guard(`No critical field is lower${askedAgain ? ", beyond the model's own noise" : ""}`, lowerCritical),
    guard("No other field or score is significantly lower", lowerFields, lowerScores),
    failureGuard(test),
    ...promptGuards(input),
  ];
}

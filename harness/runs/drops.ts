import { ALPHA, fewestGroups, ratio } from "../../evaluators/statistics/statistics.ts";
import { movedByDocument } from "../../evaluators/summary/by-document.ts";
import { EPSILON } from "../../evaluators/summary/comparison.ts";
import { fieldMeasure, scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { own } from "../../pipeline/base/own.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import type { RunComparison } from "./compare-runs.ts";

const PROMPT_BEHIND: Record<string, PromptName> = { schema: "infer-schema", csv: "plan-tables" };
const LARGE_FALL = 0.2;

export interface Regression {
  /** A score's or a field's name, or `failures`. */
  name: string;
  kind: "score" | "field" | "failures";
  message: string;
  files: string[];
}

/** The chance that a model's noise alone turns a night red. */
const NIGHT_LEVEL = 0.01;
/** Of that, for the comparison with the anchor, which has the harder task. */
const ANCHOR_SHARE = 0.7;

/**
 * A run has one schema and one table plan, so a fall in their scores looks significant however it came about. Unless
 * that score's prompt was edited, other labels make it no like comparison, and a model's new draw excuses a small fall.
 */
function isExcused({ before, after }: RunComparison, name: string, fall: number): boolean {
  const prompt = own(PROMPT_BEHIND, name);
  if (!prompt || before.prompts[prompt]?.hash !== after.prompts[prompt]?.hash) return false;
  return before.labels !== after.labels || (after.model !== null && fall < LARGE_FALL);
}

const mainScoreOf = ({ comparison }: RunComparison) => ("answer" in comparison.scores ? "answer" : "extraction");

/**
 * Significant drops, by document. The main score has half of the level, and the other scores and the fields share the
 * rest. Where there are too few documents for that, a large fall counts if it is in several and none rose.
 */
export function dropsIn(compared: RunComparison, level: number): Regression[] {
  const { comparison, pairs } = compared;
  const changes = [
    ...Object.entries(comparison.scores).map(([name, change]) => ({ name, ...change, kind: "score" as const })),
    ...Object.entries(comparison.fields).map(([name, change]) => ({ name, ...change, kind: "field" as const })),
  ];
  return changes.flatMap(({ name, kind, before, after }) => {
    const fall = before - after;
    if (fall < EPSILON || (kind === "score" && isExcused(compared, name, fall))) return [];
    const measure = kind === "score" ? scoreMeasure(name) : fieldMeasure(name);
    const moves = pairs.map((pair) => {
      const [was = 1, is = 1] = pair.map((side) => ratio(measure(side) ?? [1, 1]));
      return { file: pair[1].file, gain: is - was };
    });
    const worse = moves.filter(({ gain }) => gain < -EPSILON).sort((a, b) => a.gain - b.gain);
    const isCollapse =
      fall >= LARGE_FALL - EPSILON && worse.length >= fewestGroups(ALPHA) && moves.every(({ gain }) => gain < EPSILON);
    const ownLevel =
      level / 2 / (kind === "score" && name === mainScoreOf(compared) ? 1 : Math.max(1, changes.length - 1));
    if (!isCollapse && !movedByDocument(pairs, measure, "loss", ownLevel)) return [];
    const files = kind === "field" || name === "extraction" ? worse.map(({ file }) => file) : [];
    return { name, kind, message: `${name} fell from ${before.toFixed(3)} to ${after.toFixed(3)}`, files };
  });
}

/**
 * Holds a night against the last good run, and against the anchor where that is an older one, so that a slow decline adds
 * up. Gives the anchor for the nights to come. After a rise that is null, for the next good run: the run that showed the
 * rise was picked for its score, and as an anchor its luck would raise false alarms.
 */
export function judgeNight(
  sinceLast: RunComparison,
  sinceAnchor: RunComparison | null,
): { regressions: Regression[]; anchor: string | null } {
  const recent = dropsIn(sinceLast, NIGHT_LEVEL * (sinceAnchor ? 1 - ANCHOR_SHARE : 1));
  const slow = (sinceAnchor ? dropsIn(sinceAnchor, NIGHT_LEVEL * ANCHOR_SHARE) : [])
    .filter(({ name, kind }) => !recent.some((one) => one.name === name && one.kind === kind))
    .map((one) => ({ ...one, message: `${one.message} since the run ${sinceAnchor?.before.id}` }));
  const { before, after, pairs } = sinceAnchor ?? sinceLast;
  const regressions = [...recent, ...slow];
  // An anchor that has few of today's labels watches too little.
  if (sinceLast.before.check?.anchor === null || 2 * pairs.length < after.summary.documents)
    return { regressions, anchor: after.id };
  return {
    regressions,
    anchor: movedByDocument(pairs, scoreMeasure(mainScoreOf(sinceLast)), "gain", NIGHT_LEVEL) ? null : before.id,
  };
}

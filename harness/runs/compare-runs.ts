import type { DocumentPair } from "../../evaluators/summary/comparison.ts";
import { type Comparison, compareScores, pairDocuments } from "../../evaluators/summary/comparison.ts";
import { type Difference, differences } from "./differences.ts";
import { mainScore } from "./frontier.ts";
import { type Comparable, comparableScores } from "./like-with-like.ts";
import { type Run, readScores, type StoredRun } from "./run-files.ts";

/** The differences of two runs by kind, as `--json` prints them. */
export interface Differences {
  prompts: string[];
  model: string | null;
  labels: string | null;
}

export interface RunComparison extends Omit<Comparable, "scores"> {
  before: Run;
  after: Run;
  differences: Differences;
  comparison: Comparison;
  pairs: DocumentPair[];
}

export function compareRuns(before: StoredRun, after: StoredRun): RunComparison {
  const found = differences(before.run, after.run);
  const of = (wanted: Difference["kind"]) => found.filter(({ kind }) => kind === wanted).map(({ text }) => text);
  const { scores, ...narrowing } = comparableScores([before.run, after.run], [readScores(before), readScores(after)]);
  return {
    before: before.run,
    after: after.run,
    differences: { prompts: of("prompt"), model: of("model")[0] ?? null, labels: of("labels")[0] ?? null },
    comparison: compareScores(...scores, mainScore(after.run)),
    pairs: pairDocuments(...scores),
    ...narrowing,
  };
}

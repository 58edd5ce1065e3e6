import { type Comparison, compareScores } from "../../evaluators/comparison.ts";
import { type Difference, differences } from "./differences.ts";
import { narrowedTo, unchangedFields } from "./field-labels.ts";
import { type Run, readScores, type StoredRun } from "./run-files.ts";

/** The differences of two runs by kind, as `--json` prints them. */
interface Differences {
  prompts: string[];
  model: string | null;
  labels: string | null;
}

export interface RunComparison {
  before: Run;
  after: Run;
  differences: Differences;
  comparison: Comparison;
  /** The fields that were compared, where it is not all of them. */
  onlyFields: string[] | null;
}

export function compareRuns(before: StoredRun, after: StoredRun): RunComparison {
  const found = differences(before.run, after.run);
  const of = (wanted: Difference["kind"]) => found.filter(({ kind }) => kind === wanted).map(({ text }) => text);
  const by = "extraction" in after.run.summary.scores ? "extraction" : Object.keys(after.run.summary.scores)[0];
  const [earlier, later] = [readScores(before), readScores(after)];
  const whole = compareScores(earlier, later, by);
  // Adding one field changes every document's label, which must not hide a fall in the others.
  const unchanged = whole.documents ? [] : unchangedFields(before.run, after.run);
  return {
    before: before.run,
    after: after.run,
    differences: { prompts: of("prompt"), model: of("model")[0] ?? null, labels: of("labels")[0] ?? null },
    comparison: unchanged.length ? compareScores(narrowedTo(unchanged, earlier), narrowedTo(unchanged, later)) : whole,
    onlyFields: unchanged.length ? unchanged : null,
  };
}

import { type Comparison, compareScores } from "../../evaluators/comparison.ts";
import { own } from "../../pipeline/fields.ts";
import { type Run, readScores, type StoredRun } from "./run-files.ts";

/** What, other than the scores, is different between two runs. */
export interface Differences {
  prompts: string[];
  model: string | null;
  labels: string | null;
}

export interface RunComparison {
  before: Run;
  after: Run;
  differences: Differences;
  comparison: Comparison;
}

export function engineName({ engine, model }: Pick<Run, "engine" | "model">): string {
  return model ? `${engine} (${model})` : engine;
}

function differencesBetween(before: Run, after: Run): Differences {
  const prompts = Object.entries(after.prompts).flatMap(([name, now]) => {
    const then = own(before.prompts, name);
    if (!then || then.hash === now.hash) return [];
    return then.version === now.version
      ? `${name}@${now.version} was edited`
      : `${name} went from version ${then.version} to ${now.version}`;
  });
  const [was, is] = [engineName(before), engineName(after)];
  const settings =
    before.settings === after.settings && before.schema === after.schema ? null : "the engine's settings changed";
  return {
    prompts,
    model: was === is ? settings : `the engine went from ${was} to ${is}`,
    labels:
      before.labels === after.labels
        ? null
        : before.split === after.split
          ? "the labels changed"
          : `the split went from ${before.split} to ${after.split}`,
  };
}

export function compareRuns(before: StoredRun, after: StoredRun): RunComparison {
  const [earlier, later] = [readScores(before), readScores(after)];
  const by = "extraction" in after.run.summary.scores ? "extraction" : Object.keys(after.run.summary.scores)[0];
  return {
    before: before.run,
    after: after.run,
    differences: differencesBetween(before.run, after.run),
    comparison: compareScores(earlier, later, by),
  };
}

/** Of the runs of two versions, the latest pair that differs least in anything else. Unseen documents tell more than all. */
export function closestRuns(first: readonly StoredRun[], second: readonly StoredRun[]): [StoredRun, StoredRun] {
  const distance = ([a, b]: [StoredRun, StoredRun]) => {
    const { prompts, model, labels } = differencesBetween(a.run, b.run);
    return (model ? 8 : 0) + (labels ? 4 : 0) + prompts.length + (b.run.split === "test" ? 0 : 0.5);
  };
  const pairs = first.slice(-50).flatMap((a) => second.slice(-50).map((b): [StoredRun, StoredRun] => [a, b]));
  return pairs.reduce((best, pair) => (distance(pair) <= distance(best) ? pair : best));
}

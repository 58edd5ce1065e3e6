import { summarize } from "../../evaluators/summary.ts";
import { SetupError } from "../../pipeline/errors.ts";
import { leavesOf } from "../../pipeline/fields.ts";
import { hashOf } from "../../pipeline/hash.ts";
import { fillTables } from "../../pipeline/tables/fill.ts";
import { addUsage } from "../../pipeline/usage.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Graded } from "./document-output.ts";
import { scoreWrittenTables } from "./evaluate.ts";
import { latencyOf } from "./record-run.ts";
import {
  newId,
  type Run,
  readDetails,
  readOutputs,
  readRunPrompts,
  readScores,
  type StoredRun,
  saveRun,
} from "./run-files.ts";

const MUST_AGREE = ["dataset", "labels", "split", "schema", "engine", "model", "settings", "prompts"] as const;

function assertWhole(first: Run, runs: readonly Run[]): void {
  for (const run of runs) {
    if (!run.shard)
      throw new SetupError(`The run ${run.id} is not a shard. Merge only runs made with: pawl eval --shard I/N`);
    const differing =
      run.shard.of === first.shard?.of
        ? MUST_AGREE.find((key) => hashOf(run[key]) !== hashOf(first[key]))
        : "number of shards";
    if (differing)
      throw new SetupError(
        `The runs ${first.id} and ${run.id} differ in their ${differing}. Merge only shards of one evaluation.`,
      );
  }
  const of = first.shard?.of ?? 0;
  for (let index = 1; index <= of; index++) {
    const ids = runs.filter(({ shard }) => shard?.index === index).map(({ id }) => id);
    if (!ids.length)
      throw new SetupError(
        `Shard ${index}/${of} of ${first.dataset} is missing. Make it with: pawl eval ${first.dataset} --shard ${index}/${of}`,
      );
    if (ids.length > 1)
      throw new SetupError(
        `Shard ${index}/${of} of ${first.dataset} is given more than once (${ids.join(", ")}). Keep one of them.`,
      );
  }
}

/** Joins the shards of one evaluation into the run that it would have been in one piece. */
export function mergeShards(workspace: Workspace, shards: readonly StoredRun[]): StoredRun {
  const [first] = shards;
  const details = first && readDetails(first);
  if (!first || !details)
    throw new SetupError("These runs have no outputs to merge. Copy each shard's whole folder from .pawl/runs.");
  assertWhole(
    first.run,
    shards.map(({ run }) => run),
  );
  const graded = shards
    .flatMap((shard) => {
      const outputs = new Map(readOutputs(shard).map((output) => [output.file, output]));
      return readScores(shard).map((score): Graded => {
        const output = outputs.get(score.file);
        if (!output)
          throw new SetupError(
            `The run ${shard.run.id} has no output for ${score.file}. Copy its whole folder, or run the shard again.`,
          );
        return { score, output };
      });
    })
    .sort((a, b) => (a.score.file < b.score.file ? -1 : 1));
  const { planned, fields, locale } = details;
  // Whether two columns are duplicates shows only across all rows, so the tables are scored again as a whole.
  if (planned) {
    const lines = graded.map(({ score, output }) =>
      fillTables(planned.plan, fields, { ...output, status: score.status }),
    );
    scoreWrittenTables(graded, lines, fields, planned, locale);
  }
  const [scores, outputs] = [graded.map(({ score }) => score), graded.map(({ output }) => output)];
  const run: Run = {
    ...first.run,
    id: newId(first.run.dataset),
    createdAt: new Date().toISOString(),
    shard: null,
    summary: summarize(
      scores,
      leavesOf(details.declared).map(({ name }) => name),
    ),
    usage: shards.map(({ run }) => run.usage).reduce(addUsage),
    latency: latencyOf(outputs),
    seconds: Math.max(...shards.map(({ run }) => run.seconds)),
  };
  return saveRun(workspace, { run, scores, outputs, details, prompts: readRunPrompts(first) });
}

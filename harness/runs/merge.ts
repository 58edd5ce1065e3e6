import { heldOutOf, summarize } from "../../evaluators/summary/summary.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { own } from "../../pipeline/base/own.ts";
import { addUsage } from "../../pipeline/base/usage.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { fillTables } from "../../pipeline/tables/fill.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { schemaScoreOf } from "./assess-schema.ts";
import type { Graded } from "./document-output.ts";
import { setScore } from "./document-output.ts";
import { scoreWrittenTables } from "./evaluate.ts";
import { fieldLabelsOf } from "./field-labels.ts";
import { perDocument } from "./per-document.ts";
import {
  type Details,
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
const ONE_EVALUATION = "Merge only shards of one evaluation.";

function mismatch(first: Run, run: Run, what: string, remedy = ONE_EVALUATION): SetupError {
  return new SetupError(`The runs ${first.id} and ${run.id} differ in their ${what}. ${remedy}`);
}

function assertWhole(first: Run, runs: readonly Run[]): void {
  const whole = runs.find(({ shard }) => !shard);
  if (whole)
    throw new SetupError(`The run ${whole.id} is not a shard. Merge only runs made with: pawl eval --shard I/N`);
  for (const run of runs) {
    if (run.pawl !== first.pawl)
      throw mismatch(first, run, `version of Pawl (${first.pawl} and ${run.pawl})`, "Make every shard with the same.");
    if (run.shard?.of !== first.shard?.of) throw mismatch(first, run, "number of shards");
    const differing = MUST_AGREE.find((key) => hashOf(run[key]) !== hashOf(first[key]));
    if (differing) throw mismatch(first, run, differing);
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

function detailsOf(shard: StoredRun): Details {
  const details = readDetails(shard);
  if (!details)
    throw new SetupError(`The run ${shard.run.id} has no outputs to merge. Copy its whole folder from .pawl/runs.`);
  return details;
}

function differingFields(one: Fields, other: Fields): string[] {
  const names = Object.keys({ ...one, ...other });
  return names.filter((name) => hashOf(own(one, name) ?? null) !== hashOf(own(other, name) ?? null)).sort();
}

/** The first shard's details, once it is sure that every shard's records can be read by them. */
function sharedDetails(first: StoredRun, others: readonly StoredRun[]): Details {
  const details = detailsOf(first);
  for (const other of others) {
    const { locale, declared, fields } = detailsOf(other);
    if (locale !== details.locale) throw mismatch(first.run, other.run, "locale");
    const redeclared = differingFields(details.declared, declared);
    if (redeclared.length) throw mismatch(first.run, other.run, `declared fields (${redeclared.join(", ")})`);
    const reinferred = differingFields(details.fields, fields);
    if (reinferred.length)
      throw mismatch(
        first.run,
        other.run,
        `inferred fields (${reinferred.join(", ")})`,
        "Run shard 1 first, and copy its folder into .pawl/runs where the others run.",
      );
  }
  return details;
}

/**
 * Joins the shards of one evaluation. With the layout engine, that gives the run that it would have been in one piece.
 * With a model, the schema and the table plan are those of shard 1.
 */
export function mergeShards(workspace: Workspace, shards: readonly StoredRun[]): StoredRun {
  const [first, ...others] = shards.toSorted((a, b) => (a.run.shard?.index ?? 0) - (b.run.shard?.index ?? 0));
  if (!first) throw new Error("A merge needs at least one shard");
  assertWhole(
    first.run,
    shards.map(({ run }) => run),
  );
  const details = sharedDetails(first, others);
  const graded = shards
    .flatMap((shard) => {
      const outputs = new Map(readOutputs(shard).map((output) => [output.file, output]));
      return readScores(shard).map((score): Graded => {
        const output = outputs.get(score.file);
        if (!output)
          throw new SetupError(
            `The run ${shard.run.id} has no output for ${score.file}. Copy its whole folder, or run the shard again.`,
          );
        const { labelled, ...rest } = output;
        const one = { score, output: rest };
        if (labelled) setScore(one, "schema", schemaScoreOf(details.declared, details.assessment, labelled));
        return one;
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
    fieldLabels: fieldLabelsOf(details.declared, outputs),
    summary: summarize(
      scores,
      leavesOf(details.declared).map(({ name }) => name),
    ),
    heldOut: heldOutOf(scores),
    usage: shards.map(({ run }) => run.usage).reduce(addUsage),
    ...perDocument(first.run.engine, outputs, scores),
    seconds: Math.max(...shards.map(({ run }) => run.seconds)),
  };
  return saveRun(workspace, { run, scores, outputs, details, prompts: readRunPrompts(first) });
}

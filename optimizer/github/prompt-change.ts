import { type Change, EPSILON, isSharedScore } from "../../evaluators/summary/comparison.ts";
import { inSplit } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { type PromptFiles, parsePrompt } from "../../harness/prompts/prompt-files.ts";
import { changeTables, movedText } from "../../harness/reports/run-report.ts";
import { engineName } from "../../harness/runs/differences.ts";
import { type Block, literal, type Text } from "../../harness/text/blocks.ts";
import { counted, probability, pText, score, someOf, usageText } from "../../harness/text/figures.ts";
import { shellWord } from "../../harness/text/shell.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Usage } from "../../pipeline/base/usage.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { PROMPT_NAMES, promptHash } from "../../pipeline/prompts/prompt.ts";
import { criticalNames } from "../../pipeline/records/fields.ts";
import type { GateResult, Revision } from "../gate/gate.ts";
import { MAX_BLOCKS } from "../gate/test-blocks.ts";
import { SEASON_WEEKS } from "../gate/tries.ts";
import type { TestResult, Verdict } from "../gate/verdict.ts";
import { SCORE_OF } from "../search/attempt.ts";
import type { EditResult } from "../search/edit.ts";
import { filesOfRevision, revisionBlocks } from "./changes.ts";
import { switchBlocks, switchTitle } from "./switch-blocks.ts";

/** A change as it is put to a reviewer. It holds no document's values or names. */
export interface PromptChange {
  /** A hash of the changed prompts, without any that the gate left out. */
  candidate: string;
  verdict: Verdict;
  /** It was proven by answers, and not on the test split. */
  isSettled?: boolean;
  title: string;
  body: Block[];
  /** The verdict and what moved, for a terminal. */
  brief?: Block[];
  /** The new prompt files, by their paths in the workspace. */
  files: Record<string, string>;
}

interface ChangeInput extends GateResult {
  edits: readonly EditResult[];
  dataset: Dataset;
  baseline: PromptFiles;
  engine: Engine;
  usage: Usage;
  command: string;
  /** The value of `OPENAI_MODEL`, which beats the model that a prompt names. */
  modelVariable?: string;
  /** Other datasets that have the same prompt files. */
  alsoServes?: readonly string[];
}

const gainIn = ({ before, after }: Change) => (Math.abs(after - before) < EPSILON ? 0 : after - before);

function fieldsLine(opening: string, fields: [string, Change][], figures: (change: Change) => string): Block[] {
  const parts = fields.flatMap(([name, change], index) => [index ? ", " : opening, literal(name), figures(change)]);
  return fields.length ? [{ paragraph: [...parts, "."] }] : [];
}

function worseDocuments({ baseline, candidate }: NonNullable<GateResult["runs"]>): Block[] {
  return [
    { paragraph: "To list the documents that got worse (a nightly run's come with the first command):" },
    {
      code: `npm exec --no -- pawl history pull\nnpm exec --no -- pawl compare ${shellWord(baseline)} ${shellWord(candidate)}`,
      language: "sh",
    },
  ];
}

/** What fell is said first, and what did not move takes one line, so that the table holds only what is worth reading. */
function scoreBlocks({ ruling: { comparison }, dataset, revisions, runs }: ChangeInput): Block[] {
  if (!runs) return [];
  const critical = new Set(criticalNames(dataset.fields));
  // A score that belongs to another prompt is shown only if it moved all the same.
  const scoresOf = (prompts: readonly PromptName[]) => prompts.map((prompt) => SCORE_OF[prompt]);
  const revised = scoresOf(revisions.map(({ prompt }) => prompt));
  const isAffected = (name: string) => revised.includes(scoresOf(PROMPT_NAMES).includes(name) ? name : "extraction");
  const scores = Object.entries(comparison.scores).filter(([name, change]) => isAffected(name) || gainIn(change) !== 0);
  const fields = Object.entries(comparison.fields)
    .filter(([, change]) => isAffected("extraction") || gainIn(change) !== 0)
    .sort(([, a], [, b]) => gainIn(b) - gainIn(a));
  const where = (test: (gain: number) => boolean) => fields.filter(([, change]) => test(gainIn(change)));
  const moved = Object.fromEntries(where((gain) => gain !== 0));
  return [
    { paragraph: movedText(comparison) },
    ...fieldsLine(
      "Lower than before: ",
      where((gain) => gain < 0).reverse(),
      ({ before, after }) => ` (${score(before)} → ${score(after)})`,
    ),
    { heading: "On the test split, which the search never saw" },
    ...changeTables({ scores: Object.fromEntries(scores), fields: moved }, (name) => critical.has(name)),
    ...fieldsLine(
      "Unchanged: ",
      where((gain) => gain === 0),
      ({ after }) => ` ${score(after)}`,
    ),
    ...(comparison.worse.length ? worseDocuments(runs) : []),
  ];
}

const BRIEF_FIELDS = 6;

/** The fields that rose most, and all that fell. */
function movedFields({ ruling: { comparison } }: ChangeInput): Block[] {
  const fields = Object.entries(comparison.fields).sort(([, a], [, b]) => gainIn(b) - gainIn(a));
  const rows = fields
    .filter(([, change], place) => gainIn(change) < 0 || (gainIn(change) > 0 && place < BRIEF_FIELDS))
    .map(([name, { before, after }]) => [literal(name), score(before), score(after)]);
  return rows.length ? [{ header: ["field", "before", "after"], rows }] : [];
}

/** What makes the test split weaker evidence than it looks. */
function caveats(dataset: Dataset, { comparison }: TestResult): string[] {
  const test = inSplit(dataset, "test");
  const seen = new Set(dataset.documents.filter(({ split }) => split !== "test").map(({ group }) => group));
  const leaked = test.filter(({ group }) => seen.has(group)).length;
  return [
    test.length > 0 &&
      comparison.groups === comparison.documents &&
      "Each test document counts as independent. If some share a vendor or a template, p is too low: give them one group.",
    leaked > 0 && `${counted(leaked, "test document")} of ${test.length} had a group that the search saw too.`,
    comparison.leftOut > 0 &&
      `${counted(comparison.leftOut, "document")} failed only under the baseline, which earns the candidate nothing.`,
  ].filter((line) => typeof line === "string");
}

export function engineLine({ name, model }: Engine, usage: Usage): Text {
  const remark = name === "layout" ? ", which is not a language model" : "";
  return ["Engine: ", literal(engineName({ engine: name, model })), `${remark}. Cost: ${usageText(usage)}.`];
}

export function changeId(revisions: readonly Revision[]): string {
  return hashOf(revisions.map(({ prompt, text }) => [prompt, promptHash(parsePrompt(text, prompt).prompt)]));
}

function gateLines({ ruling: testResult, engine, usage, runs }: ChangeInput): Text[] {
  if (!runs) return [engineLine(engine, usage)];
  const { guards, comparison } = testResult;
  const units = isSharedScore(testResult.score)
    ? `${counted(Math.min(MAX_BLOCKS, comparison.groups), "block")} of groups, each run on its own`
    : counted(comparison.groups, "group");
  const holding = guards.filter(({ holds }) => holds).map(({ name }) => name.toLowerCase());
  return [
    `One-sided paired permutation test of ${testResult.score} over ${units}: ${pText(testResult.p)}.`,
    ...(testResult.switched
      ? [`Test that it is lower by less than ${testResult.switched.margin}: ${pText(testResult.switched.pNoWorse)}.`]
      : []),
    testResult.alpha
      ? `The level is ${probability(testResult.alpha)}, as this is try ${testResult.tries} against these prompts in ${SEASON_WEEKS} weeks.`
      : "No try was spent on it, so it could not be proven here.",
    ...(testResult.verdict === "improved"
      ? ['The claim is "better on new vendors", as far as the test split\'s groups are vendors.']
      : []),
    ...guards.filter(({ holds }) => !holds).map(({ detail }) => ["A guard fails: ", literal(detail)]),
    ...(holding.length ? [`Guards that hold: ${holding.join("; ")}.`] : []),
    engineLine(engine, usage),
  ];
}

export function describeChange(input: ChangeInput): PromptChange {
  const { dataset, baseline, ruling: testResult, revisions, command, alsoServes = [] } = input;
  const { verdict } = testResult;
  const moved = `${testResult.score} ${score(testResult.before)} → ${score(testResult.after)}`;
  const titles: Record<Verdict, string> = {
    improved: `Improve the ${dataset.name} prompts: ${moved}`,
    cheaper: `Lower the cost of ${dataset.name}: ${moved}`,
    fixed: `Fix corrected documents in the ${dataset.name} prompts`,
    unproven: `Unproven: change the ${dataset.name} prompts: ${input.runs ? moved : "no test split"}`,
    rejected: `Rejected: change the ${dataset.name} prompts: ${moved}`,
  };
  // A failed guard's reason quotes field names.
  const reason = testResult.guards.every(({ holds }) => holds) ? testResult.reason : literal(testResult.reason);
  const body: Block[] = [
    { paragraph: [`Verdict: ${verdict}. `, reason] },
    ...switchBlocks(testResult, input.modelVariable),
    ...caveats(dataset, testResult).map((paragraph) => ({ paragraph })),
    ...(alsoServes.length
      ? [
          {
            paragraph: [
              "The same prompt serves other datasets, which the gate did not score: ",
              ...someOf(alsoServes),
              ".",
            ],
          },
        ]
      : []),
    ...(input.withdrawn ? [{ paragraph: ["Left out: the edits to ", literal(input.withdrawn), "."] }] : []),
    ...scoreBlocks(input),
    { heading: "What changed, and why" },
    ...revisions.flatMap((revision) => revisionBlocks(revision, dataset, baseline, input.edits)),
    { heading: "The gate" },
    { list: gateLines(input) },
    { paragraph: "To reproduce it, on the base branch:" },
    { code: command, language: "sh" },
  ];
  return {
    candidate: changeId(revisions),
    verdict,
    title: testResult.switched ? switchTitle(dataset.name, testResult.switched, verdict, moved) : titles[verdict],
    body,
    brief: [
      { paragraph: reason },
      ...switchBlocks(testResult, input.modelVariable),
      ...caveats(dataset, testResult).map((paragraph) => ({ paragraph })),
      ...movedFields(input),
      { paragraph: [...[engineLine(input.engine, input.usage)].flat(), " --verbose prints the whole report."] },
    ],
    files: Object.fromEntries(
      revisions.flatMap((revision) => Object.entries(filesOfRevision(revision, dataset, baseline))),
    ),
  };
}

import { z } from "zod";
import { EPSILON, isSharedScore } from "../../evaluators/summary/comparison.ts";
import { scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { measured } from "../../evaluators/summary/summary.ts";
import { inSplit } from "../../harness/datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { inheritedFile } from "../../harness/prompts/own-guides.ts";
import { type PromptFiles, promptsOf } from "../../harness/prompts/prompt-files.ts";
import { revisePrompt } from "../../harness/prompts/revise.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { evaluate } from "../../harness/runs/evaluate.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import { readScores } from "../../harness/runs/run-files.ts";
import { BudgetError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import { byPrompt, type Prompt, type PromptName, promptHash, promptNameSchema } from "../../pipeline/prompts/prompt.ts";
import { criticalNames } from "../../pipeline/records/fields.ts";
import { SCORE_OF } from "../search/attempt.ts";
import { changeLine } from "../search/change-line.ts";
import type { Edit, EditResult } from "../search/edit.ts";
import { concerns, filesIn, hasOutage } from "../search/observations.ts";
import type { Search } from "../search/search.ts";
import { promptWith } from "../search/search.ts";
import { sizeFault } from "../search/size-cap.ts";
import { askAgain } from "./ask-again.ts";
import type { Sides } from "./guards.ts";
import { switchedBetween } from "./switch-verdict.ts";
import { scoreInBlocks } from "./test-blocks.ts";
import { spendTry } from "./tries.ts";
import type { TestResult } from "./verdict.ts";
import { judge, testResultSchema, withoutRecoveries } from "./verdict.ts";

const revisionSchema = z.object({
  prompt: promptNameSchema,
  /** The whole new file. */
  text: z.string(),
});
export type Revision = z.infer<typeof revisionSchema>;

/** A prompt that a search ended with. */
export interface Winner {
  prompt: PromptName;
  content: Prompt;
  /** What makes it of the baseline. */
  edits: readonly Edit[];
  /** Whether it did well enough before the gate to spend a try on. */
  gainedClearly: boolean;
}

export const gateResultSchema = z.object({
  /** The identity of the change: a hash of the prompts that were tested. */
  candidate: z.string(),
  /** That of the prompts that the search ended with, where the gate has taken some of their edits out. */
  searched: z.string().optional(),
  revisions: z.array(revisionSchema),
  /** The test result, under the key that stored searches have for it. */
  ruling: testResultSchema,
  /** Null without a test split. */
  runs: z.object({ baseline: z.string(), candidate: z.string() }).nullable(),
  /** A field whose edits were taken out of the candidate, since it fell on the test split. */
  withdrawn: z.string().optional(),
  /** False if a budget or a server's failure had a part in the verdict, so that the same gate might end otherwise. */
  isFinal: z.boolean().optional(),
});
export type GateResult = z.infer<typeof gateResultSchema>;

function revisedBy(
  search: Search,
  { fields }: Dataset,
  baseline: PromptFiles,
  winners: readonly Winner[],
): PromptFiles {
  return byPrompt((name) => {
    const content = winners.find(({ prompt }) => prompt === name)?.content;
    if (!content) return baseline[name];
    const base = inheritedFile(name, baseline[name], fields, search.runner.engine);
    return revisePrompt(base, content, changeLine({ ...search.baseline[name], model: base.prompt.model }, content));
  });
}

export function revisionsOf(
  search: Search,
  dataset: Dataset,
  baseline: PromptFiles,
  winners: readonly Winner[],
): Revision[] {
  const revised = revisedBy(search, dataset, baseline, winners);
  return winners.map(({ prompt }) => ({ prompt, text: revised[prompt].text }));
}

/**
 * A model's cached replies may be months old, and it may have changed since under the same name. Each candidate
 * therefore has repeat numbers of its own, which has both sides asked together, and again from the cache thereafter.
 */
export function firstRepeatFor(engine: Engine, candidate: string): number {
  return engine.model === null ? 0 : Number.parseInt(`1${candidate.slice(0, 10)}`, 16);
}

function candidateOf(proposed: PromptFiles, winners: readonly Pick<Winner, "prompt">[]): string {
  return hashOf(winners.map(({ prompt }) => [prompt, promptHash(proposed[prompt].prompt)]));
}

function secondarySentence(prompt: PromptName, isKept: boolean): string {
  return isKept
    ? `The change to ${prompt} comes along unproven: ${SCORE_OF[prompt]} rose on train and on test, but was not tested for significance.`
    : `A change to ${prompt} was left out: ${SCORE_OF[prompt]} rose on train, but not on test.`;
}

/**
 * Sets the winners against the baseline on the test split. Nothing before this has seen it. The verdict is on the
 * first winner. The others are kept only if their own scores rise too, and the result says that they are unproven.
 */
async function testCandidate(
  search: Search,
  dataset: Dataset,
  baseline: PromptFiles,
  winners: readonly Winner[],
  choices = 1,
): Promise<GateResult> {
  const { runner, settings, switching } = search;
  const current = switching?.current ?? runner;
  const { repeats } = settings;
  const [primary, ...secondaries] = winners;
  if (!primary) throw new Error("The gate needs a candidate");
  const proposed = revisedBy(search, dataset, baseline, winners);
  const candidate = candidateOf(proposed, winners);
  const spent = await spendTry(current, dataset, baseline, {
    candidate,
    gainedClearly: primary.gainedClearly,
    choices,
  });

  const firstRepeat = firstRepeatFor(runner.engine, candidate);
  const documents = inSplit(dataset, "test");
  const onTest = async (kind: "baseline" | "candidate", prompts: PromptFiles) => {
    if (!documents.length) return { run: null, scores: [] };
    if (kind === "baseline" && switching?.stored) {
      const files = filesIn(documents);
      return { run: switching.stored.run, scores: readScores(switching.stored).filter(({ file }) => files.has(file)) };
    }
    const onProgress = search.progress(`gate: ${kind}`);
    const { run, evaluation } = await runEval(kind === "baseline" ? current : runner, dataset, {
      split: "test",
      kind,
      prompts,
      repeats,
      firstRepeat,
      onProgress,
    });
    return { run, scores: evaluation.scores };
  };
  const before = await onTest("baseline", baseline);
  const whole = await onTest("candidate", proposed);
  const rises = ({ prompt }: Winner) => {
    const scoreIn = ({ scores }: typeof before) => measured(scores, scoreMeasure(SCORE_OF[prompt])) ?? 0;
    return scoreIn(whole) > scoreIn(before) + EPSILON;
  };
  const kept = [primary, ...secondaries.filter(rises)];
  const revised = revisedBy(search, dataset, baseline, kept);
  const after = kept.length === winners.length ? whole : await onTest("candidate", revised);

  const sidesOn = async (some: LabelledDocument[], time = 0): Promise<Sides> => {
    const numbers = Array.from({ length: repeats }, (_, index) => firstRepeat + time * repeats + index);
    const scoresOf = async (side: Runner, files: PromptFiles) => {
      const request = { dataset, prompts: promptsOf(files, runner.engine), documents: some, repeats: numbers };
      return some.length ? (await evaluate(side, { ...request, schema: "skip" })).scores : [];
    };
    return { before: await scoresOf(current, baseline), after: await scoresOf(runner, revised) };
  };
  const score = search.scores[primary.prompt];
  const critical = criticalNames(dataset.fields);
  const test = { before: before.scores, after: after.scores };
  const corrected = await sidesOn(dataset.documents.filter((document) => document.corrected && !switching));
  const needsBlocks = isSharedScore(score) && rises(primary);
  const blocks = needsBlocks
    ? await scoreInBlocks(search, dataset, score, { baseline, revised }, firstRepeat + repeats)
    : null;
  const { askedAgain = null, isComplete = true } =
    runner.engine.model === null || switching?.stored
      ? {}
      : await askAgain(withoutRecoveries(test), critical, (files, time) =>
          sidesOn(
            documents.filter(({ file }) => files.has(file)),
            time,
          ),
        );
  const memorisation = await search.memorisation();
  const firstFault = (fault: (before: Prompt, after: Prompt) => string | null) =>
    kept.map(({ prompt }) => fault(baseline[prompt].prompt, revised[prompt].prompt)).find(Boolean) ?? null;
  const testResult = judge({
    ...{ score, test, blocks, corrected, askedAgain, critical, ...spent },
    switched: switching && before.run && after.run ? switchedBetween(search, before.run, after.run) : undefined,
    oversized: firstFault((old, next) => sizeFault(old, next, settings.maxPromptSize)),
    memorised: firstFault((old, next) => memorisation.inPrompt(old, next)?.reason ?? null),
  });

  const said =
    testResult.verdict === "rejected"
      ? []
      : secondaries.map((one) => secondarySentence(one.prompt, kept.includes(one)));
  return {
    candidate,
    revisions: revisionsOf(search, dataset, baseline, kept),
    ruling: { ...testResult, reason: [testResult.reason, ...said].join(" ") },
    runs: before.run && after.run ? { baseline: before.run.id, candidate: after.run.id } : null,
    isFinal: isComplete && !(needsBlocks && !blocks) && !hasOutage([...before.scores, ...after.scores]),
  };
}

/** The one edited field that holds all that fell, if there is one. */
function fieldToBlame({ guards }: TestResult, { edits }: Winner): string | undefined {
  const fallen = guards.flatMap(({ fields = [] }) => fields);
  const blamed = edits.find((edit) => edit.field !== null && fallen.every((field) => concerns(edit, field)))?.field;
  return fallen.length && blamed && edits.some(({ field }) => field !== blamed) ? blamed : undefined;
}

/** Tests the winners. Where one field's edits fail a guard, the rest are offered as a further try. */
export async function runGate(
  search: Search,
  dataset: Dataset,
  baseline: PromptFiles,
  winners: readonly Winner[],
): Promise<GateResult> {
  const whole = await testCandidate(search, dataset, baseline, winners);
  const [primary, ...others] = winners;
  const withdrawn = primary?.prompt === "extract" && fieldToBlame(whole.ruling, primary);
  if (!primary || !withdrawn) return whole;
  const edits = primary.edits.filter(({ field }) => field !== withdrawn);
  const rest = { ...primary, edits, content: await promptWith(search, primary.prompt, edits) };
  // The test scores chose which field goes, so the level is shared among all that might have.
  const choices = new Set(primary.edits.flatMap(({ field }) => field ?? [])).size;
  try {
    const result = await testCandidate(search, dataset, baseline, [rest, ...others], choices);
    const reason = `${result.ruling.reason} This is without the edits to one field, which failed a guard.`;
    return { ...result, searched: whole.candidate, withdrawn, ruling: { ...result.ruling, reason } };
  } catch (error) {
    if (error instanceof BudgetError) return { ...whole, isFinal: false };
    throw error;
  }
}

/** The search's edits, with those undone that the gate has taken out. */
export function editsAfter({ withdrawn }: Pick<GateResult, "withdrawn">, edits: readonly EditResult[]): EditResult[] {
  return edits.map((one) =>
    one.prompt === "extract" && one.outcome === "kept" && one.edit.field === withdrawn
      ? { ...one, outcome: "undone", reason: "its field fell on the test split", isWithdrawn: true }
      : one,
  );
}

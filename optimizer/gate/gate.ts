import { z } from "zod";
import { EPSILON, isSharedScore } from "../../evaluators/summary/comparison.ts";
import { scoreMeasure } from "../../evaluators/summary/document-score.ts";
import { measured } from "../../evaluators/summary/summary.ts";
import { inSplit, labelsHash, promptNamesOf } from "../../harness/datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import { inheritedFile } from "../../harness/prompts/own-guides.ts";
import { type PromptFiles, promptsOf } from "../../harness/prompts/prompt-files.ts";
import { revisePrompt } from "../../harness/prompts/revise.ts";
import { evaluate } from "../../harness/runs/evaluate.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import { addToLedger, candidatesTried } from "../../harness/store/ledger.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { byPrompt, type Prompt, type PromptName, promptHash, promptNameSchema } from "../../pipeline/prompts/prompt.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { SCORE_OF } from "../search/attempt.ts";
import { changeLine } from "../search/change-line.ts";
import { hasOutage } from "../search/observations.ts";
import type { Search } from "../search/search.ts";
import { sizeFault } from "../search/size-cap.ts";
import { scoreInBlocks } from "./test-blocks.ts";
import { judge, testResultSchema } from "./verdict.ts";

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
}

export const gateResultSchema = z.object({
  /** The identity of the change: a hash of the prompts that the search ended with. */
  candidate: z.string(),
  revisions: z.array(revisionSchema),
  /** The test result, under the key that stored searches have for it. */
  ruling: testResultSchema,
  runs: z.object({ baseline: z.string(), candidate: z.string() }),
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
    return revisePrompt(base, content, changeLine(search.baseline[name], content));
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

/** Enters a candidate in the ledger, and gives the number of those that have met these test labels. */
async function countTry({ runner }: Search, dataset: Dataset, prompts: PromptFiles, candidate: string) {
  const store = await runner.storage.store();
  const hashes = promptNamesOf(dataset).map((name) => promptHash(prompts[name].prompt));
  const baseline = hashOf([runner.engine.name, runner.engine.model, hashes]);
  const labels = labelsHash(inSplit(dataset, "test"));
  const created_at = new Date().toISOString();
  await addToLedger(store, [{ baseline, labels, candidate, dataset: dataset.name, created_at }]);
  return (await candidatesTried(store, baseline, labels)).length;
}

/**
 * A model's cached replies may be months old, and it may have changed since under the same name. Each candidate
 * therefore has repeat numbers of its own, which has both sides asked together, and again from the cache thereafter.
 */
function firstRepeatFor({ runner }: Search, candidate: string): number {
  return runner.engine.model === null ? 0 : Number.parseInt(`1${candidate.slice(0, 10)}`, 16);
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
export async function runGate(
  search: Search,
  dataset: Dataset,
  baseline: PromptFiles,
  winners: readonly Winner[],
): Promise<GateResult> {
  const { runner, settings } = search;
  const { repeats } = settings;
  const [primary, ...secondaries] = winners;
  if (!primary) throw new Error("The gate needs a candidate");
  const proposed = revisedBy(search, dataset, baseline, winners);
  const candidate = hashOf(winners.map(({ prompt }) => [prompt, promptHash(proposed[prompt].prompt)]));
  // It is entered before it is scored, so that a try which is broken off still counts.
  const tries = await countTry(search, dataset, baseline, candidate);

  const firstRepeat = firstRepeatFor(search, candidate);
  const onTest = (kind: "baseline" | "candidate", prompts: PromptFiles) =>
    runEval(runner, dataset, {
      split: "test",
      kind,
      prompts,
      repeats,
      firstRepeat,
      onProgress: search.progress(`gate: ${kind}`),
    });
  const before = await onTest("baseline", baseline);
  const whole = await onTest("candidate", proposed);
  const rises = ({ prompt }: Winner) => {
    const scoreIn = (run: typeof before) => measured(run.evaluation.scores, scoreMeasure(SCORE_OF[prompt])) ?? 0;
    return scoreIn(whole) > scoreIn(before) + EPSILON;
  };
  const kept = [primary, ...secondaries.filter(rises)];
  const revised = revisedBy(search, dataset, baseline, kept);
  const after = kept.length === winners.length ? whole : await onTest("candidate", revised);

  const scoresOf = async (prompts: PromptFiles, documents: LabelledDocument[], from = firstRepeat) => {
    if (!documents.length) return [];
    const numbers = Array.from({ length: repeats }, (_, index) => from + index);
    const request = { dataset, prompts: promptsOf(prompts, runner.engine), documents, repeats: numbers };
    return (await evaluate(runner, { ...request, schema: "skip" })).scores;
  };
  const score = search.scores[primary.prompt];
  const critical = leavesOf(dataset.fields).flatMap(({ name, field }) => (field.critical ? name : []));
  const corrected = dataset.documents.filter((document) => document.corrected);
  const needsRerun = runner.engine.model !== null && critical.length > 0 && primary.prompt === "extract";
  const memorisation = await search.memorisation();
  const firstFault = (fault: (before: Prompt, after: Prompt) => string | null) =>
    kept.map(({ prompt }) => fault(baseline[prompt].prompt, revised[prompt].prompt)).find(Boolean) ?? null;
  const needsBlocks = isSharedScore(score) && rises(primary);
  const blocks = needsBlocks
    ? await scoreInBlocks(search, dataset, score, { baseline, revised }, firstRepeat + repeats)
    : null;
  const testResult = judge({
    score,
    test: { before: before.evaluation.scores, after: after.evaluation.scores },
    blocks,
    corrected: { before: await scoresOf(baseline, corrected), after: await scoresOf(revised, corrected) },
    rerun: needsRerun ? await scoresOf(baseline, inSplit(dataset, "test"), firstRepeat + repeats) : null,
    critical,
    tries,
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
    runs: { baseline: before.run.id, candidate: after.run.id },
    isFinal: !(needsBlocks && !blocks) && ![before, after].some(({ evaluation }) => hasOutage(evaluation.scores)),
  };
}

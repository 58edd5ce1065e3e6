import { z } from "zod";
import { type Dataset, inSplit, labelsHash } from "../harness/datasets/dataset.ts";
import { type PromptFiles, promptsOf } from "../harness/prompts/prompt-files.ts";
import { revisePrompt } from "../harness/prompts/revise.ts";
import { evaluate } from "../harness/runs/evaluate.ts";
import { runEval } from "../harness/runs/run-eval.ts";
import { addToLedger, candidatesTried } from "../harness/store/ledger.ts";
import { leavesOf } from "../pipeline/fields.ts";
import { hashOf } from "../pipeline/hash.ts";
import { byPrompt, PROMPT_NAMES, promptHash, promptNameSchema } from "../pipeline/prompt.ts";
import { type Candidate, SCORE_OF } from "./candidate.ts";
import { judge, rulingSchema } from "./gate.ts";
import { listed } from "./proposers/own-guides.ts";
import type { Search } from "./search.ts";
import { sizeFault } from "./size-cap.ts";

export const revisionSchema = z.object({
  prompt: promptNameSchema,
  /** The whole new file. */
  text: z.string(),
  /** The edits that led to it. */
  changes: z.array(z.string()),
});
export type Revision = z.infer<typeof revisionSchema>;

export const gateResultSchema = z.object({
  /** The identity of the change: a hash of the prompts that it rewrites. */
  candidate: z.string(),
  revisions: z.array(revisionSchema),
  ruling: rulingSchema,
  runs: z.object({ baseline: z.string(), candidate: z.string() }),
});
export type GateResult = z.infer<typeof gateResultSchema>;

function changeLine({ changes, content }: Candidate, baseline: PromptFiles["extract"]): string {
  if (changes.length === 1 && changes[0]) return changes[0];
  const fields = Object.keys(content.fields).filter(
    (name) =>
      hashOf(content.fields[name]?.cues ?? content.fields[name]) !==
      hashOf(baseline.prompt.fields[name]?.cues ?? baseline.prompt.fields[name] ?? null),
  );
  const parts = [
    ...(content.instructions === baseline.prompt.instructions ? [] : ["the instructions"]),
    ...(fields.length ? [`the guides for ${listed(fields)}`] : []),
  ];
  return `Revise ${parts.join(" and ") || "the prompt"}.`;
}

/** Sets the winners against the baseline on the test split. Nothing before this has seen it. */
export async function holdHearing(
  search: Search,
  dataset: Dataset,
  baseline: PromptFiles,
  winners: readonly Candidate[],
): Promise<GateResult> {
  const { runner, settings } = search;
  const winnerOf = (name: string) => winners.find(({ prompt }) => prompt === name);
  const revised = byPrompt((name) => {
    const winner = winnerOf(name);
    return winner ? revisePrompt(baseline[name], winner.content, changeLine(winner, baseline[name])) : baseline[name];
  });
  const candidate = hashOf(winners.map(({ prompt }) => [prompt, promptHash(revised[prompt].prompt)]));
  const test = inSplit(dataset, "test");

  // It is entered before it is scored, so that a try which is broken off still counts.
  const store = await runner.storage.store();
  const entry = {
    baseline: hashOf([
      runner.engine.name,
      runner.engine.model,
      PROMPT_NAMES.map((name) => promptHash(baseline[name].prompt)),
    ]),
    labels: labelsHash(test),
  };
  await addToLedger(store, [{ ...entry, candidate, dataset: dataset.name, created_at: new Date().toISOString() }]);
  const tries = (await candidatesTried(store, entry.baseline, entry.labels)).length;

  const { repeats } = settings;
  const onTest = (kind: "baseline" | "candidate", prompts: PromptFiles) =>
    runEval(runner, dataset, { split: "test", kind, prompts, repeats, onProgress: search.progress(`gate: ${kind}`) });
  const scoresOf = async (prompts: PromptFiles, documents: typeof test, firstRepeat = 0) => {
    const numbers = Array.from({ length: repeats }, (_, index) => firstRepeat + index);
    return documents.length
      ? (await evaluate(runner, { dataset, prompts: promptsOf(prompts), documents, schema: "skip", repeats: numbers }))
          .scores
      : [];
  };
  const [before, after] = [await onTest("baseline", baseline), await onTest("candidate", revised)];
  const critical = leavesOf(dataset.fields).flatMap(({ name, field }) => (field.critical ? name : []));
  const corrected = dataset.documents.filter((document) => document.corrected);
  const memory = await search.memory();
  const firstFault = (fault: (name: Candidate["prompt"]) => string | null) =>
    winners.map(({ prompt }) => fault(prompt)).find(Boolean) ?? null;
  const ruling = judge({
    score: SCORE_OF[winners[0]?.prompt ?? "extract"],
    test: { before: before.evaluation.scores, after: after.evaluation.scores },
    corrected: { before: await scoresOf(baseline, corrected), after: await scoresOf(revised, corrected) },
    rerun:
      runner.engine.model !== null && critical.length && winnerOf("extract")
        ? await scoresOf(baseline, test, repeats)
        : null,
    critical,
    tries,
    oversized: firstFault((name) => sizeFault(baseline[name].prompt, revised[name].prompt, settings.maxPromptSize)),
    memorised: firstFault((name) => memory.inPrompt(baseline[name].prompt, revised[name].prompt)),
  });
  const revisions = winners.map(({ prompt, changes }) => ({ prompt, changes, text: revised[prompt].text }));
  return { candidate, revisions, ruling, runs: { baseline: before.run.id, candidate: after.run.id } };
}

import { ALPHA, fewestGroups } from "../../evaluators/statistics/statistics.ts";
import { inSplit, labelsHash, promptNamesOf } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { addToLedger, readLedger } from "../../harness/store/ledger.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import { listImprovements } from "./improvement.ts";
import type { Try } from "./verdict.ts";
export const SEASON_WEEKS = 26;
const SEASON_MS = SEASON_WEEKS * 7 * 86_400_000;
/** Just enough for a gain in each of five groups. */
const FIRST_LEVEL = 0.035;

/** The levels of any number of tries add up to less than 0.05. */
export function levelOfTry(number: number): number {
  return number === 1 ? FIRST_LEVEL : (ALPHA - FIRST_LEVEL) / (number * (number - 1));
}

/** A try's place among those of the season that ends with it. The nth try of any season thus has at least the number n. */
export function numberOfTry(earlier: readonly { created_at: string }[], time: string): number {
  return 1 + earlier.filter(({ created_at }) => Date.parse(time) - Date.parse(created_at) < SEASON_MS).length;
}

/** The prompts in force, with the engine and the model that they are measured on. */
export function baselineKey({ name, model }: Engine, dataset: Dataset, prompts: PromptFiles): string {
  return hashOf([name, model, promptNamesOf(dataset).map((prompt) => promptHash(prompts[prompt].prompt))]);
}

interface Entrant {
  candidate: string;
  gainedClearly: boolean;
  /** How many candidates it was picked from by their test scores. */
  choices: number;
}

/**
 * Enters a candidate in the ledger, and gives its level. The same candidate on other test labels is another try. All
 * this is decided before the test split is scored, so that a try which is broken off still counts.
 */
export async function spendTry(
  { workspace, storage, engine }: Runner,
  dataset: Dataset,
  prompts: PromptFiles,
  { candidate, gainedClearly, choices }: Entrant,
): Promise<Try> {
  const store = await storage.store();
  const test = inSplit(dataset, "test");
  const key = {
    dataset: dataset.name,
    baseline: baselineKey(engine, dataset, prompts),
    labels: labelsHash(test),
    candidate,
  };
  // It has had its pull request, and a few more labels are no new chance of a false one.
  const proven = listImprovements(workspace).findLast(
    (one) =>
      one.verdict === "improved" &&
      one.ruling &&
      one.dataset === key.dataset &&
      one.baseline === key.baseline &&
      one.candidate === candidate,
  )?.ruling;
  if (proven) return { tries: proven.tries, alpha: proven.alpha };

  const entries = (await readLedger(store)).filter(
    (one) => one.dataset === key.dataset && one.baseline === key.baseline,
  );
  const place = entries.findIndex((one) => one.labels === key.labels && one.candidate === candidate);
  const created_at = entries[place]?.created_at ?? new Date().toISOString();
  const tries = numberOfTry(place < 0 ? entries : entries.slice(0, place), created_at);
  const alpha = levelOfTry(tries) / choices;
  if (place < 0 && !gainedClearly) return { tries: tries - 1, alpha: 0 };
  // With fewer groups nothing can pass, by luck or otherwise.
  if (new Set(test.map(({ group }) => group)).size >= fewestGroups(alpha))
    await addToLedger(store, [{ ...key, created_at }]);
  return { tries, alpha };
}

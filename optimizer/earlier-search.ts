import { contentHash, labelsHash } from "../harness/datasets/dataset.ts";
import type { Dataset } from "../harness/datasets/labelled.ts";
import type { PromptFiles } from "../harness/prompts/prompt-files.ts";
import { hashOf } from "../pipeline/base/hash.ts";
import { engineKey } from "../pipeline/engines/engine.ts";
import { PROMPT_NAMES } from "../pipeline/prompts/prompt.ts";
import { revisionsOf } from "./gate/gate.ts";
import { listImprovements } from "./gate/improvement.ts";
import type { State } from "./nodes/state.ts";
import { FIRST_STATE, winnersIn } from "./nodes/state.ts";
import { scheduleOf } from "./proposers/schedule.ts";
import { candidateId } from "./search/attempt.ts";
import type { Search } from "./search/search.ts";

/** Hashes of all that a search depends on, and of what its gate depends on besides. */
export function identityOf(
  { runner, reflector, settings, prompts, scores, switching }: Search,
  dataset: Dataset,
  baseline: PromptFiles,
) {
  const { seed, rounds, repeats, workedExamples, maxPromptSize } = settings;
  const hashOfSplit = (isTest: boolean) => {
    const documents = dataset.documents.filter(({ split }) => (split === "test") === isTest);
    return hashOf([
      labelsHash(documents),
      documents.map(({ split, group, corrected, path }) => [split, group, corrected, contentHash(path)]),
    ]);
  };
  const search = hashOf([
    [dataset.name, dataset.fields, dataset.locale, dataset.rules, hashOfSplit(false)],
    PROMPT_NAMES.map((name) => baseline[name].text),
    [engineKey(runner.engine), runner.evaluators.map(({ hash }) => hash), runner.workspace.settings.ocr],
    [reflector?.connection.model, reflector?.connection.settings, reflector?.sentences],
    [seed, rounds, repeats, workedExamples, maxPromptSize, prompts, Boolean(settings.prompts), scores],
    ...(switching ? [[engineKey(switching.current.engine), settings.margin, runner.workspace.settings.prices]] : []),
  ]);
  return { search, test: hashOfSplit(true) };
}

/**
 * The end of an earlier search that had the same inputs, so that no call is spent on repeating it. If the test split is
 * the same too, so is the gate's result: asking again would only give the candidate another draw.
 */
export async function earlierEnding(
  search: Search,
  dataset: Dataset,
  baseline: PromptFiles,
  identity: ReturnType<typeof identityOf>,
) {
  if (search.runner.engine.isUnversioned) return null;
  const earlier = listImprovements(search.runner.workspace).findLast((one) => one.identity?.search === identity.search);
  if (!earlier?.edits) return null;
  const { attempts, winners, candidate, ruling, runs } = earlier;
  const edits = earlier.edits.map(({ isWithdrawn, ...one }) => ({
    ...one,
    ...(isWithdrawn && { outcome: "kept" as const, reason: "" }),
    mends: [],
    isShared: false,
  }));
  const state: State = { ...FIRST_STATE, stage: scheduleOf(search).length, attempts, edits, winners };
  const proposed = await winnersIn(search, state);
  if (proposed.some(({ prompt, content }, index) => candidateId(prompt, content) !== winners[index])) return null;
  if (!(candidate && ruling && earlier.identity?.test === identity.test)) return state;
  const passed = (await winnersIn(search, { ...state, edits: earlier.edits })).filter(({ prompt }) =>
    earlier.revised?.includes(prompt),
  );
  const withdrawn = earlier.edits.find(({ isWithdrawn }) => isWithdrawn)?.edit.field ?? undefined;
  return {
    ...state,
    gateResult: { candidate, ruling, runs, withdrawn, revisions: revisionsOf(search, dataset, baseline, passed) },
  };
}

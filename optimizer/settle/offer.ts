import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { parsePrompt } from "../../harness/prompts/prompt-files.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { NO_USAGE } from "../../pipeline/base/usage.ts";
import { engineKey } from "../../pipeline/engines/engine.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import { criticalNames, leavesOf } from "../../pipeline/records/fields.ts";
import type { GateResult } from "../gate/gate.ts";
import type { Improvement } from "../gate/improvement.ts";
import { listImprovements } from "../gate/improvement.ts";
import { createBudget } from "../search/budget.ts";
import { changeLine } from "../search/change-line.ts";
import type { EditResult } from "../search/edit.ts";
import { prepareSearch } from "../search/prepare-search.ts";
import type { Search } from "../search/search.ts";
import { promptWith } from "../search/search.ts";
import { contentMarks } from "./copies.ts";
import { answersToSettle } from "./decide.ts";
import type { Settlement } from "./settlement.ts";

/** What `pawl settle` needs of an unproven change. Only one to the values can be settled, and only once. */
export function offerOf(
  { runner, switching }: Search,
  dataset: Dataset,
  { ruling, revisions }: GateResult,
  edits: readonly EditResult[],
): Improvement["offer"] {
  const [revision] = revisions;
  if (ruling.verdict !== "unproven" || ruling.score !== "extraction" || !revision || switching) return undefined;
  const hash = promptHash(parsePrompt(revision.text, revision.prompt).prompt);
  if (listImprovements(runner.workspace).some((one) => one.dataset === dataset.name && one.settled === hash))
    return undefined;
  const { better, worse } = ruling.comparison;
  const onTrain = (count: "mended" | "broke") =>
    edits.reduce((sum, one) => sum + (one.outcome === "kept" ? one[count] : 0), 0);
  const answers =
    better.length + worse.length
      ? answersToSettle(better.length, worse.length)
      : answersToSettle(onTrain("mended") / 2, onTrain("broke"));
  return { hash, answers, seen: contentMarks(dataset) };
}

/** The edits to `extract` that the gate last tested, or with `isWhole` those from before it took a field's out. */
const testedEdits = ({ edits = [] }: Improvement, isWhole = false) =>
  edits.flatMap(({ prompt, outcome, isWithdrawn, edit }) =>
    prompt === "extract" && (outcome === "kept" || (isWhole && isWithdrawn)) ? edit : [],
  );

function refuses(later: Improvement, offered: Improvement): boolean {
  if (!later.ruling || later.baseline !== offered.baseline || later.model !== offered.model) return false;
  const tested = (isWhole: boolean) => isDeepStrictEqual(testedEdits(later, isWhole), testedEdits(offered));
  if (later.verdict === "rejected" && (later.candidate === offered.candidate || tested(false))) return true;
  // The whole of it failed a guard, whatever became of the rest.
  return tested(true) && !tested(false);
}

/** The later search whose gate rejected the candidate of this one, unless a still later one has offered it again. */
export function refusalOf(workspace: Workspace, search: string): Improvement | undefined {
  const all = listImprovements(workspace);
  const first = all.find(({ id }) => id === search);
  if (!first) return undefined;
  const ofDataset = all.filter(({ dataset }) => dataset === first.dataset);
  const last = ofDataset.findLastIndex((one) => settlementId(one) === settlementId(first));
  return ofDataset.slice(last + 1).findLast((later) => refuses(later, first));
}

/** The last unproven candidate that has been neither settled nor rejected since. */
export function lastOffer(workspace: Workspace, dataset: string): Improvement | undefined {
  const all = listImprovements(workspace).filter((one) => one.dataset === dataset);
  const last = all.findLast(({ offer }) => offer);
  const isSettled = all.some(({ settled }) => settled && settled === last?.offer?.hash);
  return !last || isSettled || refusalOf(workspace, last.id) ? undefined : last;
}

export const settlementId = ({ dataset, baseline, offer }: Improvement) => hashOf([dataset, baseline, offer?.hash]);

/** What a settlement is held to, as things stand today. The ledger's key leaves all this out, so that tries add up. */
export function termsOf(
  { engine, workspace }: Runner,
  { fields, locale }: Dataset,
): Pick<Settlement, "setup" | "rules"> {
  return {
    setup: hashOf([engineKey(engine), fields, locale, workspace.settings.ocr]),
    rules: { critical: criticalNames(fields), fields: leavesOf(fields).length, hasModel: engine.model !== null },
  };
}

/** Makes the candidate again from its edits, which is all that travels on the history branch. */
export async function newSettlement(
  runner: Runner,
  dataset: Dataset,
  baseline: PromptFiles,
  offered: Improvement,
  seed: number,
): Promise<Settlement> {
  // A worked example is looked for among all the labels, since the search may have borrowed it from another split.
  const documents = dataset.documents.map((one) => ({ ...one, split: "train" as const }));
  const settings = { ...runner.workspace.settings.improve, rounds: 0, prompts: undefined };
  const quiet = { say: () => {}, progress: () => () => {} };
  const search = prepareSearch(runner, { ...dataset, documents }, baseline, {
    settings,
    budget: createBudget({}),
    ...quiet,
  });
  const content = await promptWith(search, "extract", testedEdits(offered));
  if (promptHash(content) !== offered.offer?.hash)
    throw new SetupError(
      `The fields or labels of ${dataset.name} have changed under its last candidate. Find a new one with: pawl improve ${dataset.name}`,
    );
  return {
    format: 1,
    id: settlementId(offered),
    createdAt: new Date().toISOString(),
    dataset: dataset.name,
    improvement: offered.id,
    baseline: offered.baseline ?? "",
    candidate: { ...content, change: changeLine(search.baseline.extract, content) },
    seed,
    salt: randomUUID(),
    sources: [],
    ...termsOf(runner, dataset),
    usage: NO_USAGE,
    decided: null,
    publication: null,
  };
}

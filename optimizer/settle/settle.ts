import { existsSync } from "node:fs";
import { isBucketUrl, resolvePlace } from "../../harness/buckets/address.ts";
import { findInputs } from "../../harness/buckets/find-inputs.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { loadPrompts } from "../../harness/prompts/prompt-files.ts";
import type { Runner, RunnerOptions } from "../../harness/runner/runner.ts";
import { runnerFor, withRunner } from "../../harness/runner/runner.ts";
import { newId } from "../../harness/runs/run-files.ts";
import { counted } from "../../harness/text/figures.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { addUsage } from "../../pipeline/base/usage.ts";
import { promptHash } from "../../pipeline/prompts/prompt.ts";
import { listImprovements, saveImprovement } from "../gate/improvement.ts";
import { baselineKey } from "../gate/tries.ts";
import type { Destination } from "../github/destination.ts";
import { publisherFor } from "../github/destination.ts";
import type { PromptChange } from "../github/prompt-change.ts";
import type { Publication } from "../github/publication.ts";
import { unpublished } from "../github/publication.ts";
import { createBudget } from "../search/budget.ts";
import { assertPriced } from "../search/prepare-search.ts";
import type { DrawEnd } from "./draw.ts";
import { draw, MOST_ALIKE } from "./draw.ts";
import { lastOffer, newSettlement, refusalOf, settlementId, termsOf } from "./offer.ts";
import type { Progress } from "./progress.ts";
import { progressOf, QUESTIONS_AT_ONCE } from "./progress.ts";
import { describeSettled } from "./settled-change.ts";
import type { Settlement } from "./settlement.ts";
import { listSettlements, reopened, saveSettlement } from "./settlement.ts";
export interface SettleOptions extends RunnerOptions {
  settings: Settings["improve"];
  /** Paths of unlabelled documents. */
  from?: readonly string[];
  /** The one to go on with, where answers have named it. */
  settlement?: Settlement;
  /** Where a proven change goes. With `nowhere` it waits for a later call. */
  destination: Destination;
}

export interface SettleState extends Progress {
  reason: string;
  change: PromptChange | null;
}

const noCandidate = ({ name }: Dataset, why: string) =>
  new SetupError(`${why} Find one with: pawl improve ${name}, or get the nightly run's with: pawl history pull`);

/** With new documents, the last unproven candidate. Without, the settlement in hand goes on first. */
async function settlementFor(
  runner: Runner,
  dataset: Dataset,
  baseline: PromptFiles,
  { from = [], settings }: SettleOptions,
) {
  const { workspace, engine } = runner;
  const key = baselineKey(engine, dataset, baseline);
  const all = listSettlements(workspace, dataset.name);
  const [latest, offered] = [all.at(-1), lastOffer(workspace, dataset.name)];
  const isInHand = latest?.baseline === key && !latest.publication && !refusalOf(workspace, latest.improvement);
  if (latest && ((isInHand && !from.length) || offered?.baseline !== key)) return latest;
  if (!offered) throw noCandidate(dataset, `${dataset.name} has no unproven candidate.`);
  if (offered.baseline !== key)
    throw noCandidate(
      dataset,
      `The last unproven candidate of ${dataset.name} was for other prompts, or another engine or model.`,
    );
  const known = all.find(({ id }) => id === settlementId(offered));
  return (
    known ?? {
      ...(await newSettlement(runner, dataset, baseline, offered, settings.seed)),
      sources: latest?.sources ?? [],
    }
  );
}

function openReason({ questions, answers, settlement, drawn }: Progress, end: DrawEnd | null): string {
  const so = `It is not settled yet, after ${counted(answers.size, "answer")}.`;
  if (questions.length || !end) return so;
  if (typeof end === "object") return `${so} ${end.limit} was reached. Run again to go on.`;
  const pool = settlement.sources.length ? "these documents" : "the documents that the service has stored";
  const left = drawn.length ? "Nothing is left to ask about" : "There is no new document that can be read among";
  return `${so} ${left} ${pool}. Give more with --from PATH.`;
}

/** Publishes a proven change, and records either verdict beside the searches, from where it reaches the history branch. */
async function conclude(
  runner: Runner,
  dataset: Dataset,
  baseline: PromptFiles,
  progress: Progress,
  options: SettleOptions,
) {
  const { workspace } = runner;
  const { settlement, standing } = progress;
  const improvements = listImprovements(workspace).filter((one) => one.dataset === dataset.name);
  const offered = improvements.find(({ id }) => id === settlement.improvement);
  const change =
    standing.verdict === "improved" ? describeSettled(runner, dataset, baseline, progress, offered?.edits ?? []) : null;
  if (change && options.destination === "nowhere") return { settlement, change };
  const publisher = change && (await publisherFor(workspace, dataset, baseline, options));
  const publication = change && publisher ? await publisher.publish(change) : unpublished(null);
  const settled = promptHash(settlement.candidate);
  const recorded = improvements.findLast((one) => one.settled === settled);
  const isRepeat = recorded?.reason === standing.reason && !publication.changed.length;
  if (offered && !isRepeat) {
    const { verdict, reason } = standing;
    const ofGate = { ruling: null, runs: null, identity: null, offer: undefined, stoppedBy: null };
    const record = {
      id: newId(dataset.name),
      createdAt: new Date().toISOString(),
      verdict,
      reason,
      usage: settlement.usage,
    };
    saveImprovement(workspace, {
      ...offered,
      ...ofGate,
      ...record,
      ...publication,
      settled,
    });
  }
  return { settlement: saveSettlement(workspace, { ...settlement, decided: standing, publication }), change };
}

/** What an earlier call published. Files that it wrote may have changed since, and are no pull request. */
function asOfToday(
  { candidate }: Settlement,
  publication: Publication,
  current: PromptFiles,
  destination: Destination,
) {
  if (publication.pullRequest || !publication.changed.length) return publication;
  const files = publication.changed.join(", ");
  if (destination === "pull-request")
    throw new SetupError(
      `The change was written to ${files} earlier, so no pull request was opened. Commit it yourself, or undo it and run again.`,
    );
  return promptHash(current.extract.prompt) === promptHash(candidate)
    ? publication
    : unpublished(`The change was written to ${files} earlier, and the prompt has been edited since.`);
}

/** Takes a dataset's unproven candidate as far as the answers so far allow: to more questions, or to a verdict. */
export function settle(given: Workspace, definition: Definition, options: SettleOptions): Promise<SettleState> {
  const budget = createBudget(options.settings);
  return withRunner(given, { ...options, meter: budget }, async (opened) => {
    const dataset = await openDataset(given, definition);
    const baseline = loadPrompts(opened.workspace, dataset.name);
    const runner = runnerFor(opened, dataset, baseline);
    const { workspace, engine } = runner;
    const chosen = options.settlement ?? (await settlementFor(runner, dataset, baseline, options));
    const hasItsBaseline = chosen.baseline === baselineKey(engine, dataset, baseline);
    const { decided, publication } = chosen;
    // A proven change that was undone, or was held back, can be published again.
    if (decided && publication && (decided.verdict === "rejected" || publication.pullRequest || !hasItsBaseline)) {
      const told = { ...chosen, publication: asOfToday(chosen, publication, baseline, options.destination) };
      return { ...progressOf(workspace, told), reason: decided.reason, change: null };
    }
    if (!hasItsBaseline)
      throw noCandidate(
        dataset,
        "The prompts, the engine or the model have changed under this candidate. Its answers are kept, but another is needed.",
      );
    const refusal = refusalOf(workspace, chosen.improvement);
    if (refusal)
      throw noCandidate(
        dataset,
        `A later search rejected this candidate. ${refusal.reason} Its answers are kept, but another is needed.`,
      );
    assertPriced(runner, options.settings);
    const from = (options.from ?? []).map((path) => resolvePlace(path));
    if (from.length) await findInputs(workspace, from);
    // An inbox that has gone since is no reason to stop.
    const sources = [...new Set([...chosen.sources.filter((path) => isBucketUrl(path) || existsSync(path)), ...from])];
    let progress = progressOf(
      workspace,
      saveSettlement(workspace, { ...reopened(chosen), ...termsOf(runner, dataset), sources }),
    );
    let end: DrawEnd | null = null;
    if (progress.standing.verdict === "unproven" && progress.questions.length < QUESTIONS_AT_ONCE) {
      end = await draw(runner, dataset, baseline, progress, options.concurrency ?? workspace.settings.concurrency);
      // Someone else's answers may have decided it meanwhile.
      const latest = listSettlements(workspace, dataset.name).find(({ id }) => id === chosen.id) ?? chosen;
      progress = progressOf(
        workspace,
        saveSettlement(workspace, { ...latest, usage: addUsage(latest.usage, budget.spent()) }),
      );
    }
    if (end === "alike" && !progress.questions.length && progress.standing.verdict === "unproven") {
      const reason = `It is not worth more questions: the prompts agreed on ${MOST_ALIKE} documents in a row.`;
      progress = { ...progress, standing: { ...progress.standing, verdict: "rejected", reason } };
    }
    if (progress.standing.verdict === "unproven")
      return { ...progress, reason: openReason(progress, end), change: null };
    return {
      ...progress,
      reason: progress.standing.reason,
      ...(await conclude(runner, dataset, baseline, progress, options)),
    };
  });
}

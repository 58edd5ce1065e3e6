import { datasetNames, inSplit } from "../harness/datasets/dataset.ts";
import type { Dataset } from "../harness/datasets/labelled.ts";
import { hasQuestions } from "../harness/datasets/questions.ts";
import { loadPrompts } from "../harness/prompts/prompt-files.ts";
import { type RunnerOptions, runnerFor, runnerOnModel, withRunner } from "../harness/runner/runner.ts";
import { newId } from "../harness/runs/run-files.ts";
import { shellWord } from "../harness/text/shell.ts";
import type { Settings } from "../harness/workspace/settings.ts";
import { statePath, type Workspace } from "../harness/workspace/workspace.ts";
import { BudgetError, SetupError } from "../pipeline/base/errors.ts";
import { hashOf } from "../pipeline/base/hash.ts";
import { readAhead } from "../pipeline/read/read-ahead.ts";
import { earlierEnding, identityOf } from "./earlier-search.ts";
import { describeBudget, forecastCalls } from "./forecast.ts";
import { editsAfter, type GateResult, runGate } from "./gate/gate.ts";
import { type Improvement, saveImprovement } from "./gate/improvement.ts";
import { baselineKey } from "./gate/tries.ts";
import type { Destination } from "./github/destination.ts";
import { publisherFor } from "./github/destination.ts";
import { describeChange, type PromptChange } from "./github/prompt-change.ts";
import { unpublished } from "./github/publication.ts";
import { type FinalSteps, improvementGraph } from "./graph.ts";
import { FIRST_STATE } from "./nodes/state.ts";
import { scheduleOf } from "./proposers/schedule.ts";
import { createBudget } from "./search/budget.ts";
import type { EditResult } from "./search/edit.ts";
import { editResultSchema } from "./search/edit.ts";
import { withEnoughTrain } from "./search/few-labels.ts";
import { assertPriced, MAX_TRAIN_DOCUMENTS, prepareSearch } from "./search/prepare-search.ts";
import type { Search } from "./search/search.ts";
import { prepareSwitch } from "./search/switching.ts";
import { offerOf } from "./settle/offer.ts";

export interface ImproveOptions extends RunnerOptions, Pick<Search, "say" | "progress"> {
  settings: Settings["improve"];
  /** The model to tune the prompt for, in place of the current one. */
  switchTo?: string;
  destination: Destination;
  /** The command that reproduces the search, for the pull request. */
  command: string;
}

/** How many stay in memory. Reading further ahead than this would push out those in use. */
const KEPT_DOCUMENTS = 2 * MAX_TRAIN_DOCUMENTS;

/** A round takes four steps of the graph, and a prompt's ending two. */
const STEPS_PER_ROUND = 6;

/** Searches for better prompts, takes the best to the gate, and publishes it if it passes. A killed run resumes. */
export function improve(
  given: Workspace,
  labelled: Dataset,
  options: ImproveOptions,
): Promise<{ improvement: Improvement; change: PromptChange | null }> {
  const { settings, switchTo, say, progress } = options;
  const dataset = withEnoughTrain(labelled);
  const budget = createBudget(settings);
  const tooLow = (error: unknown): never => {
    if (!(error instanceof BudgetError)) throw error;
    budget.forget();
    throw new SetupError(
      `${error.message} is too low to score the baseline and hold the gate. Raise it and run again: finished work is kept.`,
    );
  };
  return withRunner(given, { ...options, meter: budget, keep: KEPT_DOCUMENTS }, async (opened) => {
    const { workspace } = opened;
    const baseline = loadPrompts(workspace, dataset.name);
    const current = runnerFor(opened, dataset, baseline);
    const runner = switchTo ? runnerOnModel(current, switchTo, "--switch-to") : current;
    const { callbacks } = runner.setupFor([dataset]);
    for (const side of [current, runner]) assertPriced(side, settings);
    const switching = switchTo ? await prepareSwitch(current, dataset, baseline, switchTo).catch(tooLow) : undefined;
    const search = prepareSearch(runner, dataset, baseline, { settings, budget, say, progress, switching });
    // What would stop a pull request is found before the search is paid for.
    const publisher = await publisherFor(workspace, dataset, baseline, options);
    const changeFor = (result: GateResult, edits: readonly EditResult[]) =>
      describeChange({
        ...result,
        edits: editsAfter(result, edits),
        dataset,
        baseline,
        engine: runner.engine,
        usage: budget.spent(),
        command: options.command,
        modelVariable: workspace.env.OPENAI_MODEL,
        alsoServes: search.files.length ? datasetNames(workspace).filter((name) => name !== dataset.name) : [],
      });
    const test = inSplit(dataset, "test");
    const forecast = await forecastCalls(search, test);
    const concurrency = options.concurrency ?? workspace.settings.concurrency;
    const finalSteps: FinalSteps = {
      reserve: (isSearching) => budget.setAside(forecast.gate + (isSearching ? forecast.ending : 0), concurrency),
      gate(winners) {
        budget.release();
        return runGate(search, dataset, baseline, winners);
      },
      async publish(result, edits) {
        const { verdict } = result.ruling;
        const change = changeFor(result, edits);
        if (verdict === "rejected" || (verdict === "unproven" && !settings.allowUnproven))
          return unpublished((await publisher.retract?.(change)) ?? null);
        return publisher.publish(change);
      },
    };

    const identity = identityOf(search, dataset, baseline);
    const thread = `improve-${hashOf(identity)}`;
    const checkpointer = await runner.storage.checkpointer();
    const graph = improvementGraph(search, finalSteps, checkpointer);
    const config = {
      configurable: { thread_id: thread },
      recursionLimit: scheduleOf(search).reduce((steps, { rounds }) => steps + STEPS_PER_ROUND * rounds, 10),
      durability: "sync" as const,
      callbacks: await callbacks?.(),
    };
    const resumes = (await graph.getState(config)).next.length > 0;
    const makesCalls = runner.engine.model !== null || search.reflector !== null;
    const earlier =
      makesCalls && options.cache !== false ? await earlierEnding(search, dataset, baseline, identity) : null;
    if (resumes && (await graph.getState(config)).values.attempts?.length) runner.health.trust();
    if (resumes) say("Resuming the search that was broken off.");
    else if (earlier) say("Nothing has changed since an earlier search, so its result stands. --seed starts another.");
    else
      say(describeBudget(forecast, search) ?? `Searching with the ${runner.engine.name} engine, which makes no calls.`);
    budget.resumeFrom(statePath(workspace, "spending", `${thread}.json`));
    const documents = hasQuestions(dataset) || earlier ? [] : [...search.train, ...search.dev, ...test];
    const stopReading = readAhead(documents.slice(0, KEPT_DOCUMENTS), runner.read);
    const state = await graph
      .invoke(resumes ? null : (earlier ?? FIRST_STATE), config)
      .finally(stopReading)
      .catch(tooLow);

    const { gateResult, publication, attempts, edits, winners, stoppedBy, hadOutage } = state;
    const isLeft = gateResult?.ruling.verdict === "unproven" && !settings.allowUnproven;
    const offer = gateResult ? offerOf(search, dataset, gateResult, edits) : undefined;
    const notes = [
      publication?.note,
      offer &&
        !(publication?.changed.length && !publication.pullRequest) &&
        `About ${offer.answers} answers on unlabelled documents would settle it: pawl settle ${shellWord(dataset.name)} --from FOLDER (after "pawl history pull", if this ran elsewhere).`,
      isLeft && "To take it unproven, run again with --allow-unproven.",
    ];
    const improvement: Improvement = {
      format: 1,
      id: newId(dataset.name),
      createdAt: new Date().toISOString(),
      dataset: dataset.name,
      engine: runner.engine.name,
      model: runner.engine.model,
      verdict: gateResult?.ruling.verdict ?? "rejected",
      reason: gateResult?.ruling.reason ?? "There is no candidate: no edit was found that helps.",
      candidate: gateResult?.searched ?? gateResult?.candidate ?? null,
      ruling: gateResult?.ruling ?? null,
      runs: gateResult?.runs ?? null,
      attempts,
      edits: editsAfter(gateResult ?? {}, edits).map((one) => editResultSchema.parse(one)),
      baseline: baselineKey(current.engine, dataset, baseline),
      offer,
      revised: gateResult?.revisions.map(({ prompt }) => prompt),
      identity:
        stoppedBy || hadOutage ? null : { ...identity, test: gateResult?.isFinal === false ? "" : identity.test },
      winners,
      stoppedBy,
      usage: budget.spent(),
      ...(publication ?? unpublished(null)),
      note: notes.filter(Boolean).join(" ") || null,
    };
    saveImprovement(workspace, improvement);
    budget.forget();
    await checkpointer.deleteThread(thread);
    return { improvement, change: gateResult && changeFor(gateResult, edits) };
  });
}

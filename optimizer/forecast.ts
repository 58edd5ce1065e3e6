import type { LabelledDocument } from "../harness/datasets/labelled.ts";
import { hasQuestions } from "../harness/datasets/questions.ts";
import { EVIDENCE_CALLS } from "../harness/runs/assess-schema.ts";
import { counted } from "../harness/text/figures.ts";
import { SetupError } from "../pipeline/base/errors.ts";
import { load } from "../pipeline/read/input.ts";
import { criticalNames } from "../pipeline/records/fields.ts";
import { scheduleOf } from "./proposers/schedule.ts";
import { FRESH_DOCUMENTS, TRIAL_DOCUMENTS } from "./search/batches.ts";
import { DEV_STAGE } from "./search/confirm.ts";
import type { Search } from "./search/search.ts";

/** In calls to a model, with nothing cached. */
interface Forecast {
  /** The first look at train. */
  baseline: number;
  trial: number;
  /** A round with its fresh documents. */
  round: number;
  /** What is kept back for removing idle edits and for dev. */
  ending: number;
  gate: number;
}

const RETRY_ALLOWANCE = 1.05;
/** Of a pass over the test split, for documents whose critical fields differ. */
const ASKED_AGAIN_SHARE = 0.5;
const SIZE_SAMPLE = 12;

export async function forecastCalls(search: Search, test: readonly LabelledDocument[]): Promise<Forecast> {
  const { runner, dataset, settings, train, dev, reflector } = search;
  const { engine } = runner;
  if (engine.model === null) return { baseline: 0, trial: reflector ? 1 : 0, round: 1, ending: 0, gate: 0 };
  // Long documents and large schemas take several calls each. The test split's are taken to be like the others'.
  const counts: number[] = [];
  for (const document of [...dev, ...train].slice(0, SIZE_SAMPLE)) {
    const read = await load(document)
      .then(runner.read)
      .catch(() => null);
    if (read && !document.question) counts.push(engine.callsFor?.(read, dataset.fields) ?? 1);
  }
  const each = settings.repeats * (counts.length ? counts.reduce((sum, count) => sum + count) / counts.length : 1);
  const schema = (documents: number) =>
    engine.name === "openai" && !hasQuestions(dataset)
      ? Math.min(each * documents, EVIDENCE_CALLS * settings.repeats) + 2 * settings.repeats
      : 0;
  const corrected = train.filter((document) => document.corrected);
  const passes = 2 + (criticalNames(dataset.fields).length ? ASKED_AGAIN_SHARE : 0);
  const callsFor = (documents: number, among = train) => Math.ceil(each * Math.min(documents, among.length));
  // The table plan is one call.
  const baseline = callsFor((scheduleOf(search)[0]?.fresh || FRESH_DOCUMENTS) + corrected.length) + settings.repeats;
  const trial = callsFor(TRIAL_DOCUMENTS) + 1;
  const gate = Math.ceil(
    (each * (passes * test.length + 2 * corrected.length) + 2 * schema(test.length)) * RETRY_ALLOWANCE,
  );
  const spare = (settings.maxCalls ?? Infinity) - baseline - trial - gate;
  return {
    baseline,
    trial,
    round: trial + callsFor(FRESH_DOCUMENTS),
    ending: Math.max(0, Math.min(2 * callsFor(DEV_STAGE, dev) + callsFor(TRIAL_DOCUMENTS), Math.floor(spare / 2))),
    gate,
  };
}

/** What the budget buys, said before any of it is spent. Throws if it cannot buy one round. */
export function describeBudget({ baseline, trial, round, ending, gate }: Forecast, search: Search): string | null {
  const { maxCalls, maxCost, maxMinutes } = search.settings;
  if (!trial) return null;
  const least = baseline + trial + gate;
  if (maxCalls !== undefined && maxCalls < least) {
    throw new SetupError(
      `${maxCalls} calls buy no candidate: the baseline takes about ${baseline}, a trial ${trial} and the gate ${gate}. Give --max-calls ${least} or more.`,
    );
  }
  const bought =
    maxCalls === undefined
      ? "It stops when nothing is left to learn"
      : `So ${maxCalls} calls buy about ${counted(1 + Math.floor((maxCalls - least - ending) / round), "round")} or more`;
  const others = [
    maxCost !== undefined && `a cost of ${maxCost}`,
    maxMinutes !== undefined && `${maxMinutes} minutes`,
  ].filter(Boolean);
  const sooner = others.length
    ? ` It stops sooner to stay within ${others.join(" and ")}, keeping back what the gate's calls will take.`
    : "";
  return `Budget: the baseline takes about ${baseline} calls, each round up to about ${round}, and ${gate} are set aside for the gate. ${bought}; cached calls are free.${sooner}`;
}

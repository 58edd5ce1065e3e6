import type { LabelledDocument } from "../harness/datasets/labelled.ts";
import { EVIDENCE_CALLS } from "../harness/runs/assess-schema.ts";
import { SetupError } from "../pipeline/base/errors.ts";
import { load } from "../pipeline/read/input.ts";
import { leavesOf } from "../pipeline/records/fields.ts";
import { scheduleOf } from "./proposers/schedule.ts";
import type { Search } from "./search/search.ts";
import { TRIAL_CONTROLS } from "./search/trial-batch.ts";

/** In calls to a model, with nothing cached. */
interface Forecast {
  baseline: number;
  candidate: number;
  gate: number;
}

const RETRY_ALLOWANCE = 1.05;
const SIZE_SAMPLE = 12;

export async function forecastCalls(search: Search, test: readonly LabelledDocument[]): Promise<Forecast> {
  const { runner, dataset, settings, train, dev, reflector } = search;
  const { engine } = runner;
  if (engine.model === null) return { baseline: 0, candidate: reflector ? 1 : 0, gate: 0 };
  // Long documents and large schemas take several calls each. The test split's are taken to be like the others'.
  const counts: number[] = [];
  for (const document of dev.slice(0, SIZE_SAMPLE)) {
    const read = await load(document)
      .then(runner.read)
      .catch(() => null);
    if (read && !document.question) counts.push(engine.callsFor?.(read, dataset.fields) ?? 1);
  }
  const each = settings.repeats * (counts.length ? counts.reduce((sum, count) => sum + count) / counts.length : 1);
  const schema = (documents: number) =>
    engine.name === "openai" && search.prompts.includes("infer-schema")
      ? Math.min(each * documents, EVIDENCE_CALLS * settings.repeats) + 2 * settings.repeats
      : 0;
  const corrected = dev.filter((document) => document.corrected);
  const passes = leavesOf(dataset.fields).some(({ field }) => field.critical) ? 3 : 2;
  return {
    baseline: Math.ceil(each * (train.length + dev.length) + schema(train.length) + schema(dev.length)),
    // One that is kept also sees its parent's failures on train; its parent may see the controls.
    candidate: Math.ceil(each * (train.length + TRIAL_CONTROLS + dev.length)) + settings.repeats + 1,
    gate: Math.ceil((each * (passes * test.length + 2 * corrected.length) + 2 * schema(test.length)) * RETRY_ALLOWANCE),
  };
}

/** What the budget buys, said before any of it is spent. Throws if it cannot buy one candidate. */
export function describeBudget({ baseline, candidate, gate }: Forecast, search: Search): string | null {
  const { maxCalls, maxCost, maxMinutes, rounds } = search.settings;
  if (!candidate) return null;
  const least = baseline + candidate + gate;
  if (maxCalls !== undefined && maxCalls < least) {
    throw new SetupError(
      `${maxCalls} calls buy no candidate: the baseline takes about ${baseline}, a candidate ${candidate} and the gate ${gate}. Give --max-calls ${least} or more.`,
    );
  }
  // With the layout engine, only reflection makes calls.
  const proposals = baseline ? scheduleOf(search).length : rounds;
  const bought =
    maxCalls === undefined
      ? `${rounds} rounds take up to about ${baseline + gate + proposals * candidate} calls`
      : `${maxCalls} calls buy at least ${Math.floor((maxCalls - baseline - gate) / candidate)} candidates`;
  const others = [
    maxCost !== undefined && `a cost of ${maxCost}`,
    maxMinutes !== undefined && `${maxMinutes} minutes`,
  ].filter(Boolean);
  const sooner = others.length
    ? ` It stops sooner to stay within ${others.join(" and ")}, keeping back what the gate's calls will take.`
    : "";
  return `Budget: the baseline takes about ${baseline} calls, each candidate up to ${candidate}, and ${gate} are set aside for the gate. So ${bought}; cached calls are free.${sooner}`;
}

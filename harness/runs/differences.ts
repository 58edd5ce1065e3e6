// The dashboard's bundle holds this file, so it reads no files.
import { own } from "../../pipeline/base/own.ts";
import { versionName } from "../prompts/compared-texts.ts";
import type { Run } from "./run-files.ts";

export interface Difference {
  kind: "prompt" | "model" | "labels";
  text: string;
}

const RUNS_CONSIDERED = 50;
const DISTANCES = { model: 8, labels: 4, prompt: 1 };

export function engineName({ engine, model }: Pick<Run, "engine" | "model">): string {
  return model ? `${engine} (${model})` : engine;
}

/** What, other than the scores, is different between two runs. */
export function differences(before: Run, after: Run): Difference[] {
  const found: Difference[] = [];
  const add = (kind: Difference["kind"], text: string) => found.push({ kind, text });
  for (const [name, now] of Object.entries(after.prompts)) {
    const then = own(before.prompts, name);
    if (!then || then.hash === now.hash) continue;
    if (then.version === now.version && !now.files) add("prompt", `${name}@${now.version} was edited`);
    else add("prompt", `${name} went from version ${versionName(then)} to ${versionName(now)}`);
  }
  const [was, is] = [engineName(before), engineName(after)];
  if (was !== is) add("model", `the engine went from ${was} to ${is}`);
  else if (before.schema !== after.schema) add("model", `the fields went from ${before.schema} to ${after.schema}`);
  else if (before.settings !== after.settings)
    add("model", `the engine's ${["layout", "openai"].includes(after.engine) ? "" : "code or "}settings changed`);
  if (before.labels === after.labels) return found;
  add(
    "labels",
    before.split === after.split ? "the labels changed" : `the split went from ${before.split} to ${after.split}`,
  );
  return found;
}

/**
 * Of two sides' runs, oldest first, the latest pair that differs least in anything else. Unseen documents tell more
 * than all do.
 */
export function closestPair(first: readonly Run[], second: readonly Run[]): [Run, Run] | undefined {
  let best: { pair: [Run, Run]; distance: number } | undefined;
  for (const before of first.slice(-RUNS_CONSIDERED)) {
    for (const after of second.slice(-RUNS_CONSIDERED)) {
      const apart = differences(before, after).reduce((sum, { kind }) => sum + DISTANCES[kind], 0);
      const distance = apart + (after.split === "test" ? 0 : 0.5);
      if (!best || distance <= best.distance) best = { pair: [before, after], distance };
    }
  }
  return best?.pair;
}

/** The latest of the runs that differ least from this one. */
export function closestTo(run: Run, others: readonly Run[]): Run | undefined {
  return closestPair(others, [run])?.[0];
}

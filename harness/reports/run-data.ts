import { maskText } from "../../pipeline/values/mask.ts";
import type { Evaluation } from "../runs/evaluate.ts";
import type { RunCheck } from "../runs/regression.ts";
import type { Run } from "../runs/run-files.ts";
export function perDocumentData({ cost, latency }: Pick<Run, "cost" | "latency">) {
  return { cost: cost?.mean ?? null, milliseconds: latency?.median ?? null };
}

/** A run as `--json` prints it. */
export function runData(
  { id, dataset, engine, model, split, summary, usage, cost, latency }: Run,
  check: RunCheck | null,
) {
  const against = check && {
    run: check.compared?.before.id ?? null,
    differences: check.compared?.differences ?? null,
    leftOutFields: check.compared?.leftOutFields ?? null,
    regressions: check.regressions,
  };
  return {
    run: id,
    dataset,
    engine,
    model,
    split,
    ...summary,
    usage,
    perDocument: perDocumentData({ cost, latency }),
    ...(against ? { against } : {}),
  };
}

/** What went wrong in each document that failed. */
export function failureMessages({ outputs, scores }: Evaluation): string[] {
  return outputs
    .filter((_, index) => scores[index]?.failure)
    .map(({ file, problems }) => `${file}: ${maskText(problems[0]?.message ?? "it failed in one of the repeats.")}`);
}

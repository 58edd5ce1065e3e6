import type { Run } from "../../harness/runs/run-files.ts";
import { own } from "../../pipeline/fields.ts";
import { engineOf, splitName } from "./format.ts";

export interface Difference {
  kind: "prompt" | "model" | "labels";
  text: string;
}

/** What, other than the scores, is different between two runs. */
export function differences(before: Run, after: Run): Difference[] {
  const found: Difference[] = [];
  const add = (kind: Difference["kind"], text: string) => found.push({ kind, text });
  for (const [name, now] of Object.entries(after.prompts)) {
    const then = own(before.prompts, name);
    if (!then || then.hash === now.hash) continue;
    add(
      "prompt",
      then.version === now.version
        ? `${name} v${now.version} was edited`
        : `${name} v${then.version} to v${now.version}`,
    );
  }
  if (engineOf(before) !== engineOf(after))
    add("model", `the engine went from ${engineOf(before)} to ${engineOf(after)}`);
  else if (before.schema !== after.schema) add("model", `the fields went from ${before.schema} to ${after.schema}`);
  else if (before.settings !== after.settings) add("model", "the engine's settings changed");
  if (before.split !== after.split)
    add("labels", `the labels went from ${splitName(before.split)} to ${splitName(after.split)}`);
  else if (before.labels !== after.labels) add("labels", "the labels changed");
  return found;
}

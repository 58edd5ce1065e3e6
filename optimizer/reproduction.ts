import { relative } from "node:path";
import type { Dataset } from "../harness/datasets/labelled.ts";
import { posix } from "../harness/files/files.ts";
import { shellWord } from "../harness/text/shell.ts";
import type { Workspace } from "../harness/workspace/workspace.ts";

function datasetArgument(root: string, { name, folder }: Dataset): string {
  const path = posix(relative(root, folder));
  if (path === `datasets/${name}`) return name;
  // A folder outside the workspace is somewhere else on the reviewer's machine.
  return path.startsWith("..") ? `path/to/${name}` : `./${path}`;
}

interface Given {
  engine?: string;
  model?: string;
  switchTo?: string;
  maxCalls?: number;
  maxCost?: number;
  repeats?: number;
}

/** The command that repeats a search, for its pull request. */
export function reproduction({ root, env }: Workspace, dataset: Dataset, flags: Given, seed: number): string {
  const { engine, model = env.OPENAI_MODEL, switchTo, maxCalls, maxCost, repeats } = flags;
  const given = Object.entries({
    engine,
    model,
    "switch-to": switchTo,
    "max-calls": maxCalls,
    "max-cost": maxCost,
    repeats,
    seed,
  }).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, String(value)]));
  const words = [datasetArgument(root, dataset), ...given, "--dry-run"];
  return `npm exec --no -- pawl improve ${words.map(shellWord).join(" ")}`;
}

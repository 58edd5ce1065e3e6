import { existsSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { heldOutOf } from "../../evaluators/summary/summary.ts";
import { datasetNames } from "../../harness/datasets/dataset.ts";
import { listFiles, listFolders } from "../../harness/files/files.ts";
import { readJson } from "../../harness/files/json-files.ts";
import type { PromptText } from "../../harness/prompts/compared-texts.ts";
import { loadPrompts, type PromptVersion, promptTextOf, versionOf } from "../../harness/prompts/prompt-files.ts";
import { type Run, readScores, runSchema } from "../../harness/runs/run-files.ts";
import { statePath, type Workspace } from "../../harness/workspace/workspace.ts";
import { improvementSchema } from "../../optimizer/gate/improvement.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { own } from "../../pipeline/base/own.ts";
import { PROMPT_NAMES } from "../../pipeline/prompts/prompt.ts";
import { fileMemo } from "./file-memo.ts";

/** A prompt as it stands in the workspace now. */
export interface CurrentPrompt extends PromptVersion {
  name: string;
  content: PromptText;
}

const searchEntrySchema = improvementSchema.pick({
  id: true,
  createdAt: true,
  dataset: true,
  verdict: true,
  reason: true,
  runs: true,
  pullRequest: true,
});
export type SearchEntry = z.infer<typeof searchEntrySchema>;

export interface DatasetEntry {
  name: string;
  /** Oldest first, like the searches. */
  runs: Run[];
  searches: SearchEntry[];
  prompts: CurrentPrompt[];
}

/** All that the app knows before it opens anything. It holds no document's values, but for a prompt's examples. */
export interface Catalog {
  datasets: DatasetEntry[];
  /** The names under `datasets/`, whether or not they have runs. */
  declared: string[];
  /** Files that could not be read, and are left out. */
  problems: string[];
}

const FILES_KEPT = 20_000;
const readRun = fileMemo(FILES_KEPT, (path) => {
  const run = readJson(path, runSchema);
  const isKnown = run.heldOut !== undefined || run.split !== "all" || !existsSync(join(path, "..", "scores.jsonl"));
  return isKnown ? run : { ...run, heldOut: heldOutOf(readScores({ run, folder: join(path, "..") })) };
});
const readSearchEntry = fileMemo(FILES_KEPT, (path) => readJson(path, searchEntrySchema));

/** Only the prompts that the dataset's runs have used. */
function currentPrompts(workspace: Workspace, dataset: string, runs: readonly Run[]): CurrentPrompt[] {
  const files = loadPrompts(workspace, dataset);
  return PROMPT_NAMES.filter((name) => runs.some((run) => own(run.prompts, name))).map((name) => ({
    name,
    ...versionOf(files[name]),
    content: promptTextOf(files[name]),
  }));
}

function byDataset<T extends { dataset: string; createdAt: string }>(all: T[]): Map<string, T[]> {
  return groupBy(
    all.sort((a, b) => a.createdAt.localeCompare(b.createdAt)),
    ({ dataset }) => dataset,
  );
}

export function catalogOf(workspace: Workspace): Catalog {
  const problems = new Set<string>();
  // One damaged run, or a prompt that is half edited, must not hide all the rest.
  const orNothing = <T>(read: () => T[]): T[] => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      problems.add(error.message);
      return [];
    }
  };
  const [runFolder, searchFolder] = [statePath(workspace, "runs"), statePath(workspace, "improvements")];
  const runsOf = byDataset(
    listFolders(runFolder)
      .map((id) => join(runFolder, id, "run.json"))
      .filter((path) => existsSync(path))
      .flatMap((path) => orNothing(() => [readRun(path)]))
      .filter(({ shard }) => !shard),
  );
  const searchesOf = byDataset(
    listFiles(searchFolder)
      .filter((name) => name.endsWith(".json"))
      .flatMap((name) => orNothing(() => [readSearchEntry(join(searchFolder, name))])),
  );
  const datasets = [...new Set([...runsOf.keys(), ...searchesOf.keys()])].sort().map((name) => {
    const [runs, searches] = [runsOf.get(name) ?? [], searchesOf.get(name) ?? []];
    return { name, runs, searches, prompts: orNothing(() => currentPrompts(workspace, name, runs)) };
  });
  return { datasets, declared: datasetNames(workspace), problems: [...problems] };
}

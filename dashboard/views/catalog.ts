import { datasetNames } from "../../harness/datasets/dataset.ts";
import { loadPrompts, type PromptVersion, versionsOf } from "../../harness/prompts/prompt-files.ts";
import { listRuns, type Run } from "../../harness/runs/run-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { type Improvement, listImprovements } from "../../optimizer/improvement.ts";
import { SetupError } from "../../pipeline/errors.ts";
import { own } from "../../pipeline/fields.ts";
import { groupBy } from "../../pipeline/values/group-by.ts";

/** A prompt as it stands in the workspace now. */
export interface CurrentPrompt extends PromptVersion {
  name: string;
  text: string;
}

export type SearchEntry = Pick<Improvement, "id" | "createdAt" | "verdict" | "reason" | "runs" | "pullRequest">;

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
  /** The datasets that an upload may name. */
  declared: string[];
  problems: string[];
}

/** Only the prompts that the dataset's runs have used. */
function currentPrompts(workspace: Workspace, dataset: string, runs: readonly Run[]): CurrentPrompt[] {
  const files = loadPrompts(workspace, dataset);
  return Object.entries(versionsOf(files))
    .filter(([name]) => runs.some((run) => own(run.prompts, name)))
    .map(([name, version]) => ({ name, ...version, text: own(files, name)?.text ?? "" }));
}

export function catalogOf(workspace: Workspace, searches = listImprovements(workspace)): Catalog {
  const wholeRuns = listRuns(workspace).flatMap(({ run }) => (run.shard ? [] : run));
  const runsOf = groupBy(wholeRuns, ({ dataset }) => dataset);
  const searchesOf = groupBy(searches, ({ dataset }) => dataset);
  const problems = new Set<string>();
  const entryOf = (name: string): DatasetEntry => {
    const runs = runsOf.get(name) ?? [];
    const entries = (searchesOf.get(name) ?? []).map(({ id, createdAt, verdict, reason, runs, pullRequest }) => {
      return { id, createdAt, verdict, reason, runs, pullRequest };
    });
    try {
      return { name, runs, searches: entries, prompts: currentPrompts(workspace, name, runs) };
    } catch (error) {
      // A prompt that is half edited must not hide the scores.
      if (!(error instanceof SetupError)) throw error;
      problems.add(error.message);
      return { name, runs, searches: entries, prompts: [] };
    }
  };
  const datasets = [...new Set([...runsOf.keys(), ...searchesOf.keys()])].sort().map(entryOf);
  return { datasets, declared: datasetNames(workspace), problems: [...problems] };
}

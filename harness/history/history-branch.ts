import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { SetupError } from "../../pipeline/base/errors.ts";
import { datasetNames } from "../datasets/dataset.ts";
import { jsonText, listFiles, listFolders, readText, writeAtomic, writeFolder } from "../files/files.ts";
import { readJson } from "../files/json-files.ts";
import { fetchBranch, filesAt, openRepository, pushCommit } from "../git/repository.ts";
import { commitTree, treeWith, withCheckout } from "../git/trees.ts";
import { listRuns, readRunPrompts, type StoredRun } from "../runs/run-files.ts";
import { addToLedger, ledgerEntrySchema, readLedger } from "../store/ledger.ts";
import type { Store } from "../store/store.ts";
import { counted } from "../text/figures.ts";
import { prepareState, statePath, type Workspace } from "../workspace/workspace.ts";

export const HISTORY_BRANCH = "pawl-history";

/** The files of a run that hold no document's values. Nothing else leaves the machine. */
const SHARED_RUN_FILE = /^(?:run\.json|scores\.jsonl|prompts\/[\w-]+\.yaml)$/;
const PUSH_TRIES = 5;
const ofDatasetSchema = z.object({ dataset: z.string() });

export interface Moved {
  runs: number;
  improvements: number;
  ledger: number;
}

function count(paths: readonly string[]): Moved {
  const matching = (pattern: RegExp) => paths.filter((path) => pattern.test(path)).length;
  return {
    runs: matching(/^runs\/[^/]+\/run\.json$/),
    improvements: matching(/^improvements\//),
    ledger: matching(/^ledger\//),
  };
}

/** A prompt with worked examples holds documents' text, so such a run goes without its prompts. */
function sharedFiles(stored: StoredRun): string[] {
  const hasExamples = Object.values(readRunPrompts(stored) ?? {}).some(({ prompt }) => prompt.examples?.length);
  return listFiles(stored.folder).filter(
    (name) => SHARED_RUN_FILE.test(name) && !(hasExamples && name.startsWith("prompts/")),
  );
}

/** Every file is written once under a name of its own, so histories from any number of machines join without conflict. */
async function localFiles(workspace: Workspace, store: Store): Promise<Map<string, () => string>> {
  const files = new Map<string, () => string>();
  // A dataset that was given by its path may be nothing that this repository's readers should know of.
  const shared = new Set(datasetNames(workspace));
  for (const stored of listRuns(workspace).filter(({ run }) => !run.shard && shared.has(run.dataset))) {
    for (const name of sharedFiles(stored))
      files.set(`runs/${stored.run.id}/${name}`, () => readText(join(stored.folder, name)));
  }
  for (const name of listFiles(statePath(workspace, "improvements")).filter((one) => one.endsWith(".json"))) {
    const path = statePath(workspace, "improvements", name);
    if (shared.has(readJson(path, ofDatasetSchema).dataset)) files.set(`improvements/${name}`, () => readText(path));
  }
  for (const entry of await readLedger(store))
    files.set(`ledger/${entry.baseline}-${entry.labels}-${entry.candidate}.json`, () =>
      jsonText({ format: 1, ...entry }),
    );
  return files;
}

/** Adds this machine's scores, prompt versions and ledger to the history branch on origin. */
export async function pushHistory(workspace: Workspace, store: Store): Promise<Moved> {
  const repository = await openRepository(workspace);
  const local = await localFiles(workspace, store);
  for (let attempt = 0; attempt < PUSH_TRIES; attempt++) {
    const tip = await fetchBranch(repository, HISTORY_BRANCH);
    const known = new Set(tip ? await filesAt(repository, tip, repository.prefix) : []);
    const fresh = [...local].filter(([path]) => !known.has(repository.prefix + path));
    const moved = count(fresh.map(([path]) => path));
    if (!fresh.length) return moved;
    const tree = await treeWith(
      repository,
      tip,
      Object.fromEntries(fresh.map(([path, text]) => [repository.prefix + path, text()])),
    );
    const commit = await commitTree(
      repository,
      tree,
      tip,
      `Record ${counted(moved.runs, "run")} and ${counted(moved.improvements, "search result")}`,
    );
    if (await pushCommit(repository, commit, HISTORY_BRANCH, tip)) return moved;
  }
  throw new SetupError(
    `The branch ${HISTORY_BRANCH} kept moving while it was being pushed. Run again: nothing is lost.`,
  );
}

/** Brings in what the history branch has and this machine lacks. */
export async function pullHistory(workspace: Workspace, store: Store): Promise<Moved> {
  const repository = await openRepository(workspace);
  const tip = await fetchBranch(repository, HISTORY_BRANCH);
  if (!tip || !(await filesAt(repository, tip, repository.prefix)).length) return count([]);
  prepareState(workspace);
  const before = (await readLedger(store)).length;
  return withCheckout(repository, tip, repository.prefix, async (copy) => {
    const runs = listFolders(join(copy, "runs")).filter((id) => !existsSync(statePath(workspace, "runs", id)));
    for (const id of runs) {
      const names = listFiles(join(copy, "runs", id)).filter((name) => SHARED_RUN_FILE.test(name));
      writeFolder(
        statePath(workspace, "runs", id),
        Object.fromEntries(names.map((name) => [name, readText(join(copy, "runs", id, name))])),
      );
    }
    const improvements = listFiles(join(copy, "improvements")).filter(
      (name) => !existsSync(statePath(workspace, "improvements", name)),
    );
    for (const name of improvements)
      writeAtomic(statePath(workspace, "improvements", name), readText(join(copy, "improvements", name)));
    await addToLedger(
      store,
      listFiles(join(copy, "ledger")).map((name) => readJson(join(copy, "ledger", name), ledgerEntrySchema)),
    );
    return { runs: runs.length, improvements: improvements.length, ledger: (await readLedger(store)).length - before };
  });
}

import { join } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { own } from "../../pipeline/base/own.ts";
import { PROMPT_NAMES, type PromptName, promptHash } from "../../pipeline/prompts/prompt.ts";
import { datasetNames } from "../datasets/dataset.ts";
import { listFiles, listFolders, readText, writeAtomic } from "../files/files.ts";
import { gitIn } from "../git/repository.ts";
import { loadPrompts, type PromptFile, parsePrompt, promptPath } from "../prompts/prompt-files.ts";
import { revisePrompt } from "../prompts/revise.ts";
import { listRuns, readRunPrompts, type StoredRun } from "../runs/run-files.ts";
import { prepareState, statePath, type Workspace } from "../workspace/workspace.ts";

export interface KnownVersion extends PromptFile {
  dataset: string;
  name: PromptName;
  hash: string;
  /** A `candidate` has been on trial, and never in force here. */
  state: "current" | "earlier" | "candidate";
  /** The runs that used it, oldest first. */
  runs: StoredRun[];
}

const COMMITS_SEARCHED = 200;

async function committedVersions({ root }: Workspace, path: string): Promise<PromptFile[]> {
  const git = gitIn(root);
  const log = await git.raw(["log", `--max-count=${COMMITS_SEARCHED}`, "--format=%H", "--", path]).catch(() => "");
  const read = (commit: string) => git.raw(["show", `${commit}:./${path}`]).then((text) => [parsePrompt(text, path)]);
  // A commit that deleted the file, or left it broken, has no version to give.
  return (
    await Promise.all(
      log
        .split("\n")
        .filter(Boolean)
        .map((commit) => read(commit).catch(() => [])),
    )
  ).flat();
}

/** Every version of one prompt that the file, its git history or a stored run has, oldest first. */
export async function knownVersions(workspace: Workspace, dataset: string, name: PromptName): Promise<KnownVersion[]> {
  const runs = listRuns(workspace).filter(({ run }) => run.dataset === dataset && !run.shard);
  const runsWith = (hash: string) => runs.filter(({ run }) => own(run.prompts, name)?.hash === hash);
  const versions = new Map<string, KnownVersion>();
  const add = (file: PromptFile | undefined, state: KnownVersion["state"]) => {
    const hash = file && promptHash(file.prompt);
    // A restored version has the hash of an earlier one, and a number of its own.
    if (file && hash && !versions.has(`${file.prompt.version} ${hash}`))
      versions.set(`${file.prompt.version} ${hash}`, { ...file, dataset, name, hash, state, runs: runsWith(hash) });
  };
  add(loadPrompts(workspace, dataset)[name], "current");
  for (const file of await committedVersions(workspace, promptPath(dataset, name))) add(file, "earlier");
  const replaced = statePath(workspace, "replaced", dataset);
  for (const file of listFiles(replaced).filter((one) => one.startsWith(`${name}-`)))
    add(parsePrompt(readText(join(replaced, file)), file), "earlier");
  for (const stored of runs.toSorted(
    (a, b) => Number(a.run.kind === "candidate") - Number(b.run.kind === "candidate"),
  )) {
    const used = own(stored.run.prompts, name);
    if (used && !versions.has(`${used.version} ${used.hash}`))
      add(readRunPrompts(stored)?.[name], stored.run.kind === "candidate" ? "candidate" : "earlier");
  }
  return [...versions.values()].sort((a, b) => a.prompt.version - b.prompt.version);
}

export function promptNamed(name: string): PromptName {
  const found = PROMPT_NAMES.find((known) => known === name);
  if (!found) throw new SetupError(`There is no prompt "${name}". ${suggestion(name, PROMPT_NAMES)}`);
  return found;
}

/** The datasets whose prompts have a history here. */
export function promptOwners(workspace: Workspace): string[] {
  const used = [
    ...listFolders(join(workspace.root, "prompts")),
    ...listRuns(workspace)
      .filter(({ run }) => run.kind !== "score")
      .map(({ run }) => run.dataset),
  ];
  const owners = [...new Set(used)].filter((name) => name !== "default");
  return owners.length ? owners : datasetNames(workspace);
}

/** `invoices/extract@3`. The dataset may be left out where only one has that version, and a hash may stand for the number. */
export async function findVersion(
  workspace: Workspace,
  reference: string,
  assumedDataset?: string,
): Promise<KnownVersion> {
  const [, given = assumedDataset, name, wanted] = /^(?:(.+)\/)?([\w-]+)(?:@(\w+))?$/.exec(reference) ?? [];
  if (!name)
    throw new SetupError(
      `"${reference}" does not name a prompt's version. Write it as extract@3, or invoices/extract@3.`,
    );
  const all = (
    await Promise.all(
      (given ? [given] : promptOwners(workspace)).map((dataset) =>
        knownVersions(workspace, dataset, promptNamed(name)),
      ),
    )
  ).flat();
  const matches = all.filter(({ prompt, hash, state }) =>
    wanted ? String(prompt.version) === wanted || (wanted.length >= 6 && hash.startsWith(wanted)) : state === "current",
  );
  const inForce = matches.filter(({ state }) => state !== "candidate");
  const choices = inForce.length ? inForce : matches;
  const [first] = choices;
  if (!first) throw new SetupError(`There is no version ${reference}. See those that exist with: pawl prompts log`);
  if (choices.every(({ dataset, hash }) => dataset === first.dataset && hash === first.hash)) return first;
  throw new SetupError(
    `${reference} could be any of: ${choices.map(({ dataset, hash }) => `${dataset}/${name}@${hash.slice(0, 8)}`).join(", ")}. Name one of them.`,
  );
}

/** Two references. Either may name the dataset for both, and the later version tells it where neither does. */
export async function findVersions(workspace: Workspace, a: string, b: string): Promise<[KnownVersion, KnownVersion]> {
  const second = await findVersion(workspace, b, /^(.+)\//.exec(a)?.[1]);
  return [await findVersion(workspace, a, second.dataset), second];
}

/** Makes an earlier version the next one, so that history only ever grows. */
export function restoreVersion(workspace: Workspace, version: KnownVersion): { path: string; version: number } {
  const { dataset, name, prompt } = version;
  const current = loadPrompts(workspace, dataset)[name];
  if (promptHash(current.prompt) === version.hash)
    throw new SetupError(
      `${promptPath(dataset, name)} already says what version ${prompt.version} says. Nothing was changed.`,
    );
  const restored = revisePrompt(
    { prompt: current.prompt, text: version.text },
    prompt,
    `Restore version ${prompt.version}.`,
  );
  const path = join(workspace.root, promptPath(dataset, name));
  prepareState(workspace);
  // An edit that no run or commit has would otherwise be gone for good.
  writeAtomic(statePath(workspace, "replaced", dataset, `${name}-${promptHash(current.prompt)}.yaml`), current.text);
  writeAtomic(path, restored.text, { durable: true });
  return { path, version: restored.prompt.version };
}

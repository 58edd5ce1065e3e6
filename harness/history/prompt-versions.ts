import { statSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { own } from "../../pipeline/base/own.ts";
import { PROMPT_NAMES, type PromptName, promptHash } from "../../pipeline/prompts/prompt.ts";
import { datasetNames } from "../datasets/dataset.ts";
import { listFiles, listFolders, readText, writeAtomic } from "../files/files.ts";
import { gitIn } from "../git/repository.ts";
import { versionName } from "../prompts/compared-texts.ts";
import { ownPromptFile } from "../prompts/own-files.ts";
import {
  filesToWrite,
  loadPrompts,
  type PromptFile,
  parsePrompt,
  promptPath,
  versionOf,
  writePromptFiles,
} from "../prompts/prompt-files.ts";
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

/** The versions in git, newest first. `read` makes one of the texts that the paths had in a commit. */
async function committedVersions(
  { root }: Workspace,
  paths: readonly string[],
  read: (texts: Record<string, string>, subject: string) => PromptFile,
): Promise<{ file: PromptFile; date: string }[]> {
  const git = gitIn(root);
  const specs = paths.map((path) => `:(literal)${path}`);
  const log = await git
    .raw(["log", `--max-count=${COMMITS_SEARCHED}`, "--format=%H %ct %s", "--", ...specs])
    .catch(() => "");
  const versionAt = async ([, commit, seconds, subject = ""]: RegExpExecArray) => {
    const textOf = async (path: string) => [path, await git.raw(["cat-file", "--filters", `${commit}:./${path}`])];
    const file = read(Object.fromEntries(await Promise.all(paths.map(textOf))), subject);
    return { file, date: new Date(Number(seconds) * 1000).toISOString() };
  };
  const commits = paths.length ? [...log.matchAll(/^(\w+) (\d+) (.*)$/gm)] : [];
  // A commit that deleted a file, or left it broken, has no version to give.
  return (await Promise.all(commits.map((commit) => versionAt(commit).catch(() => [])))).flat();
}

/** Every version of one prompt that the file, its git history or a stored run has, oldest first. */
export async function knownVersions(workspace: Workspace, dataset: string, name: PromptName): Promise<KnownVersion[]> {
  const runs = listRuns(workspace).filter(({ run }) => run.dataset === dataset && !run.shard);
  const runsWith = (hash: string) => runs.filter(({ run }) => own(run.prompts, name)?.hash === hash);
  const current = loadPrompts(workspace, dataset)[name];
  const ownPaths = current.prompt.files && Object.keys(current.prompt.files);
  const versions = new Map<string, KnownVersion & { date: string }>();
  const add = (file: PromptFile | undefined, state: KnownVersion["state"], date: string) => {
    if (!file || Boolean(file.prompt.files) !== Boolean(ownPaths)) return;
    const hash = promptHash(file.prompt);
    // A restored version has the hash of an earlier one, and a number of its own.
    const key = `${file.prompt.version} ${hash}`;
    if (!versions.has(key)) versions.set(key, { ...file, dataset, name, hash, state, date, runs: runsWith(hash) });
  };
  const path = promptPath(dataset, name);
  const committed = await (ownPaths
    ? committedVersions(workspace, ownPaths, ownPromptFile)
    : committedVersions(workspace, [path], (texts) => parsePrompt(texts[path] ?? "", path)));
  // A user's own files hold no line about their change, so their commit's subject stands for it.
  const described = ownPaths && committed.find(({ file }) => promptHash(file.prompt) === promptHash(current.prompt));
  add(described?.file ?? current, "current", new Date().toISOString());
  for (const { file, date } of committed) add(file, "earlier", date);
  const replaced = statePath(workspace, "replaced", dataset);
  for (const file of listFiles(replaced).filter((one) => one.startsWith(`${name}-`))) {
    const copy = join(replaced, file);
    add(parsePrompt(readText(copy), file), "earlier", statSync(copy).mtime.toISOString());
  }
  for (const stored of runs.toSorted(
    (a, b) => Number(a.run.kind === "candidate") - Number(b.run.kind === "candidate"),
  )) {
    const { prompts, kind, createdAt } = stored.run;
    const used = own(prompts, name);
    if (used && !versions.has(`${used.version} ${used.hash}`))
      add(readRunPrompts(stored)?.[name], kind === "candidate" ? "candidate" : "earlier", createdAt);
  }
  const all = [...versions.values()];
  return ownPaths
    ? all.reverse().sort((a, b) => a.date.localeCompare(b.date))
    : all.sort((a, b) => a.prompt.version - b.prompt.version);
}

/** `extract@3`, or for a user's own files `extract@1a2b3c4d`. */
export const referenceTo = (version: KnownVersion) => `${version.name}@${versionName(versionOf(version))}`;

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
    wanted
      ? (!prompt.files && String(prompt.version) === wanted) || (wanted.length >= 6 && hash.startsWith(wanted))
      : state === "current",
  );
  const inForce = matches.filter(({ state }) => state !== "candidate");
  const choices = inForce.length ? inForce : matches;
  const [first] = choices;
  if (!first) throw new SetupError(`There is no version ${reference}. See those that exist with: pawl prompts log`);
  // A user's own files serve every dataset.
  const isSame = ({ dataset, hash }: KnownVersion) =>
    hash === first.hash && (dataset === first.dataset || first.prompt.files);
  if (choices.every(isSame)) return first;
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
export function restoreVersion(workspace: Workspace, version: KnownVersion): { paths: string[]; version: string } {
  const { dataset, name, prompt } = version;
  const current = loadPrompts(workspace, dataset)[name];
  const earlier = versionName(versionOf(version));
  if (promptHash(current.prompt) === version.hash) {
    const what = prompt.files ? "The prompt" : promptPath(dataset, name);
    throw new SetupError(`${what} already says what version ${earlier} says. Nothing was changed.`);
  }
  // A version may have come from the history branch, and its paths are not to decide what is overwritten.
  const unlisted = Object.keys(prompt.files ?? {}).find((path) => own(current.prompt.files ?? {}, path) === undefined);
  if (unlisted)
    throw new SetupError(`Version ${earlier} has ${unlisted}, which engine.prompts does not list. Add it there first.`);
  const restored = revisePrompt({ prompt: current.prompt, text: version.text }, prompt, `Restore version ${earlier}.`);
  const files = filesToWrite(dataset, name, restored, current);
  prepareState(workspace);
  // An edit that no run or commit has would otherwise be gone for good.
  writeAtomic(statePath(workspace, "replaced", dataset, `${name}-${promptHash(current.prompt)}.yaml`), current.text);
  writePromptFiles(workspace, files);
  return {
    paths: Object.keys(files).map((path) => join(workspace.root, path)),
    version: versionName(versionOf(restored)),
  };
}

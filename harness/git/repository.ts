import { type SimpleGit, simpleGit } from "simple-git";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { sha256 } from "../../pipeline/base/hash.ts";
import { decodeText } from "../../pipeline/read/bytes/decode.ts";
import { shown } from "../files/files.ts";
import type { EngineSetting } from "../workspace/engine-settings.ts";
import { enginePaths } from "../workspace/workflows.ts";
import type { Workspace } from "../workspace/workspace.ts";

export interface Repository {
  /** The top of the working tree. */
  top: string;
  /** From there to the workspace: empty, or ending in a slash. */
  prefix: string;
  run(...args: string[]): Promise<string>;
}

/** simple-git drops git's own variables unless they are named. These are how a user's git finds its way in. */
const PASSED_ON =
  /^(?:GIT_(?:SSH|SSL|ASKPASS|TERMINAL_PROMPT|CONFIG_(?:GLOBAL|SYSTEM|NOSYSTEM|COUNT|KEY_|VALUE_)|AUTHOR_|COMMITTER_)|SSH_ASKPASS)/;

export function gitIn(folder: string, allowed: string[] = []): SimpleGit {
  return simpleGit({
    baseDir: folder,
    allowEnvironment: [...Object.keys(process.env).filter((name) => PASSED_ON.test(name)), ...allowed],
  });
}

/** Git quotes a remote's address in its errors, with any token in it. */
function gitMessage(error: unknown): string {
  return messageOf(error)
    .replace(/\/\/[^/@\s]+@/g, "//")
    .trim()
    .replace(/\s*\n\s*/g, " ")
    .slice(0, 500);
}

export async function openRepository({ root }: Workspace): Promise<Repository> {
  const found = await gitIn(root)
    .raw(["rev-parse", "--show-toplevel", "--show-prefix"])
    .catch((cause) => {
      throw new SetupError(
        `${shown(root)} is not in a git repository (${gitMessage(cause)}). Run git init, commit, and push to a remote named origin.`,
      );
    });
  const [top = root, prefix = ""] = found.split("\n");
  return { top, prefix, run: (...args) => gitIn(top).raw(args) };
}

export const enginePathspecs = (root: string, engine: EngineSetting) =>
  enginePaths(root, engine).map((glob) => `:(top,glob)${glob}`);

export async function currentBranch({ root, env }: Workspace): Promise<string | null> {
  const name = (
    await gitIn(root)
      .raw(["rev-parse", "--abbrev-ref", "HEAD"])
      .catch(() => "")
  ).trim();
  return name === "HEAD" ? (env.GITHUB_HEAD_REF ?? env.GITHUB_REF_NAME ?? null) : name || null;
}

/**
 * The commit and branch that a workspace is on, or null outside git. A runner's checkout is often detached. With
 * prompts, or an engine's code, that are not committed it is on no branch, so that a trial on a laptop never stands for the default branch.
 */
export async function gitPosition(workspace: Workspace): Promise<{ commit: string; branch: string | null } | null> {
  const { root, settings } = workspace;
  try {
    const git = gitIn(root);
    const commit = (await git.raw(["rev-parse", "HEAD"])).trim();
    const status = await git.raw([
      "--no-optional-locks",
      "status",
      "--porcelain",
      "--branch",
      "-unormal",
      "--",
      "prompts",
      ...enginePathspecs(root, settings.engine),
    ]);
    return { commit, branch: status.trim().includes("\n") ? null : await currentBranch(workspace) };
  } catch {
    return null;
  }
}

function cannotFetch(what: string): (cause: unknown) => never {
  return (cause) => {
    const remedy = 'Check that "git fetch origin" works here.';
    throw new SetupError(`${what} cannot be fetched from origin (${gitMessage(cause)}). ${remedy}`, { cause });
  };
}

/** The tips of the branches on origin that match a name or a glob. */
export async function remoteBranches(repository: Repository, pattern: string): Promise<Map<string, string>> {
  const listed = await repository
    .run("ls-remote", "origin", `refs/heads/${pattern}`)
    .catch(cannotFetch(`The branch ${pattern}`));
  return new Map([...listed.matchAll(/^(\w+)\trefs\/heads\/(.+)$/gm)].map(([, tip = "", name = ""]) => [name, tip]));
}

const FETCH = ["fetch", "--no-tags", "--no-write-fetch-head"];

/** The tip of a branch on origin, fetched into a ref of Pawl's own so that none of the user's moves. Null if there is no such branch. */
export async function fetchBranch(repository: Repository, branch: string): Promise<string | null> {
  if (!(await remoteBranches(repository, branch)).has(branch)) return null;
  const ref = `refs/pawl/${sha256(branch)}`;
  await repository
    .run(...FETCH, "--refmap=", "origin", `+refs/heads/${branch}:${ref}`)
    .catch(cannotFetch(`The branch ${branch}`));
  return (await repository.run("rev-parse", ref)).trim();
}

/** Makes sure that a commit is here. A shallow clone gets it without the history behind it. */
export async function fetchCommit(repository: Repository, commit: string): Promise<void> {
  if (await repository.run("cat-file", "-t", commit).catch(() => null)) return;
  const isShallow = (await repository.run("rev-parse", "--is-shallow-repository")).trim() === "true";
  await repository
    .run(...FETCH, ...(isShallow ? ["--depth=1"] : []), "origin", commit)
    .catch(cannotFetch(`The commit ${commit}`));
}

/** Pushes a commit, if the branch is still at `expected`. False means that someone else has moved it. */
export async function pushCommit(
  repository: Repository,
  commit: string,
  branch: string,
  expected: string | null,
): Promise<boolean> {
  const ref = `refs/heads/${branch}`;
  try {
    await repository.run("push", `--force-with-lease=${ref}:${expected ?? ""}`, "origin", `${commit}:${ref}`);
    return true;
  } catch (cause) {
    // Git's words vary with its language and the server. Where the branch is now tells a race from a refusal.
    const tip = (await remoteBranches(repository, branch)).get(branch) ?? null;
    if (tip !== expected) return tip === commit;
    const [folder = ""] = branch.split("/");
    const remedy =
      folder !== branch && (await remoteBranches(repository, folder)).has(folder)
        ? `Rename or delete the branch ${folder}: git cannot keep both.`
        : 'In a workflow, set "contents: write" under permissions, and check that no branch rule covers it.';
    throw new SetupError(`The branch ${branch} cannot be pushed to origin (${gitMessage(cause)}). ${remedy}`, {
      cause,
    });
  }
}

/** The paths of the files in a commit, under a folder that is empty or ends in a slash. */
export async function filesAt(repository: Repository, commit: string, folder: string): Promise<string[]> {
  const listed = await repository.run(
    "--literal-pathspecs",
    "ls-tree",
    "-r",
    "-z",
    "--name-only",
    commit,
    ...(folder ? ["--", folder] : []),
  );
  return listed.split("\0").filter(Boolean);
}

export async function textsAt(
  repository: Repository,
  commit: string,
  folder: string,
  wanted: (path: string) => boolean,
): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  for (const path of (await filesAt(repository, commit, folder)).filter(wanted)) {
    texts.set(path, decodeText(await gitIn(repository.top).showBuffer([`${commit}:${path}`])));
  }
  return texts;
}

/** Those of these files that a commit has, with not a byte changed. */
export async function exactTextsAt(repository: Repository, commit: string, paths: readonly string[]) {
  const texts = new Map<string, string>();
  for (const path of paths) {
    const bytes = await gitIn(repository.top)
      .showBuffer([`${commit}:${path}`])
      .catch(() => null);
    if (bytes) texts.set(path, bytes.toString("utf8"));
  }
  return texts;
}

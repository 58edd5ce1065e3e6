import { type SimpleGit, simpleGit } from "simple-git";
import { messageOf, SetupError } from "../../pipeline/errors.ts";
import { decodeText } from "../../pipeline/read/decode.ts";
import { shown } from "../files.ts";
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
export function gitMessage(error: unknown): string {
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

/** The commit and branch that a workspace is on, or null outside git. A runner's checkout is often detached. */
export async function gitPosition({ root, env }: Workspace): Promise<{ commit: string; branch: string | null } | null> {
  try {
    const [commit = "", name = "HEAD"] = (await gitIn(root).raw(["rev-parse", "HEAD", "--abbrev-ref", "HEAD"])).split(
      "\n",
    );
    return { commit, branch: name === "HEAD" ? (env.GITHUB_HEAD_REF ?? env.GITHUB_REF_NAME ?? null) : name };
  } catch {
    return null;
  }
}

/** The tip of a branch on origin, fetched into a ref of Pawl's own so that none of the user's moves. Null if there is no such branch. */
export async function fetchBranch(repository: Repository, branch: string): Promise<string | null> {
  try {
    const listed = await repository.run("ls-remote", "origin", `refs/heads/${branch}`);
    if (!listed.trim()) return null;
    const ref = `refs/pawl/${Buffer.from(branch).toString("hex")}`;
    await repository.run(
      "fetch",
      "--no-tags",
      "--no-write-fetch-head",
      "--refmap=",
      "origin",
      `+refs/heads/${branch}:${ref}`,
    );
    return (await repository.run("rev-parse", ref)).trim();
  } catch (cause) {
    throw new SetupError(
      `The branch ${branch} cannot be fetched from origin (${gitMessage(cause)}). Check that "git fetch origin" works here.`,
      { cause },
    );
  }
}

/** Pushes a commit, if the branch is still at `expected`. False means that someone else has moved it. */
export async function pushCommit(
  repository: Repository,
  commit: string,
  branch: string,
  expected: string | null,
): Promise<boolean> {
  try {
    await repository.run(
      "push",
      `--force-with-lease=refs/heads/${branch}:${expected ?? ""}`,
      "origin",
      `${commit}:refs/heads/${branch}`,
    );
    return true;
  } catch (cause) {
    if (/stale info|fetch first|cannot lock ref|failed to update ref/.test(messageOf(cause))) return false;
    const remedy = 'In a workflow, set "contents: write" under permissions, and check that no branch rule covers it.';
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

import { execFileSync } from "node:child_process";
import { devNull } from "node:os";
import { pathToFileURL } from "node:url";
import { scratch, writeFiles } from "./scratch.ts";

/** For a command's environment: git as on a runner, with none of the developer's settings and no identity. */
export const NO_GIT_SETTINGS = { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };

const PERSON = ["-c", "user.name=Reviewer", "-c", "user.email=reviewer@example.com"];

/** Runs git as a person would, and gives what it prints. The folder may be a bare repository. */
export function git(folder, ...args) {
  return execFileSync("git", [...PERSON, ...args], {
    cwd: folder,
    env: { ...process.env, ...NO_GIT_SETTINGS },
    encoding: "utf8",
    stdio: "pipe",
  }).trimEnd();
}

/** Writes the files, commits everything and gives the commit. */
export function commit(folder, files = {}, message = "Edit by hand") {
  writeFiles(folder, files);
  git(folder, "add", "--all");
  git(folder, "commit", "--allow-empty", "-m", message);
  return git(folder, "rev-parse", "HEAD");
}

/** Commits a folder on `main` and pushes it to a new bare origin, whose path it gives. */
export function withOrigin(folder) {
  const origin = scratch();
  git(origin, "init", "--bare", "--initial-branch=main");
  git(folder, "init", "--initial-branch=main");
  commit(folder, {}, "Start");
  git(folder, "remote", "add", "origin", pathToFileURL(origin).href);
  git(folder, "push", "--set-upstream", "origin", "main");
  return origin;
}

/** A checkout like a runner's: one commit deep, of a branch or a ref such as `refs/pull/1/merge`, with no identity. */
export function shallowClone(origin, { ref = "main", detached = ref.startsWith("refs/") } = {}) {
  const folder = scratch();
  git(folder, "init", "--initial-branch=unborn");
  git(folder, "remote", "add", "origin", pathToFileURL(origin).href);
  git(folder, "fetch", "--no-tags", "--depth=1", "origin", ref);
  git(folder, "checkout", ...(detached ? ["--detach"] : ["-B", ref]), "FETCH_HEAD");
  return folder;
}

/** A person's commit on a branch of origin, made in a clone of their own. A new branch starts from `main`. */
export function pushByHand(origin, branch, files, { amend = false } = {}) {
  const folder = scratch();
  git(folder, "clone", origin, ".");
  git(folder, "checkout", ...(branchesOf(origin).includes(branch) ? [] : ["-b"]), branch);
  writeFiles(folder, files);
  git(folder, "add", "--all");
  git(folder, "commit", ...(amend ? ["--amend", "--no-edit"] : ["--allow-empty", "-m", "Edit by hand"]));
  git(folder, "push", "--force", "origin", branch);
  return git(folder, "rev-parse", "HEAD");
}

/** Merges a branch of origin into `main`, as GitHub does, and puts the result at `target`. */
export function mergeOnOrigin(origin, branch, { target = "refs/heads/main", squash = false } = {}) {
  const folder = scratch();
  git(folder, "clone", origin, ".");
  git(folder, "merge", squash ? "--squash" : "--no-ff", "--no-commit", `origin/${branch}`);
  const merged = commit(folder, {}, `Merge ${branch}`);
  git(folder, "push", "--force", "origin", `HEAD:${target}`);
  return merged;
}

export function branchesOf(origin) {
  return git(origin, "branch", "--format=%(refname:short)").split("\n").filter(Boolean);
}

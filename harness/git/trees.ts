import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { gitIn, type Repository } from "./repository.ts";

const BOT = { name: "github-actions[bot]", email: "41898282+github-actions[bot]@users.noreply.github.com" };
const FILES_AT_ONCE = 100;

/** Lends an index of its own and a scratch folder, so that the user's index and working tree are never touched. */
async function withIndex<T>(
  { top }: Repository,
  use: (run: Repository["run"], folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "pawl-git-"));
  const basics = Object.entries(process.env).filter(([name]) =>
    /^(?:PATH|HOME|USERPROFILE|SYSTEMROOT|XDG_CONFIG_HOME)$/i.test(name),
  );
  const git = gitIn(top, ["GIT_INDEX_FILE"]).env({
    ...Object.fromEntries(basics),
    GIT_INDEX_FILE: join(folder, "index"),
  });
  try {
    return await use((...args) => git.raw(args), folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The tree of a commit, or an empty one, with some files added, replaced or (where null) removed. */
export function treeWith(
  repository: Repository,
  commit: string | null,
  files: Record<string, string | null>,
): Promise<string> {
  return withIndex(repository, async (run, folder) => {
    await run("read-tree", commit ?? "--empty");
    const removed = Object.keys(files).filter((path) => files[path] === null);
    if (removed.length) await run("update-index", "--force-remove", "--", ...removed);
    const waiting = Object.entries(files).flatMap(([path, text]) => (text === null ? [] : [[path, text] as const]));
    while (waiting.length) {
      const batch = waiting.splice(0, FILES_AT_ONCE);
      const copies = batch.map(([, text], index) => {
        writeFileSync(join(folder, `${index}`), text);
        return join(folder, `${index}`);
      });
      const blobs = (await run("hash-object", "-w", "--no-filters", "--", ...copies)).split("\n");
      await run(
        "update-index",
        "--add",
        ...batch.flatMap(([path], index) => ["--cacheinfo", `100644,${blobs[index]},${path}`]),
      );
    }
    return (await run("write-tree")).trim();
  });
}

export async function commitTree(
  repository: Repository,
  tree: string,
  parent: string | null,
  message: string,
): Promise<string> {
  const isSet = async (key: string) => Boolean((await repository.run("config", "--get", key)).trim());
  const identity =
    (await isSet("user.name")) && (await isSet("user.email"))
      ? []
      : ["-c", `user.name=${BOT.name}`, "-c", `user.email=${BOT.email}`];
  return (
    await repository.run(...identity, "commit-tree", tree, ...(parent ? ["-p", parent] : []), "-m", message)
  ).trim();
}

/** Lends a copy of the files under a folder of a commit. Links are left out, so that none leads outside it. */
export function withCheckout<T>(
  repository: Repository,
  commit: string,
  prefix: string,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  return withIndex(repository, async (run, folder) => {
    const links = (await repository.run("ls-tree", "-r", "-z", `${commit}:${prefix}`))
      .split("\0")
      .flatMap((entry) => /^120000 .*?\t(.*)$/s.exec(entry)?.[1] ?? []);
    // Each file keeps its path from the top, which is what the attributes of Git LFS go by.
    await run("read-tree", ...(prefix ? [`--prefix=${prefix}`] : []), `${commit}:${prefix}`);
    if (links.length) await run("update-index", "--force-remove", "--", ...links.map((link) => prefix + link));
    await run("checkout-index", "--all", `--prefix=${join(folder, "files")}/`);
    return use(join(folder, "files", prefix));
  });
}

/**
 * Lends a copy of a commit's whole tree that can be run: what the working tree has beyond git, such as a virtual
 * environment, is linked into it. Gives the workspace's folder there.
 */
export function withRunnableCheckout<T>(
  repository: Repository,
  commit: string,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  return withCheckout(repository, commit, "", async (top) => {
    const untracked = (await repository.run("ls-files", "--others", "--directory", "-z")).split("\0").filter(Boolean);
    for (const path of untracked
      .map((one) => one.replace(/\/$/, ""))
      .filter((one) => basename(one) !== "__pycache__")) {
      if (existsSync(dirname(join(top, path))) && !existsSync(join(top, path)))
        symlinkSync(join(repository.top, path), join(top, path));
    }
    return use(join(top, repository.prefix));
  });
}

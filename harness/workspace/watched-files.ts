import { readFileSync, statSync } from "node:fs";
import { extname, posix, relative, resolve } from "node:path";
import { escapePath, globSync } from "tinyglobby";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf, sha256 } from "../../pipeline/base/hash.ts";
import { isFolder } from "../files/files.ts";
import type { OwnEngineSettings } from "./engine-settings.ts";

const INTERPRETER =
  /(?:^|[/\\])(?:python|pypy|node|deno|bun|ruby|php|perl|java|uv|poetry|uvicorn|gunicorn|bash|sh|env|Rscript)[\d.]*(?:\.exe)?$/;
const SOURCE_FILE = /^\.(?:py|[cm]?[jt]s|rb|php|pl|go|sh|R)$/;
const NEVER_WATCHED = ["**/__pycache__/**", "**/node_modules/**", "**/.git/**", "**/.pawl/**"];

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The files that an argument may mean: itself, the value of `--flag=`, or a Python module as in `app.main:api`. */
function filesMeantBy(word: string): string[] {
  const module = /^([\w.]+)(?::\w+)?$/.exec(word)?.[1]?.replaceAll(".", "/");
  return [word, word.replace(/^-[\w-]*=/, ""), ...(module ? [`${module}.py`, `${module}/__main__.py`] : [])];
}

/**
 * Globs from the workspace for the code that a user's own engine runs: what its command names, the source files of the
 * same kind beside those, which they are likely to import, and what `watch` lists.
 */
export function codeGlobs(root: string, { command, serve, module, watch = [] }: OwnEngineSettings): string[] {
  const named = (command ?? serve ?? [])
    .filter((word) => !INTERPRETER.test(word))
    .flatMap((word) => filesMeantBy(word).find((path) => isFile(resolve(root, path))) ?? []);
  const globOf = (path: string) => escapePath(relative(root, resolve(root, path)).replaceAll("\\", "/"));
  const globs = named.map((path) =>
    SOURCE_FILE.test(extname(path)) ? posix.join(posix.dirname(globOf(path)), `*${extname(path)}`) : globOf(path),
  );
  const inFolders = watch.map((glob) => (isFolder(resolve(root, glob)) ? posix.join(glob, "**") : glob));
  return [...new Set([...globs, ...(module ? [globOf(module)] : []), ...inFolders])];
}

/** Prompt files are left out, since each run's prompts have a hash of their own. */
export function codeFiles(root: string, settings: OwnEngineSettings): string[] {
  const files = globSync(codeGlobs(root, settings), {
    cwd: root,
    dot: true,
    expandDirectories: false,
    ignore: NEVER_WATCHED,
  });
  return files.filter((path) => !settings.prompts?.includes(path)).sort();
}

export function hashOfFiles(root: string, paths: readonly string[]): string {
  return hashOf(paths.map((path) => [path, sha256(readFileSync(resolve(root, path)))]));
}

/** A glob with a slip in it would leave the cache stale without a word. */
export function assertWatchMatches(root: string, { watch = [] }: OwnEngineSettings): void {
  const idle = watch.find((glob) => !glob.startsWith("!") && !codeFiles(root, { watch: [glob] }).length);
  if (idle) throw new SetupError(`engine.watch lists ${idle}, which matches no file. Correct it, or take it out.`);
}

/** Gives a function that throws once any of these files has changed, so that no result is stored under the wrong key. */
export function changeGuard(root: string, paths: readonly string[]): () => void {
  const stampOf = (path: string) => statSync(resolve(root, path), { throwIfNoEntry: false })?.ctimeMs;
  const known = paths.map((path) => ({ path, stamp: stampOf(path), hash: hashOfFiles(root, [path]) }));
  return () => {
    const changed = known.find(
      ({ path, stamp, hash }) => stampOf(path) !== stamp && (!stampOf(path) || hashOfFiles(root, [path]) !== hash),
    );
    if (changed)
      throw new SetupError(
        `${changed.path} changed while the engine was running, so its results would be a mix. Run again. If the engine itself writes that file, keep it out of the command and of engine.watch.`,
      );
  };
}

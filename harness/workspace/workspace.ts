import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { parseEnv } from "node:util";
import type { Environment } from "../../pipeline/base/http.ts";
import { posix, readText, shown, writeAtomic } from "../files/files.ts";
import { parseYaml } from "../files/yaml-file.ts";
import { isPath } from "./engine-settings.ts";
import { type Settings, settingsSchema } from "./settings.ts";

export interface Workspace {
  root: string;
  /** The folder that paths on the command line start from. */
  cwd: string;
  settings: Settings;
  /** The process's variables over those of `.env`. Empty ones count as unset, since CI passes absent secrets so. */
  env: Environment;
  /** The process's alone. */
  processEnv: Environment;
}

export const SETTINGS_FILE = "pawl.yaml";

function findRoot(folder: string): string | null {
  if (existsSync(join(folder, SETTINGS_FILE))) return folder;
  return dirname(folder) === folder ? null : findRoot(dirname(folder));
}

/** The nearest folder with a `pawl.yaml`, or else the current one with every default. */
export function openWorkspace(cwd: string, processEnv: Environment = process.env): Workspace {
  const root = findRoot(resolve(cwd)) ?? resolve(cwd);
  const textOf = (name: string) => (existsSync(join(root, name)) ? readText(join(root, name)) : "");
  const given = (variables: Environment) => Object.entries(variables).filter(([, value]) => value);
  return {
    root,
    cwd: resolve(cwd),
    settings: parseYaml(textOf(SETTINGS_FILE), settingsSchema, shown(join(root, SETTINGS_FILE))).data,
    env: Object.fromEntries([...given(parseEnv(textOf(".env"))), ...given(processEnv)]),
    processEnv: Object.fromEntries(given(processEnv)),
  };
}

/** A path inside `.pawl/`, for reading. */
export function statePath({ root }: Workspace, ...steps: string[]): string {
  return join(root, ".pawl", ...steps);
}

/** Makes `.pawl/`, which ignores itself in git: it holds documents' content. */
export function prepareState(workspace: Workspace): void {
  const ignore = statePath(workspace, ".gitignore");
  if (!existsSync(ignore)) writeAtomic(ignore, "*\n");
}

/** The workspace as `--engine` makes it. A path there is from the current folder. */
export function withEngine(workspace: Workspace, given: string | undefined): Workspace {
  if (given === undefined) return workspace;
  const engine = isPath(given) ? `./${posix(relative(workspace.root, resolve(workspace.cwd, given)))}` : given;
  return { ...workspace, settings: { ...workspace.settings, engine } };
}

/**
 * A path that the store has from earlier. If it is gone or leads into another workspace, and this one has the same
 * thing, then this one was moved or copied, and must not write into the original.
 */
export function ownPath({ root }: Workspace, stored: string): string {
  const above = (path: string): string[] => (dirname(path) === path ? [] : [dirname(path), ...above(dirname(path))]);
  const folders = above(stored);
  if (folders.includes(root)) return stored;
  const formerRoots = existsSync(stored)
    ? folders.filter((one) => existsSync(join(one, ".pawl")))
    : folders.toReversed();
  return formerRoots.map((former) => join(root, relative(former, stored))).find((path) => existsSync(path)) ?? stored;
}

import { existsSync } from "node:fs";
import { dirname, join, posix as posixPath, relative } from "node:path";
import { parse } from "yaml";
import { z } from "zod";
import { posix, readText, shown } from "../files/files.ts";
import type { EngineSetting } from "./engine-settings.ts";
import { ownSettingsOf } from "./engine-settings.ts";
import { codeGlobs } from "./watched-files.ts";
import type { Workspace } from "./workspace.ts";
import { SETTINGS_FILE } from "./workspace.ts";

export const PULL_REQUEST_WORKFLOW = "pawl-pull-request.yml";

/** GitHub only looks for workflows at the top of a repository. */
export function repositoryTop(folder: string): string {
  const above = (one: string): string | null =>
    existsSync(join(one, ".git")) ? one : dirname(one) === one ? null : above(dirname(one));
  return above(folder) ?? folder;
}

/** The paths, from the repository's top, on which a user's own engine depends. */
export function enginePaths(root: string, engine: EngineSetting): string[] {
  const settings = ownSettingsOf(engine);
  if (!settings) return [];
  const subfolder = posix(relative(repositoryTop(root), root));
  return [...(settings.prompts ?? []), ...codeGlobs(root, settings).filter((glob) => !glob.startsWith("!"))]
    .map((path) => posixPath.join(subfolder, path))
    .filter((path) => !path.startsWith("../"));
}

/** A packaged workflow as it has to be for this workspace. */
export function adaptedWorkflow(workflow: string, root: string, engine: EngineSetting): string {
  const subfolder = posix(relative(repositoryTop(root), root));
  const line = (dash: string, path: string) => `${dash}${JSON.stringify(path)}`;
  return workflow
    .replace(/^( *WORKSPACE:) \.$/m, (whole, key) => (subfolder ? `${key} ${JSON.stringify(subfolder)}` : whole))
    .replace(/^( *- )"(pawl\.yaml|(prompts|datasets)\/\*\*)"$/gm, (_, dash, path, folder) =>
      [posixPath.join(subfolder, path), ...(folder === "datasets" ? enginePaths(root, engine) : [])]
        .map((one) => line(dash, one))
        .join("\n"),
    );
}

const filterSchema = z.object({ on: z.object({ pull_request: z.object({ paths: z.array(z.string()) }) }) });

/** Says so if a pull request could change the engine without being compared. */
export function unwatchedWarning({ root, settings }: Workspace): string | null {
  const path = join(repositoryTop(root), ".github", "workflows", PULL_REQUEST_WORKFLOW);
  if (!existsSync(path)) return null;
  const filters = filterSchema.safeParse(parse(readText(path), { logLevel: "silent" })).data?.on.pull_request.paths;
  const isCovered = (wanted: string) =>
    filters?.some((one) => one === wanted || (one.endsWith("**") && wanted.startsWith(one.slice(0, -2)))) ?? true;
  const settingsPath = posix(relative(repositoryTop(root), join(root, SETTINGS_FILE)));
  const missing = [settingsPath, ...enginePaths(root, settings.engine)].filter((wanted) => !isCovered(wanted));
  if (!missing.length) return null;
  return `${shown(path)} does not run when the engine changes. Add under its "paths": ${missing.map((one) => JSON.stringify(one)).join(", ")}`;
}

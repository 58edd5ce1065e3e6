import { existsSync, lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { listFiles, readText, writeAtomic } from "../files/files.ts";
import { packagedPath } from "../files/installation.ts";
import { ownPromptPaths } from "./engine-settings.ts";
import { adaptedWorkflow, repositoryTop } from "./workflows.ts";
import { openWorkspace, SETTINGS_FILE } from "./workspace.ts";

const SETTINGS = `# Every setting is optional. docs/settings.md in Pawl's repository lists them all.
format: 1

# layout needs no key and no network. openai sends documents to a model.
engine: layout
# model: gpt-4o-mini

# improve:
#   reflectionModel: gpt-4o # lets a model propose edits too
#   maxCalls: 2000
`;

const IGNORED = [".pawl/", ".env", "node_modules/", "/out/"];

/** Writes the files of a new workspace, leaving every existing one as it is. */
export function initWorkspace(folder: string): { path: string; written: boolean }[] {
  const top = repositoryTop(folder);
  const engine = existsSync(join(folder, SETTINGS_FILE)) ? openWorkspace(folder).settings.engine : "layout";
  const packaged = (...steps: string[]) => readFileSync(packagedPath(...steps), "utf8");
  const workflows = listFiles(packagedPath(".github", "workflows")).filter((name) => name.startsWith("pawl-"));
  const files: [string, string][] = [
    [join(folder, SETTINGS_FILE), SETTINGS],
    [join(folder, ".gitignore"), `${IGNORED.join("\n")}\n`],
    ...(ownPromptPaths(engine) ? [] : listFiles(packagedPath("prompts", "default"))).map((name): [string, string] => [
      join(folder, "prompts", "default", name),
      packaged("prompts", "default", name),
    ]),
    ...workflows.map((name): [string, string] => [
      join(top, ".github", "workflows", name),
      adaptedWorkflow(packaged(".github", "workflows", name), folder, engine),
    ]),
  ];
  return files.map(([path, content]) => {
    // A link counts as a file, even one that leads nowhere.
    const written = !lstatSync(path, { throwIfNoEntry: false });
    if (written) writeAtomic(path, content);
    return { path, written };
  });
}

/** Whether a `.gitignore` that was there before would let keys in `.env` be committed. */
export function leavesEnvUnignored(folder: string): boolean {
  const path = join(folder, ".gitignore");
  return !existsSync(path) || !/^(?:\/|\*|\*\*\/)?\.env\*?\s*$/m.test(readText(path));
}

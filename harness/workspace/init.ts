import { existsSync, lstatSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { listFiles, posix, readText, writeAtomic } from "../files/files.ts";
import { packagedPath } from "../files/installation.ts";
import { SETTINGS_FILE } from "./workspace.ts";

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

function repositoryRoot(folder: string): string | null {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? null : repositoryRoot(dirname(folder));
}

/** Writes the files of a new workspace, leaving every existing one as it is. */
export function initWorkspace(folder: string): { path: string; written: boolean }[] {
  // GitHub only looks for workflows at the top of a repository.
  const top = repositoryRoot(folder) ?? folder;
  const subfolder = posix(relative(top, folder)) || ".";
  const packaged = (...steps: string[]) => readFileSync(packagedPath(...steps), "utf8");
  const workflows = listFiles(packagedPath(".github", "workflows")).filter((name) => name.startsWith("pawl-"));
  const files: [string, string][] = [
    [join(folder, SETTINGS_FILE), SETTINGS],
    [join(folder, ".gitignore"), `${IGNORED.join("\n")}\n`],
    ...listFiles(packagedPath("prompts", "default")).map((name): [string, string] => [
      join(folder, "prompts", "default", name),
      packaged("prompts", "default", name),
    ]),
    ...workflows.map((name): [string, string] => [
      join(top, ".github", "workflows", name),
      inSubfolder(packaged(".github", "workflows", name), subfolder),
    ]),
  ];
  return files.map(([path, content]) => {
    // A link counts as a file, even one that leads nowhere.
    const written = !lstatSync(path, { throwIfNoEntry: false });
    if (written) writeAtomic(path, content);
    return { path, written };
  });
}

function inSubfolder(workflow: string, subfolder: string): string {
  if (subfolder === ".") return workflow;
  return workflow
    .replace(/^( *WORKSPACE:) \.$/m, (_, key) => `${key} ${JSON.stringify(subfolder)}`)
    .replace(
      /^( *- )"((?:prompts|datasets)\/\*\*)"$/gm,
      (_, dash, path) => `${dash}${JSON.stringify(`${subfolder}/${path}`)}`,
    );
}

/** Whether a `.gitignore` that was there before would let keys in `.env` be committed. */
export function leavesEnvUnignored(folder: string): boolean {
  const path = join(folder, ".gitignore");
  return !existsSync(path) || !/^(?:\/|\*|\*\*\/)?\.env\*?\s*$/m.test(readText(path));
}

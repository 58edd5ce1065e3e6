import { existsSync } from "node:fs";
import { join } from "node:path";
import { isSettledLine, SETTLED_FOLDER } from "../../harness/datasets/settled-labels.ts";
import { readText } from "../../harness/files/files.ts";
import { enginePathspecs, exactTextsAt, type Repository } from "../../harness/git/repository.ts";
import type { Block } from "../../harness/text/blocks.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import type { PromptChange } from "./prompt-change.ts";

const otherLabels = (text = "") =>
  text
    .split("\n")
    .filter((line) => !isSettledLine(line))
    .flatMap((line) => line.trim() || [])
    .join("\n");

/** Whether a file differs from the base only by what answers have added to the dataset in `folder`. */
async function isFromAnswers(repository: Repository, tip: string, folder: string, path: string): Promise<boolean> {
  if (path.startsWith(`${folder}/documents/${SETTLED_FOLDER}/`)) return true;
  const here = join(repository.top, path);
  if (!path.startsWith(`${folder}/labels.`) || !existsSync(here)) return false;
  return otherLabels(readText(here)) === otherLabels((await exactTextsAt(repository, tip, [path])).get(path));
}

/** Says so if the labels, the fields or the settings that were measured are not those on the base. */
export async function caveatsOn(
  { root, settings }: Workspace,
  repository: Repository,
  dataset: string,
  tip: string,
  { isSettled }: PromptChange,
): Promise<Block[]> {
  const folder = `${repository.prefix}datasets/${dataset}`;
  const paths = [
    ...[folder, `${repository.prefix}pawl.yaml`].map((path) => `:(top,literal)${path}`),
    ...enginePathspecs(root, settings.engine),
  ];
  const edited = await repository.run("--no-optional-locks", "diff", "--name-only", "-z", tip, "--", ...paths);
  const added = await repository.run("ls-files", "-z", "--others", "--exclude-standard", "--", ...paths);
  const paragraph =
    "The dataset, the settings or the engine that gave these figures differ from those on the base branch, where the figures may not come out the same.";
  for (const path of (edited + added).split("\0").filter(Boolean))
    if (!isSettled || !(await isFromAnswers(repository, tip, folder, path))) return [{ paragraph }];
  return [];
}

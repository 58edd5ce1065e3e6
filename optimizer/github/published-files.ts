import { posix } from "node:path";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { hasQuestions } from "../../harness/datasets/questions.ts";
import type { Repository } from "../../harness/git/repository.ts";
import { exactTextsAt, textsAt } from "../../harness/git/repository.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { resolvePrompts } from "../../harness/prompts/prompt-files.ts";
import { PROMPT_NAMES } from "../../pipeline/prompts/prompt.ts";

/** The files that a dataset's pull request may change, by their paths in the repository. */
export interface PublishedFiles {
  at(commit: string): Promise<Map<string, string>>;
  /** A prompt that differs at this commit from what was measured, in words. */
  differingAt(commit: string, branch: string): Promise<string | undefined>;
  /** `base` with a change's files in it. */
  changed(base: ReadonlyMap<string, string>, files: Record<string, string>): Map<string, string>;
}

function pawlsFiles(repository: Repository, dataset: string, baseline: PromptFiles): PublishedFiles {
  const { prefix } = repository;
  const folderAt = (commit: string, name: string) =>
    textsAt(repository, commit, `${prefix}prompts/${name}/`, (path) => path.endsWith(".yaml"));
  return {
    at: (commit) => folderAt(commit, dataset),
    async differingAt(commit, branch) {
      const texts = new Map([...(await folderAt(commit, dataset)), ...(await folderAt(commit, "default"))]);
      const there = resolvePrompts(
        dataset,
        (path) => texts.get(prefix + path),
        (path) => `${path} on ${branch}`,
      );
      // By their text, since a file that was made from another would take back a comment.
      const name = PROMPT_NAMES.find((one) => !baseline[one].prompt.files && there[one].text !== baseline[one].text);
      return name && `The ${name} prompt of ${dataset}`;
    },
    changed: (base, files) =>
      new Map([...base, ...Object.entries(files).map(([path, text]) => [prefix + path, text] as const)]),
  };
}

function usersFiles(repository: Repository, measured: Record<string, string>): PublishedFiles {
  const inRepository = (path: string) => posix.join(repository.prefix, path);
  const at = (commit: string) => exactTextsAt(repository, commit, Object.keys(measured).map(inRepository));
  // Git may give a working tree other line endings than it stores.
  const asStored = (text: string, stored = "") => (stored.includes("\r") ? text : text.replaceAll("\r\n", "\n"));
  return {
    at,
    async differingAt(commit) {
      const there = await at(commit);
      const isSame = ([path, text]: [string, string]) => {
        const stored = there.get(inRepository(path));
        return asStored(text, stored) === stored;
      };
      return Object.entries(measured).find((file) => !isSame(file))?.[0];
    },
    changed(base, files) {
      const entries = Object.entries(files).map(
        ([path, text]) => [inRepository(path), asStored(text, base.get(inRepository(path)))] as const,
      );
      return new Map([...base, ...entries]);
    },
  };
}

export function publishedFiles(repository: Repository, dataset: Dataset, baseline: PromptFiles): PublishedFiles {
  const { files } = baseline.extract.prompt;
  return files && !hasQuestions(dataset)
    ? usersFiles(repository, files)
    : pawlsFiles(repository, dataset.name, baseline);
}

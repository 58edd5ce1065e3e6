import type { Dataset } from "../../harness/datasets/labelled.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { filesToWrite, loadPrompts, writePromptFiles } from "../../harness/prompts/prompt-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { PROMPT_NAMES } from "../../pipeline/prompts/prompt.ts";
import type { PromptChange } from "./prompt-change.ts";
import type { Publication } from "./publication.ts";
import { unpublished } from "./publication.ts";
/** Where a change goes: into the prompt files, into a pull request, or nowhere. */
export type Destination = "files" | "pull-request" | "nowhere";

interface Publisher {
  publish(change: PromptChange): Promise<Publication>;
  /** Puts a refusal on an open pull request for the same change, and says so. */
  retract?(change: PromptChange): Promise<string | null>;
}

function writeFiles(
  workspace: Workspace,
  dataset: string,
  baseline: PromptFiles,
  { files }: PromptChange,
): Publication {
  const current = loadPrompts(workspace, dataset);
  const edited = PROMPT_NAMES.find((name) => current[name].text !== baseline[name].text);
  if (edited) {
    const [path] = Object.keys(filesToWrite(dataset, edited, current[edited], baseline[edited]));
    throw new SetupError(`${path}: the prompt was edited meanwhile, so nothing was written. Run again.`);
  }
  writePromptFiles(workspace, files);
  return { changed: Object.keys(files), pullRequest: null, note: null };
}

/** Throws at once if a pull request could not be opened. */
export async function publisherFor(
  workspace: Workspace,
  dataset: Dataset,
  baseline: PromptFiles,
  { destination, switchTo, warn }: { destination: Destination; switchTo?: string; warn(message: string): void },
): Promise<Publisher> {
  if (destination === "pull-request")
    return (await import("./publisher.ts")).openPublisher(workspace, dataset, baseline, warn, switchTo);
  return {
    publish: async (change) =>
      destination === "files" ? writeFiles(workspace, dataset.name, baseline, change) : unpublished(null),
  };
}

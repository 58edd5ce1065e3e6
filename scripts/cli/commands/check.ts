import { checkDataset, type DatasetCheck } from "../../../harness/datasets/check.ts";
import { checkSettings, overlookedFolders, promptWarnings } from "../../../harness/datasets/check-setup.ts";
import { datasetFolder, datasetNames, findDataset } from "../../../harness/datasets/dataset.ts";
import { inBucketTerms } from "../../../harness/datasets/label-mirror.ts";
import { openDataset } from "../../../harness/datasets/open-dataset.ts";
import { ignoredPackageWarning } from "../../../harness/git/ignored-package.ts";
import { readingFor } from "../../../harness/runner/runner.ts";
import { type Block, literal } from "../../../harness/text/blocks.ts";
import { counted } from "../../../harness/text/figures.ts";
import { unwatchedWarning } from "../../../harness/workspace/workflows.ts";
import { openWorkspace, type Workspace } from "../../../harness/workspace/workspace.ts";
import { SetupError } from "../../../pipeline/base/errors.ts";
import { groupBy } from "../../../pipeline/base/group-by.ts";
import type { JsonFlag } from "../options.ts";
import { progress, say, show, warn } from "../terminal.ts";

const SHOWN_WARNINGS = 20;

const SHOWN_ALIKE = 3;

/** One cause, such as a missing locale, can fault every label, and would bury the other errors. */
function withoutRepeats(errors: readonly string[]): string[] {
  const byCause = groupBy(errors, (error) => error.replace(/^.*?" /, ""));
  return [...byCause.values()].flatMap((alike) =>
    alike.length > SHOWN_ALIKE + 1
      ? [...alike.slice(0, SHOWN_ALIKE), `and ${alike.length - SHOWN_ALIKE} more like that, which --json lists.`]
      : alike,
  );
}

async function checkOne(workspace: Workspace, name: string): Promise<Partial<DatasetCheck> & { dataset: string }> {
  try {
    const dataset = await openDataset(workspace, findDataset(workspace, name));
    const ofPrompts = promptWarnings(workspace, dataset);
    const found = await checkDataset(dataset, readingFor(workspace), progress(dataset.name));
    const told = (messages: string[]) => messages.map((message) => inBucketTerms(dataset, message));
    return {
      dataset: dataset.name,
      ...found,
      errors: told(found.errors),
      warnings: [...ofPrompts, ...told(found.warnings)],
    };
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    return { dataset: name, errors: error.message.split("\n") };
  }
}

export async function check(names: string[], flags: JsonFlag): Promise<number> {
  const workspace = openWorkspace(process.cwd());
  checkSettings(workspace);
  const unwatched = unwatchedWarning(workspace);
  for (const warning of [unwatched, await ignoredPackageWarning(workspace.root)]) if (warning) warn(warning);
  // A dataset that does not exist is a fault of the command line, and no finding.
  for (const name of names) datasetFolder(workspace, name);
  const chosen = names.length ? names : datasetNames(workspace);
  const overlooked = names.length ? [] : overlookedFolders(workspace);
  for (const message of overlooked) say(`error: ${message}`);
  if (!chosen.length && !overlooked.length)
    say("The settings and prompts are valid. There is no dataset under datasets/ yet.");
  let failed = overlooked.length > 0;
  for (const name of chosen) {
    const { dataset, splits = null, errors = [], warnings = [] } = await checkOne(workspace, name);
    const rows = Object.entries(splits ?? {}).map(([split, { documents, groups }]) => [
      split,
      String(documents),
      String(groups),
    ]);
    const more =
      warnings.length > SHOWN_WARNINGS
        ? [`and ${warnings.length - SHOWN_WARNINGS} more warnings, which --json lists.`]
        : [];
    const blocks: Block[] = [
      { heading: [literal(dataset), `: ${counted(errors.length, "error")}, ${counted(warnings.length, "warning")}`] },
      ...(splits ? [{ header: ["split", "documents", "groups"], rows }] : []),
      {
        list: [
          ...withoutRepeats(errors).map((error) => `error: ${error}`),
          ...warnings.slice(0, SHOWN_WARNINGS).map((warning) => `warning: ${warning}`),
          ...more,
        ],
      },
    ];
    show(flags.json, { dataset, splits, errors, warnings }, blocks);
    failed ||= errors.length > 0;
  }
  return failed ? 1 : 0;
}

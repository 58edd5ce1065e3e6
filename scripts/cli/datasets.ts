import { datasetNames, findDataset, hasLabels } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { openDataset } from "../../harness/datasets/open-dataset.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { warnOfSome } from "./terminal.ts";

/** Those that are named, or else every one in the workspace that has labels. */
export function chosenDatasets(workspace: Workspace, names: readonly string[]): Definition[] {
  if (names.length) return names.map((name) => findDataset(workspace, name));
  const all = datasetNames(workspace)
    .map((name) => findDataset(workspace, name))
    .filter(hasLabels);
  if (!all.length)
    throw new SetupError("There is no labelled dataset under datasets/. Add one, or give the path of one.");
  return all;
}

export async function loadAndWarn(workspace: Workspace, definition: Definition): Promise<Dataset> {
  const dataset = await openDataset(workspace, definition);
  warnOfSome(dataset.problems, "See them all with: pawl check");
  return dataset;
}

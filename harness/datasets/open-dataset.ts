import { existsSync } from "node:fs";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { loadIfThere } from "../../pipeline/read/input.ts";
import { TRANSFERS_AT_ONCE } from "../buckets/objects.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { labelledPaths, loadDataset } from "./dataset.ts";
import type { Definition } from "./definition.ts";
import { documentInputs } from "./document-files.ts";
import { inBucketTerms, syncLabels } from "./label-mirror.ts";
import type { Dataset } from "./labelled.ts";
/** A dataset as it is now. Where it is in a bucket, its labels and the documents that they name are fetched first. */
export async function openDataset(workspace: Workspace, definition: Definition): Promise<Dataset> {
  await syncLabels(workspace, definition);
  try {
    if (definition.mirrors.documents) {
      const inputs = await documentInputs(workspace, definition);
      const labelled = new Set(labelledPaths(definition));
      const lacking = inputs.filter(({ path }) => path && labelled.has(path) && !existsSync(path));
      // One that cannot be had fails in its own turn.
      await mapToEnd(lacking, async (input) => void (await loadIfThere(input)), TRANSFERS_AT_ONCE);
    }
    const dataset = loadDataset(definition);
    return { ...dataset, problems: dataset.problems.map((problem) => inBucketTerms(definition, problem)) };
  } catch (error) {
    if (error instanceof SetupError) error.message = inBucketTerms(definition, error.message);
    throw error;
  }
}

/** Changes a dataset's labels as they are now, and sends them back if they are in a bucket. */
export async function changeLabels<T>(
  workspace: Workspace,
  definition: Definition,
  change: (dataset: Dataset) => T | Promise<T>,
): Promise<T> {
  const result = await change(await openDataset(workspace, definition));
  await syncLabels(workspace, definition);
  return result;
}

import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import { resolvePlace } from "../buckets/address.ts";
import { findInputs } from "../buckets/find-inputs.ts";
import { datasetNames, findDataset } from "../datasets/dataset.ts";
import { DEFINITION_FILE, type Definition } from "../datasets/definition.ts";
import { documentInputs, documentsPlace } from "../datasets/document-files.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** The documents that a question or a summary is about. */
export interface Scope {
  inputs: Input[];
  /** The dataset that they are known to belong to. Its prompts, locale and allow list apply. */
  dataset: Definition | null;
}

export async function datasetScope(workspace: Workspace, dataset: Definition): Promise<Scope> {
  const inputs = await documentInputs(workspace, dataset);
  if (!inputs.length)
    throw new SetupError(`${dataset.name} has no documents. Put some in its ${documentsPlace(dataset)}`);
  return { inputs, dataset };
}

/** Files and folders. A dataset's name, its folder or its `documents/` stands for that dataset. */
export async function scopeOf(workspace: Workspace, paths: readonly string[]): Promise<Scope> {
  const [only = ""] = paths;
  const path = resolve(workspace.cwd, only);
  const folder = [path, ...(basename(path) === "documents" ? [dirname(path)] : [])].find((place) =>
    existsSync(join(place, DEFINITION_FILE)),
  );
  const isNamed = !existsSync(path) && datasetNames(workspace).includes(only);
  if (paths.length === 1 && (folder || isNamed)) return datasetScope(workspace, findDataset(workspace, folder ?? only));
  return {
    inputs: await findInputs(
      workspace,
      paths.map((one) => resolvePlace(one, workspace.cwd)),
    ),
    dataset: null,
  };
}

/** Documents of no known dataset might be of any, so every one's restrictions apply to them. */
export function governingDatasets(workspace: Workspace, dataset: Definition | null): Definition[] {
  return dataset ? [dataset] : datasetNames(workspace).map((name) => findDataset(workspace, name));
}

export function localeOf({ settings }: Workspace, dataset: Definition | null): string {
  return dataset?.locale ?? settings.locale ?? DEFAULT_LOCALE;
}

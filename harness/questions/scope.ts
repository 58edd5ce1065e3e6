import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Input } from "../../pipeline/read/input.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import { datasetNames, findDataset } from "../datasets/dataset.ts";
import { DEFINITION_FILE, type Definition } from "../datasets/definition.ts";
import { findInputs } from "../files/find-inputs.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** The documents that a question or a summary is about. */
export interface Scope {
  inputs: Input[];
  /** The dataset that they are known to belong to. Its prompts, locale and allow list apply. */
  dataset: Definition | null;
}

export function datasetScope(dataset: Definition): Scope {
  return { inputs: findInputs([join(dataset.folder, "documents")]), dataset };
}

/** Files and folders. A dataset's name, its folder or its `documents/` stands for that dataset. */
export function scopeOf(workspace: Workspace, paths: readonly string[]): Scope {
  const [only = ""] = paths;
  const path = resolve(workspace.cwd, only);
  const folder = [path, ...(basename(path) === "documents" ? [dirname(path)] : [])].find((place) =>
    existsSync(join(place, DEFINITION_FILE)),
  );
  const isNamed = !existsSync(path) && datasetNames(workspace).includes(only);
  if (paths.length === 1 && (folder || isNamed)) return datasetScope(findDataset(workspace, folder ?? only));
  return { inputs: findInputs(paths.map((one) => resolve(workspace.cwd, one))), dataset: null };
}

/** Documents of no known dataset might be of any, so every one's restrictions apply to them. */
export function governingDatasets(workspace: Workspace, dataset: Definition | null): Definition[] {
  return dataset ? [dataset] : datasetNames(workspace).map((name) => findDataset(workspace, name));
}

export function localeOf({ settings }: Workspace, dataset: Definition | null): string {
  return dataset?.locale ?? settings.locale ?? DEFAULT_LOCALE;
}

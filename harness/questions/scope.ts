import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { z } from "zod";
import { cached } from "../../pipeline/base/cache.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { classifyByLayout } from "../../pipeline/engines/layout/classify.ts";
import { layoutEngine } from "../../pipeline/engines/layout/engine.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { DOCUMENT_FORMATS } from "../../pipeline/read/page/document.ts";
import { DEFAULT_LOCALE } from "../../pipeline/values/parse.ts";
import { findInputs } from "../../service/extraction/folders.ts";
import { datasetNames, findDataset } from "../datasets/dataset.ts";
import { DEFINITION_FILE, type Definition } from "../datasets/definition.ts";
import { loadPrompts, promptsOf } from "../prompts/prompt-files.ts";
import { extractableDatasets, sortingFor } from "../runner/classification.ts";
import type { Runner } from "../runner/runner.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Indexed } from "./index-documents.ts";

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

/** Keeps the documents of one format, or of one dataset. They are sorted on this machine, whatever the engine. */
export async function ofKind(runner: Runner, documents: readonly Indexed[], kind: string): Promise<Indexed[]> {
  const { workspace, cache } = runner;
  const datasets = extractableDatasets(workspace);
  const names = datasets.map(({ name }) => name);
  if (!names.includes(kind)) {
    if (DOCUMENT_FORMATS.some((format) => format === kind)) return documents.filter(({ format }) => format === kind);
    throw new SetupError(
      `"${kind}" is neither a dataset nor a format. ${suggestion(kind, [...names, ...DOCUMENT_FORMATS])}`,
    );
  }
  const sorting = sortingFor({ ...runner, engine: layoutEngine }, datasets, [], (name) =>
    promptsOf(loadPrompts(workspace, name)),
  );
  const kindOf = ({ sha256, read }: Indexed) =>
    cached(cache, { document: sha256, name: `sorted-${sorting.key}` }, z.string().nullable(), async () =>
      classifyByLayout(await read(), await sorting.kinds()),
    );
  const kinds = await mapToEnd(documents, kindOf, runner.width);
  return documents.filter((_, index) => kinds[index] === kind);
}

import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { DocumentError, SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { hashOf, sha256 } from "../../pipeline/base/hash.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { EXTRACTION_PROMPTS, type PromptName } from "../../pipeline/prompts/prompt.ts";
import { LIMITS } from "../../pipeline/read/bytes/limits.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { fileInput } from "../../pipeline/read/input.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import type { Target } from "../../pipeline/rules/validate.ts";
import { foldText } from "../../pipeline/values/characters.ts";
import { listFolders, shown } from "../files/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { DEFINITION_FILE, type Definition, readDefinition } from "./definition.ts";
import { documentFiles } from "./document-files.ts";
import { labelFilesIn, readRawLabels } from "./label-files.ts";
import { labelReader } from "./label-values.ts";
import type { Dataset, LabelledDocument } from "./labelled.ts";
import { hasQuestions, loadQuestions } from "./questions.ts";
import { nameFinder, type RawLabel, type Report } from "./raw-labels.ts";
import { givenSplit, type Split, splitAssigner } from "./splits.ts";

export function datasetNames({ root }: Workspace): string[] {
  return listFolders(join(root, "datasets")).filter((name) =>
    existsSync(join(root, "datasets", name, DEFINITION_FILE)),
  );
}

/** A name under `datasets/`, or a path to such a folder. */
export function findDataset(workspace: Workspace, nameOrPath: string): Definition {
  const folder = datasetFolder(workspace, nameOrPath);
  return readDefinition(workspace, basename(folder), folder);
}

export function datasetFolder(workspace: Workspace, nameOrPath: string): string {
  const places = [
    ...(/[\\/]|^\.\.?$/.test(nameOrPath) ? [] : [join(workspace.root, "datasets", nameOrPath)]),
    resolve(workspace.cwd, nameOrPath),
  ];
  const folder = places.find((place) => existsSync(join(place, DEFINITION_FILE)));
  if (!folder) {
    const hint =
      suggestion(nameOrPath, datasetNames(workspace)) ||
      `Make datasets/NAME/${DEFINITION_FILE}, or give the path of a folder that has one.`;
    throw new SetupError(
      `There is no dataset "${nameOrPath}": ${shown(join(places[0] ?? "", DEFINITION_FILE))} does not exist. ${hint}`,
    );
  }
  if (basename(folder) === "default")
    throw new SetupError(
      `${shown(folder)}: a dataset cannot be named "default", as prompts/default/ is. Rename the folder.`,
    );
  return folder;
}

export function targetOf({ name, locale, fields, rules }: Definition): Target {
  return { dataset: name, locale, fields, rules };
}

export function hasLabels({ folder, mirrors }: Definition): boolean {
  return Boolean(mirrors.labels) || hasQuestions({ folder }) || labelFilesIn(folder).length > 0;
}

/** The prompts that a dataset's scores depend on. */
export function promptNamesOf(definition: Definition): readonly PromptName[] {
  return hasQuestions(definition) ? ["answer"] : EXTRACTION_PROMPTS;
}

/** The prompt that gives a dataset's values, and names its model. */
export function mainPromptOf(definition: Definition): PromptName {
  return hasQuestions(definition) ? "answer" : "extract";
}

function documentFinder(definition: Definition): (typed: string) => { file: string; path: string | null } {
  const paths = documentFiles(definition);
  const find = nameFinder(paths.keys());
  return (typed) => {
    const name = find(typed);
    return { file: name.normalize("NFC"), path: paths.get(name) ?? null };
  };
}

/** The paths of the documents that a dataset's scores depend on. A question is asked of them all. */
export function labelledPaths(definition: Definition): string[] {
  if (hasQuestions(definition)) return [...documentFiles(definition).values()];
  const find = documentFinder(definition);
  return readRawLabels(definition, () => {}).flatMap(({ file }) => find(file).path ?? []);
}

/** A name that climbs out of `documents/` is never opened. */
function inputFor(definition: Definition, file: string, path: string | null): Input {
  const { folder, mirrors } = definition;
  if (!mirrors.documents || (path && existsSync(path)))
    return fileInput(file, path ?? join(folder, "documents", ...file.split("/").filter((step) => step !== "..")));
  const cause = path ? "could not be downloaded from" : "is not in";
  const error = new DocumentError(
    file,
    "missing",
    `it ${cause} ${mirrors.documents.url}. Check it there, or correct its name.`,
  );
  return { file, bytes: () => Promise.reject(error) };
}

/** Null for a file that is missing or too large, or that is not of the size looked for. */
export function contentHash(path: string | null, wantedSize?: number): string | null {
  const size = path === null ? undefined : statSync(path, { throwIfNoEntry: false })?.size;
  if (path === null || size === undefined || size > LIMITS.bytes || size !== (wantedSize ?? size)) return null;
  return sha256(readFileSync(path));
}

/** The identity of all that decides whether a value counts as right. */
export function comparisonOf(fields: Fields): string {
  return hashOf(
    leavesOf(fields).map(({ steps, field }) => [steps, field.type, field.match, field.tolerance, field.similarity]),
  );
}

/** From the files that are here. `openDataset` fetches those of a bucket first. */
export function loadDataset(definition: Definition): Dataset {
  const problems: string[] = [];
  const report: Report = (where, message) => void problems.push(`${where}: ${message}`);
  const find = documentFinder(definition);
  if (hasQuestions(definition)) {
    if (Object.keys(definition.fields).length)
      throw new SetupError(
        `${shown(definition.folder)}: it has both fields and questions.jsonl. Keep the questions in a dataset of their own.`,
      );
    return loadQuestions(definition, find);
  }
  const located = readRawLabels(definition, report).map((label) => ({ ...label, ...find(label.file) }));
  const remarks = groupBy(
    located.filter(({ role }) => role),
    ({ file }) => file,
  );
  const remarksOn = (file: string, wanted: RawLabel["role"]) =>
    remarks.get(file)?.filter(({ role }) => role === wanted) ?? [];
  const plain = [
    ...groupBy(
      located.filter(({ role }) => !role),
      ({ file }) => file,
    ).values(),
  ].flatMap((same) => {
    const last = same.findLast((label) => label.corrected) ?? same.at(-1);
    if (!last || last.corrected || same.length === 1) return last ?? [];
    const agree = same.every(
      (label) => hashOf([label.values, label.split, label.group]) === hashOf([last.values, last.split, last.group]),
    );
    report(
      last.where(),
      `${last.file} is also labelled at ${same[0]?.where()}${agree ? "" : ", differently, so it is left out"}. Keep one of them.`,
    );
    return agree ? last : [];
  });

  const labels = plain.map((label) => {
    const amendments = remarksOn(label.file, "amends");
    const values = Object.assign({}, label.values, ...amendments.map((one) => one.values));
    return amendments.length
      ? { ...label, values, group: amendments.findLast(({ group }) => group)?.group ?? label.group }
      : label;
  });

  const read = labelReader(definition, labels, report);
  const comparison = comparisonOf(definition.fields);
  const grouped = labels.map((label) => {
    const given = givenSplit(label.split, label.where);
    return { label, given, group: foldText(label.group ?? "") || contentHash(label.path) || label.file };
  });
  // A corrected document is in train, and so is the rest of its group, unless a label says otherwise.
  const splitFor = splitAssigner([
    ...grouped.flatMap(({ label, group }) =>
      label.corrected && label.group ? { group, given: "train" as const } : [],
    ),
    ...grouped.filter(({ label }) => !label.corrected),
  ]);
  const placed = new Set(grouped.flatMap(({ given, group }) => (given ? group : [])));
  const documents = grouped.map(({ label: raw, given, group }): LabelledDocument => {
    const label = read(raw);
    return {
      ...inputFor(definition, raw.file, raw.path),
      path: raw.path,
      group,
      groupName: raw.group?.trim() || null,
      disputes: remarksOn(raw.file, "disputes").map((one) => ({ where: one.where(), values: read(one).values })),
      split: raw.corrected ? "train" : splitFor({ group, given }),
      isSplitGiven: placed.has(group),
      corrected: raw.corrected ?? false,
      label,
      labelHash: hashOf([comparison, label]),
      where: raw.where(),
    };
  });
  return { ...definition, documents, problems };
}

export function inSplit(dataset: Dataset, split: Split): LabelledDocument[] {
  return dataset.documents.filter((document) => document.split === split);
}

/** The identity of a set of labels, whatever their order. */
export function labelsHash(documents: readonly { file: string; labelHash: string }[]): string {
  return hashOf(documents.map(({ file, labelHash }) => `${file} ${labelHash}`).sort());
}

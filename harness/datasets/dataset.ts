import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { hashOf, sha256 } from "../../pipeline/base/hash.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { EXTRACTION_PROMPTS, type PromptName } from "../../pipeline/prompts/prompt.ts";
import { LIMITS } from "../../pipeline/read/bytes/limits.ts";
import { fileInput } from "../../pipeline/read/input.ts";
import { withDeclaredNames } from "../../pipeline/records/declared-names.ts";
import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import type { Target } from "../../pipeline/rules/validate.ts";
import { foldText } from "../../pipeline/values/characters.ts";
import { listFiles, listFolders, shown } from "../files/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { listFilesIn, readCsvLabels } from "./csv-labels.ts";
import { DEFINITION_FILE, type Definition, readDefinition } from "./definition.ts";
import { labelReader } from "./label-values.ts";
import type { Dataset, LabelledDocument } from "./labelled.ts";
import { hasQuestions, loadQuestions } from "./questions.ts";
import { nameFinder, type RawLabel, type Report, readJsonlLabels } from "./raw-labels.ts";
import { givenSplit, type Split, splitAssigner } from "./splits.ts";

/** The labels that people corrected in review. They are kept apart where the rest are CSV, which Pawl never rewrites. */
export const CORRECTIONS_FILE = "labels.corrected.jsonl";

export function datasetNames({ root }: Workspace): string[] {
  return listFolders(join(root, "datasets")).filter((name) =>
    existsSync(join(root, "datasets", name, DEFINITION_FILE)),
  );
}

/** A name under `datasets/`, or a path to such a folder. */
export function findDataset(workspace: Workspace, nameOrPath: string): Definition {
  const folder = datasetFolder(workspace, nameOrPath);
  return readDefinition(basename(folder), folder);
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

export function hasLabels({ folder }: Definition): boolean {
  return hasQuestions({ folder }) || ["labels.jsonl", "labels.csv"].some((name) => existsSync(join(folder, name)));
}

/** The prompts that a dataset's scores depend on. */
export function promptNamesOf(definition: Definition): readonly PromptName[] {
  return hasQuestions(definition) ? ["answer"] : EXTRACTION_PROMPTS;
}

function readRawLabels({ folder, fields }: Definition, report: Report): RawLabel[] {
  const [jsonl, csv, corrections] = [
    join(folder, "labels.jsonl"),
    join(folder, "labels.csv"),
    join(folder, CORRECTIONS_FILE),
  ];
  if (existsSync(jsonl) && existsSync(csv))
    throw new SetupError(`${shown(folder)}: it has both labels.jsonl and labels.csv. Keep one of them.`);
  const unread = existsSync(csv) ? [] : listFilesIn(folder).map(({ path }) => path);
  for (const path of unread) report(shown(path), "it is read only beside a labels.csv. Add that, or remove this.");
  if (!existsSync(csv) && !existsSync(jsonl)) {
    for (const name of readdirSync(folder).filter(
      (other) =>
        /^labels?\b.*\.\w+$/i.test(other) && other !== CORRECTIONS_FILE && !unread.includes(join(folder, other)),
    )) {
      report(shown(join(folder, name)), "it is not read. Save it as labels.csv or labels.jsonl.");
    }
  }

  const told = new Set<string>();
  const reportOnce: Report = (where, message) => {
    if (!told.has(message)) report(where, message);
    told.add(message);
  };
  const fromJsonl = (path: string) =>
    (existsSync(path) ? readJsonlLabels(path, reportOnce) : []).flatMap((label) => {
      if (label.status !== "failed") return label;
      report(
        label.where(),
        `${label.file} has no values or is marked as failed, so it is left out. Label it, or remove the line.`,
      );
      return [];
    });
  return [
    ...(existsSync(csv) ? readCsvLabels(folder, fields, report) : fromJsonl(jsonl)),
    ...fromJsonl(corrections),
  ].map((label) => ({
    ...label,
    values: withDeclaredNames(fields, label.values, (message) => reportOnce(label.where(), message)),
  }));
}

function documentFinder(folder: string): (typed: string) => { file: string; path: string | null } {
  const onDisk = new Set(listFiles(folder));
  const find = nameFinder(onDisk);
  return (typed) => {
    const name = find(typed);
    return { file: name.normalize("NFC"), path: onDisk.has(name) ? join(folder, name) : null };
  };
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

export function loadDataset(definition: Definition): Dataset {
  const problems: string[] = [];
  const report: Report = (where, message) => void problems.push(`${where}: ${message}`);
  const folder = join(definition.folder, "documents");
  const find = documentFinder(folder);
  if (hasQuestions(definition)) {
    if (Object.keys(definition.fields).length)
      throw new SetupError(
        `${shown(definition.folder)}: it has both fields and questions.jsonl. Keep the questions in a dataset of their own.`,
      );
    return loadQuestions(definition, find);
  }
  const located = readRawLabels(definition, report).map((label) => ({ ...label, ...find(label.file) }));
  const labels = [...groupBy(located, ({ file }) => file).values()].flatMap((same) => {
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

  const read = labelReader(definition, labels, report);
  const comparison = comparisonOf(definition.fields);
  const grouped = labels.map((label) => {
    const given = givenSplit(label.split, label.where);
    return { label, given, group: foldText(label.group ?? "") || contentHash(label.path) || label.file };
  });
  const splitFor = splitAssigner(grouped.filter(({ label }) => !label.corrected));
  const placed = new Set(grouped.flatMap(({ given, group }) => (given ? group : [])));
  const documents = grouped.map(({ label: raw, given, group }): LabelledDocument => {
    const label = read(raw);
    return {
      // A name that climbs out of documents/ is never opened.
      ...fileInput(raw.file, raw.path ?? join(folder, ...raw.file.split("/").filter((step) => step !== ".."))),
      path: raw.path,
      group,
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

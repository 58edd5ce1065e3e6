import { isUtf8 } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ALPHA, fewestGroups } from "../../evaluators/statistics/statistics.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { DocumentError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { nearest } from "../../pipeline/base/nearest.ts";
import { load, type Reader } from "../../pipeline/read/input.ts";
import { shown } from "../files/files.ts";
import { counted } from "../text/figures.ts";
import { shellWord } from "../text/shell.ts";
import { contentHash, inSplit } from "./dataset.ts";
import { documentFiles, documentsPlace } from "./document-files.ts";
import type { Reading } from "./groups.ts";
import { lookalikes, membersOf } from "./groups.ts";
import { doubtsAbout } from "./label-doubts.ts";
import { labelFilesIn } from "./label-files.ts";
import { labelsFolder } from "./label-mirror.ts";
import type { Dataset, LabelledDocument } from "./labelled.ts";
import { SPLITS, type Split } from "./splits.ts";

export interface DatasetCheck {
  splits: Record<Split, { documents: number; groups: number }>;
  /** What makes scores wrong or a proof worthless. */
  errors: string[];
  warnings: string[];
}

const MIN_TRAIN_GROUPS = 3;
const SHOWN_LOOKALIKES = 5;

function leaksAndCopies({ documents }: Dataset): Pick<DatasetCheck, "errors" | "warnings"> {
  const splitsOf = (some: LabelledDocument[]) =>
    SPLITS.filter((split) => some.some((document) => document.split === split));
  const places = (some: LabelledDocument[]) =>
    splitsOf(some)
      .map((split) => `${split} (${some.find((one) => one.split === split)?.file})`)
      .join(" and ");
  const copies = [...groupBy(documents, ({ path, question }) => (question ? null : contentHash(path)))].flatMap(
    ([hash, same]) => (hash && same.length > 1 ? [{ hash, same }] : []),
  );
  const groups = [...groupBy(documents, ({ group }) => group)].filter(
    ([group, same]) => splitsOf(same).length > 1 && copies.every(({ hash }) => hash !== group),
  );
  return {
    errors: [
      ...groups.map(
        ([, same]) =>
          `${same[0]?.where}: its group is in ${places(same)}, so scores read too high. Put a group in one split.`,
      ),
      ...copies
        .filter(({ same }) => splitsOf(same).length > 1)
        .map(({ same }) => `${same[0]?.where}: the same content is in ${places(same)}. Remove one of them.`),
    ],
    warnings: copies
      .filter(({ same }) => splitsOf(same).length === 1)
      .map(
        ({ same }) =>
          `${same[0]?.where}: ${same.map(({ file }) => file).join(" and ")} have the same content, which counts twice. Remove one of them.`,
      ),
  };
}

async function readingProblems(
  dataset: Dataset,
  document: LabelledDocument,
  read: Reader,
  unlabelled: readonly string[],
): Promise<Pick<DatasetCheck, "errors" | "warnings">> {
  const { where, file, path } = document;
  if (!path) {
    const meant = unlabelled.find((other) => other.startsWith(`${file}.`)) ?? nearest(file, unlabelled);
    return {
      errors: [
        `${where}: ${file} is not in ${documentsPlace(dataset)}. ${meant ? `Did you mean "${meant}"?` : "Add it, or correct the name."}`,
      ],
      warnings: [],
    };
  }
  const opened = await load(document)
    .then(read)
    .catch((error) => (error instanceof DocumentError ? error : Promise.reject(error)));
  if (opened instanceof DocumentError) return { errors: [`${where}: ${opened.message}`], warnings: [] };
  const remedy = "Compare them under Labels in the dashboard, or with: pawl read";
  return {
    errors: [],
    warnings: doubtsAbout(dataset, document, opened).map((doubt) => `${where}: ${doubt}. ${remedy}`),
  };
}

/** A labels file with no rows, or without one field, is nearly always a slip. */
function emptinessWarnings(dataset: Dataset): string[] {
  const { name: datasetName, fields, documents, mirrors } = dataset;
  const [path] = labelFilesIn(labelsFolder(dataset));
  if (!path) return mirrors.labels ? [`${mirrors.labels.url}: there are no labels here yet.`] : [];
  if (!documents.length) return [`${shown(path)}: it has no labels. Add a row for each document, or remove it.`];
  return Object.keys(fields)
    .filter((name) => !documents.some(({ label }) => Object.hasOwn(label.values, name)))
    .map(
      (name) =>
        `${shown(path)}: no label has ${name}, so it is not scored. Add its column, or label it with: pawl dataset new ${shellWord(datasetName)}`,
    );
}

function sizeWarnings(splits: DatasetCheck["splits"]): string[] {
  const needed = fewestGroups(ALPHA);
  return [
    splits.test.groups < needed &&
      `The test split has ${counted(splits.test.groups, "group")}, and with fewer than ${needed} the gate can never prove a gain. Use pawl settle, label documents from more groups, or before you run improve, give ${counted(needed - splits.test.groups, "more group")} the split "test".`,
    splits.train.groups < MIN_TRAIN_GROUPS &&
      `The train split has ${counted(splits.train.groups, "group")}, and a cue must hold in ${MIN_TRAIN_GROUPS}. Label documents from more groups.`,
    !splits.dev.documents &&
      "The dev split is empty, so improve cannot check its edits before the gate. Label more documents.",
  ].filter((warning) => warning !== false);
}

/** Where no group is given, a document's own hash stands for one. */
function groupWarnings({ documents }: Dataset): string[] {
  return documents.length > 1 &&
    documents.every(({ group, path, question }) => !question && group === contentHash(path))
    ? [
        'No label has a "group", so each document counts as a vendor of its own. If some share a vendor or a template, name it under "group", or gains will look surer than they are.',
      ]
    : [];
}

function lookalikeWarnings(pairs: readonly [LabelledDocument, LabelledDocument][]): string[] {
  const warnings = pairs
    .slice(0, SHOWN_LOOKALIKES)
    .map(
      ([one, other]) =>
        `${one.where}: ${one.file} and ${other.file} look like one issuer's, and are in different groups. If they are, give them one group.`,
    );
  const more = pairs.length - warnings.length;
  return more ? [...warnings, `The same goes for ${counted(more, "more group")}.`] : warnings;
}

/** A code page can only be guessed, and in a short file the guess can be wrong. */
function encodingWarnings({ folder }: Dataset): string[] {
  return readdirSync(folder)
    .filter((name) => /^(?:labels\..*(?:csv|jsonl)|dataset\.yaml)$/i.test(name))
    .map((name) => join(folder, name))
    .filter((path) => {
      const bytes = readFileSync(path);
      return !isUtf8(bytes) && !bytes.includes(0);
    })
    .map((path) => `${shown(path)}: it is not in Unicode, so its code page was guessed. Save it as UTF-8 to be sure.`);
}

export async function checkDataset(
  dataset: Dataset,
  reading: Reading,
  onProgress: (done: number, total: number) => void,
): Promise<DatasetCheck> {
  const { documents } = dataset;
  const sizeOf = (split: Split) => ({
    documents: inSplit(dataset, split).length,
    groups: new Set(inSplit(dataset, split).map(({ group }) => group)).size,
  });
  const splits = { train: sizeOf("train"), dev: sizeOf("dev"), test: sizeOf("test") };
  const files = [...documentFiles(dataset).keys()].map((name) => name.normalize("NFC"));
  const labelled = new Set(documents.map(({ file, question }) => question?.file ?? file));
  const unlabelled = files.filter((file) => !labelled.has(file));
  let done = 0;
  const readings = await mapToEnd(
    documents,
    (document) =>
      readingProblems(dataset, document, reading.read, unlabelled).finally(() => onProgress(++done, documents.length)),
    4,
  );
  const found = [leaksAndCopies(dataset), ...readings];
  return {
    splits,
    errors: [...dataset.problems, ...found.flatMap(({ errors }) => errors)],
    warnings: [
      ...(Object.keys(dataset.fields).length ? [] : ['dataset.yaml declares no fields. Add "fields" or "schema".']),
      ...(dataset.mirrors.labels && !documents.length
        ? [`${dataset.mirrors.labels.url} has no labels. If it should, correct "labels" in dataset.yaml.`]
        : []),
      ...encodingWarnings(dataset),
      ...emptinessWarnings(dataset),
      ...groupWarnings(dataset),
      ...lookalikeWarnings(lookalikes(await membersOf(dataset, reading))),
      ...(documents.length ? sizeWarnings(splits) : []),
      ...(documents.length && unlabelled.length
        ? [
            `There is no label for ${counted(unlabelled.length, "file")} in ${documentsPlace(dataset)}, such as ${unlabelled[0]}.`,
          ]
        : []),
      ...found.flatMap(({ warnings }) => warnings),
    ],
  };
}

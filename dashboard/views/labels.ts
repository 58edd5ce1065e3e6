import { targetOf } from "../../harness/datasets/dataset.ts";
import { differingFields, doubtsAbout } from "../../harness/datasets/label-doubts.ts";
import type { Dataset, LabelledDocument } from "../../harness/datasets/labelled.ts";
import type { Split } from "../../harness/datasets/splits.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { locateValues } from "../../pipeline/locate/locate.ts";
import { load } from "../../pipeline/read/input.ts";
import { toExtractedValues } from "../../pipeline/records/extracted-values.ts";
import { doubtfulValues } from "../../pipeline/rules/validate.ts";
import { aidsFor } from "./aids.ts";
import { suggestingPrompt } from "./drafting.ts";
import type { Original } from "./pages.ts";
import { readOriginal } from "./pages.ts";
import type { RecordView } from "./review.ts";
import { groupNamesOf } from "./review.ts";
export interface LabelEntry {
  file: string;
  group: string | null;
  split: Split;
  /** Why it looks wrong. */
  doubts: string[];
}

/** `version` is the label's identity, so that a save cannot undo someone else's. */
export type LabelView = RecordView & { file: string; split: Split; version: string };

export async function originalOfLabel(labelled: LabelledDocument): Promise<Original> {
  return load(labelled).catch(() => ({ missing: "The file is not in the dataset's folder." }));
}

async function readLabelled(workspace: Workspace, dataset: Dataset, labelled: LabelledDocument) {
  const reading = await readOriginal(workspace, await originalOfLabel(labelled));
  if ("missing" in reading) return { document: null, doubts: [reading.missing] };
  const unscored = labelled.label.unscored.map((name) => `${name} cannot be read as its type`);
  return { document: reading, doubts: [...unscored, ...doubtsAbout(dataset, labelled, reading)] };
}

/** Those that look wrong come first. */
export async function labelEntries(workspace: Workspace, dataset: Dataset): Promise<LabelEntry[]> {
  const entryOf = async (labelled: LabelledDocument): Promise<LabelEntry> => {
    const { file, groupName = null, split } = labelled;
    return { file, group: groupName, split, doubts: (await readLabelled(workspace, dataset, labelled)).doubts };
  };
  const entries = await mapToEnd(
    dataset.documents.filter(({ question }) => !question),
    entryOf,
    4,
  );
  return entries.sort((a, b) => Number(b.doubts.length > 0) - Number(a.doubts.length > 0));
}

export async function labelView(
  workspace: Workspace,
  dataset: Dataset,
  labelled: LabelledDocument,
): Promise<LabelView> {
  const { file, split, label, groupName, disputes = [], labelHash } = labelled;
  const { fields, locale } = dataset;
  const { document } = await readLabelled(workspace, dataset, labelled);
  const given = toExtractedValues(fields, label.values, locale, "");
  const answers = document ? locateValues(document, locale, fields, given) : given;
  const disputed = disputes.flatMap(({ values }) =>
    differingFields(dataset, label.values, values).map((name) => ({
      kind: "disputed",
      message: `${name} was given by a reviewer as ${JSON.stringify(values[name])}`,
      fields: [name],
    })),
  );
  const unprinted = document ? doubtfulValues(fields, answers, 0).filter(({ kind }) => kind === "not-in-source") : [];
  const target = targetOf(dataset);
  return {
    ...{
      file,
      split,
      version: labelHash,
      target,
      values: label.values,
      answers,
      problems: [...disputed, ...unprinted],
    },
    aids: document && aidsFor(document, target, suggestingPrompt(workspace, dataset.name)),
    group: groupName ?? "",
    groups: groupNamesOf(dataset),
    asked: null,
  };
}

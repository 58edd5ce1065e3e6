import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
import { withDeclaredNames } from "../../pipeline/records/declared-names.ts";
import { shown } from "../files/files.ts";
import { listFilesIn, readCsvLabels } from "./csv-labels.ts";
import type { Definition } from "./definition.ts";
import { labelsFolder } from "./label-mirror.ts";
import type { RawLabel, Report } from "./raw-labels.ts";
import { readJsonlLabels } from "./raw-labels.ts";
/** What Pawl adds to labels that are in CSV or in a JSON array, neither of which it ever rewrites. */
export const CORRECTIONS_FILE = "labels.corrected.jsonl";

/** There should be one at most. */
export function labelFilesIn(folder: string): string[] {
  return ["labels.jsonl", "labels.json", "labels.csv"]
    .map((name) => join(folder, name))
    .filter((path) => existsSync(path));
}

export function readRawLabels(definition: Definition, report: Report): RawLabel[] {
  const [folder, { fields, mirrors }] = [labelsFolder(definition), definition];
  for (const path of mirrors.labels ? labelFilesIn(definition.folder) : [])
    report(shown(path), `it is not read, since the labels are in ${mirrors.labels?.url}. Move it there.`);
  if (!existsSync(folder)) return [];
  const [main, second] = labelFilesIn(folder);
  if (main && second)
    throw new SetupError(`${shown(folder)}: it has both ${basename(main)} and ${basename(second)}. Keep one of them.`);
  const isCsv = main?.endsWith(".csv");
  const unread = isCsv ? [] : listFilesIn(folder).map(({ path }) => path);
  for (const path of unread) report(shown(path), "it is read only beside a labels.csv. Add that, or remove this.");
  if (!main) {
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
  const fromJsonl = (path?: string) =>
    (path && existsSync(path) ? readJsonlLabels(path, reportOnce) : []).flatMap((label) => {
      if (label.status !== "failed") return label;
      report(
        label.where(),
        `${label.file} has no values or is marked as failed, so it is left out. Label it, or remove the line.`,
      );
      return [];
    });
  return [
    ...(isCsv ? readCsvLabels(folder, fields, report) : fromJsonl(main)),
    ...fromJsonl(join(folder, CORRECTIONS_FILE)),
  ].map((label) => ({
    ...label,
    values: withDeclaredNames(fields, label.values, (message) => reportOnce(label.where(), message)),
  }));
}

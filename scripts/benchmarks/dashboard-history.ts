import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { summarize } from "../../evaluators/summary/summary.ts";
import { jsonLines } from "../../harness/files/files.ts";
import { listRuns, readOutputs, readScores, type StoredRun, updateRun } from "../../harness/runs/run-files.ts";
import { statePath, type Workspace } from "../../harness/workspace/workspace.ts";
import { listImprovements, saveImprovement } from "../../optimizer/gate/improvement.ts";
import { hashOf } from "../../pipeline/base/hash.ts";

export const RUNS = 365;
export const DOCUMENTS = 10_000;

const NIGHTS_A_VERSION = 14;
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();

function copyOf(workspace: Workspace, { run, folder }: StoredRun, id: string, createdAt: string): StoredRun {
  const copy = { run: { ...structuredClone(run), id, createdAt }, folder: statePath(workspace, "runs", id) };
  cpSync(folder, copy.folder, { recursive: true, filter: (path) => !path.endsWith("outputs.jsonl") });
  return copy;
}

/** The run's documents over and over, each a group of its own, which is the most work for the statistics. */
function enlarged(workspace: Workspace, stored: StoredRun, id: string): string {
  const copy = copyOf(workspace, stored, id, daysAgo(0));
  const [scores, outputs] = [readScores(stored), readOutputs(stored)];
  const many = [];
  // The last round keeps the real names, so that the document that is opened stands at the far end of its file.
  for (let round = Math.ceil(DOCUMENTS / scores.length) - 1; round >= 0; round--) {
    const renamed = <T extends { file: string }>(all: T[]) =>
      all
        .slice(0, DOCUMENTS - round * scores.length)
        .map((one) => ({ ...one, file: round ? `${round}-${one.file}` : one.file }));
    many.push(...renamed(scores).map((one) => ({ ...one, group: hashOf(one.file) })));
    appendFileSync(join(copy.folder, "outputs.jsonl"), jsonLines(renamed(outputs)));
  }
  writeFileSync(join(copy.folder, "scores.jsonl"), jsonLines(many));
  updateRun({ ...copy, run: { ...copy.run, labels: "large", summary: summarize(many) } });
  return id;
}

/** Grows a workspace to a year of nightly runs and searches. It gives the ids of two very large runs among them. */
export function addHistory(workspace: Workspace, before: StoredRun, after: StoredRun): [string, string] {
  const large: [string, string] = [
    enlarged(workspace, before, "large-before"),
    enlarged(workspace, after, "large-after"),
  ];
  const [search] = listImprovements(workspace);
  const nights = RUNS - listRuns(workspace).length;
  for (let night = 1; night <= nights; night++) {
    const version = Math.floor(night / NIGHTS_A_VERSION);
    const copy = copyOf(workspace, version % 2 ? before : after, `night-${night}`, daysAgo(night));
    copy.run.prompts.extract = { version: nights - version, hash: hashOf(version), change: "" };
    updateRun(copy);
    if (search) saveImprovement(workspace, { ...search, id: `night-${night}`, createdAt: daysAgo(night) });
  }
  return large;
}

import { closestTo, differences } from "../../../harness/runs/differences.ts";
import type { Run } from "../../../harness/runs/run-files.ts";
import { own } from "../../../pipeline/base/own.ts";
import type { DatasetEntry, SearchEntry } from "../../views/catalog.ts";

/** What one prompt said at some time. A restored version is the same one under a later number. */
export interface Version {
  /** As in an address: `extract@1a2b3c4d`. */
  id: string;
  name: string;
  version: number;
  hash: string;
  change: string;
  files?: string[];
  /** A `candidate` has met the gate, and no other run has used it. */
  state: "current" | "earlier" | "candidate";
  /** Oldest first. */
  runs: Run[];
}

/** One side of a comparison: a run, or a version with the runs that could stand for it. */
export interface Side {
  id: string;
  version: Version | null;
  runs: Run[];
}

/** In the order in which they were first used. */
export function versionsOf({ runs, prompts }: DatasetEntry): Version[] {
  const versions = new Map<string, Version>();
  const meet = (name: string, { version, hash, change, files }: Run["prompts"][string]): Version => {
    const id = `${name}@${hash.slice(0, 8)}`;
    const known = versions.get(id) ?? { id, name, hash, version, change, files, state: "candidate", runs: [] };
    versions.set(id, Object.assign(known, { version, change }));
    return known;
  };
  for (const run of runs) {
    for (const [name, used] of Object.entries(run.prompts)) {
      const version = meet(name, used);
      version.runs.push(run);
      if (run.kind !== "candidate") version.state = "earlier";
    }
  }
  for (const prompt of prompts) meet(prompt.name, prompt).state = "current";
  return [...versions.values()];
}

/** By a run's id, or as `extract@3` or `extract@HASH`. */
export function sideOf({ runs }: DatasetEntry, versions: readonly Version[], id: string): Side | null {
  const run = runs.find((one) => one.id === id);
  if (run) return { id, version: null, runs: [run] };
  const numbered = versions.filter(({ name, version }) => `${name}@${version}` === id);
  const version =
    versions.find((one) => one.id === id) ?? numbered.findLast(({ state }) => state !== "candidate") ?? numbered.at(-1);
  return version ? { id: version.id, version, runs: version.runs } : null;
}

/** The latest change to a prompt, or else the latest run and the one most like it. */
export function defaultSides(dataset: DatasetEntry, versions: readonly Version[]): [string, string] | null {
  const changes = versions.flatMap((after, index) => {
    const [first] = after.runs;
    const earlier = versions.slice(0, index).filter(({ name }) => name === after.name);
    const baseline = dataset.searches.find(({ runs }) => runs?.candidate === first?.id)?.runs?.baseline;
    const before =
      earlier.find(({ runs }) => runs.some(({ id }) => id === baseline)) ??
      earlier.findLast(({ state }) => state !== "candidate");
    return before && first ? { before, after, at: first.createdAt } : [];
  });
  const latest = changes.find(({ at }) => at === changes.at(-1)?.at);
  if (latest) return [latest.before.id, latest.after.id];
  const [last, earlier] = [dataset.runs.at(-1), dataset.runs.slice(0, -1)];
  const before = last && closestTo(last, earlier);
  return before ? [before.id, last.id] : null;
}

/** The gate that these two runs were the sides of, or else the latest that judged the same prompts on the same engine. */
export function gateOf({ runs, searches }: DatasetEntry, before: Run, after: Run): SearchEntry | undefined {
  const byId = new Map(runs.map((run) => [run.id, run]));
  const isLike = (id: string, run: Run) => {
    const other = byId.get(id);
    const hasPrompts = other && Object.keys(other.prompts).every((name) => own(run.prompts, name));
    return hasPrompts && differences(other, run).every(({ kind }) => kind === "labels");
  };
  return (
    searches.find(({ runs }) => runs?.baseline === before.id && runs.candidate === after.id) ??
    searches.findLast(({ runs }) => runs && isLike(runs.baseline, before) && isLike(runs.candidate, after))
  );
}

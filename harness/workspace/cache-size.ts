import { existsSync, rmSync, type Stats, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { listFiles, writeAtomic } from "../files/files.ts";
import { readJson } from "../files/json-files.ts";
import type { Workspace } from "./workspace.ts";
import { statePath } from "./workspace.ts";

const DAY_MS = 86_400_000;
/** Trimming goes this far below the limit, so that the next run need not trim again. */
const TRIMMED_SHARE = 0.9;
/** A process that runs for long looks at the size each time it has added this share of the limit. */
const CHECKED_SHARE = 0.05;

const tallySchema = z.object({ bytes: z.number(), countedAt: z.number() });
const added = new Map<string, number>();

const limitOf = ({ settings }: Workspace) => settings.cache.maxMegabytes * 1e6;

/** A model's replies, and the results of a user's own pipeline, which has no replies to make them from again. */
const isPaidFor = (name: string) => /-(?:call|result-own)-/.test(name);

/** A file's time is that of its last use, to the day. */
export function markUsed(path: string, { mtimeMs }: Stats): void {
  if (Date.now() - mtimeMs < DAY_MS) return;
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // A cache that is read-only, or has just been trimmed, is still of use.
  }
}

/** Drops what is free to make again before what was paid for, and of each the longest unused. Gives the bytes left. */
function trim(root: string, limit: number): number {
  const entries = listFiles(root).flatMap((name) => {
    const stats = statSync(join(root, name), { throwIfNoEntry: false });
    return stats ? { name, size: stats.size, usedAt: stats.mtimeMs, rank: Number(isPaidFor(name)) } : [];
  });
  let bytes = entries.reduce((sum, { size }) => sum + size, 0);
  if (bytes <= limit) return bytes;
  for (const { name, size } of entries.sort((a, b) => a.rank - b.rank || a.usedAt - b.usedAt)) {
    if (bytes <= limit * TRIMMED_SHARE) break;
    rmSync(join(root, name), { force: true });
    bytes -= size;
  }
  return bytes;
}

function readTally(path: string) {
  try {
    return readJson(path, tallySchema);
  } catch {
    return null;
  }
}

/** Keeps the cache within its limit. Listing it is slow, so a running total says when, and is counted afresh each day. */
export function limitCache(workspace: Workspace): void {
  const [root, limit] = [statePath(workspace, "cache"), limitOf(workspace)];
  if (!existsSync(root)) return;
  const path = join(root, ".size");
  const [tally, more] = [readTally(path), added.get(root) ?? 0];
  added.delete(root);
  const isDue = !tally || tally.bytes + more > limit || Date.now() - tally.countedAt > DAY_MS;
  if (isDue) writeAtomic(path, JSON.stringify({ bytes: trim(root, limit), countedAt: Date.now() }));
  else if (more) writeAtomic(path, JSON.stringify({ ...tally, bytes: tally.bytes + more }));
}

/** Call it before the bytes are written, so that trimming never takes the file that they are for. */
export function makeRoom(workspace: Workspace, bytes: number): void {
  const root = statePath(workspace, "cache");
  if ((added.get(root) ?? 0) > limitOf(workspace) * CHECKED_SHARE) limitCache(workspace);
  added.set(root, (added.get(root) ?? 0) + bytes);
}

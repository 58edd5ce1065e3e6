import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { jsonText, listFiles, listFolders, writeAtomic } from "../files/files.ts";
import { readJson } from "../files/json-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { prepareState, statePath } from "../workspace/workspace.ts";
import { isBucketUrl, prefixOf, urlOf, within } from "./address.ts";
import { bucketFor, TRANSFERS_AT_ONCE } from "./objects.ts";

const INDEX_FILE = ".sent.json";

const indexSchema = z.object({
  format: z.literal(1),
  url: z.string(),
  /** By a hash of each name, since a name may be a person's: the MD5 of what was sent, and the ETag that it got. */
  sent: z.record(z.string(), z.tuple([z.string(), z.string()])),
});

const indexOf = (folder: string) =>
  existsSync(join(folder, INDEX_FILE)) ? readJson(join(folder, INDEX_FILE), indexSchema) : null;

/** Where the files for `--out` are written. A bucket's are kept in `.pawl/`, and sent from there. */
export function outputFolder(workspace: Workspace, out: string): string {
  if (!isBucketUrl(out)) return resolve(out);
  const url = urlOf(prefixOf(out));
  const folder = statePath(workspace, "buckets", `out-${hashOf(url)}`);
  prepareState(workspace);
  if (!indexOf(folder)) writeAtomic(join(folder, INDEX_FILE), jsonText({ format: 1, url, sent: {} }));
  return folder;
}

/** The place that a person knows an output folder by. */
export const placeOfOutput = (folder: string) => indexOf(folder)?.url ?? folder;

/** The names that a bucket has under `--out`. Asking first finds bad credentials before anything is paid for. */
export async function namesInOutput({ env }: Workspace, out: string): Promise<string[]> {
  return isBucketUrl(out) ? (await (await bucketFor(env)).list(prefixOf(out))).map(({ name }) => name) : [];
}

/**
 * Brings a folder's bucket up to date, if it has one: sends what differs, and removes what Pawl sent earlier and no
 * longer has. The file named `last` goes after the others, for whoever watches for it.
 */
export async function sendOutput({ env }: Workspace, folder: string, last: string): Promise<void> {
  const index = indexOf(folder);
  if (!index) return;
  const [bucket, prefix] = [await bucketFor(env), prefixOf(index.url)];
  const remote = new Map((await bucket.list(prefix)).map(({ name, etag }) => [name, etag]));
  const names = new Set(listFiles(folder));
  const send = async (name: string) => {
    const bytes = readFileSync(join(folder, name));
    const md5 = createHash("md5").update(bytes).digest("hex");
    const [sentMd5, sentEtag] = index.sent[hashOf(name)] ?? [];
    const etag = remote.get(name);
    const isThere =
      etag !== undefined && (etag.replaceAll('"', "") === md5 || (sentMd5 === md5 && (!etag || etag === sentEtag)));
    index.sent[hashOf(name)] = [md5, isThere ? etag : ((await bucket.put(within(prefix, name), bytes)) ?? "")];
  };
  const remove = async (name: string) => {
    await bucket.remove(within(prefix, name));
    delete index.sent[hashOf(name)];
  };
  try {
    await mapToEnd(
      [...names].filter((name) => name !== last),
      send,
      TRANSFERS_AT_ONCE,
    );
    if (names.has(last)) await send(last);
    await mapToEnd(
      [...remote.keys()].filter((name) => !names.has(name) && index.sent[hashOf(name)]),
      remove,
      TRANSFERS_AT_ONCE,
    );
  } finally {
    writeAtomic(join(folder, INDEX_FILE), jsonText(index));
  }
}

export const isClearedOutput = (folder: string) => indexOf(folder) !== null && !listFiles(folder).length;

/** Empties the folders that stand for buckets, where `holds` says so. What was sent stays known. */
export function clearOutputs(workspace: Workspace, holds: (folder: string) => boolean): void {
  const folders = listFolders(statePath(workspace, "buckets")).map((name) => statePath(workspace, "buckets", name));
  for (const folder of folders.filter((one) => indexOf(one) && holds(one)))
    for (const name of readdirSync(folder).filter((one) => one !== INDEX_FILE))
      rmSync(join(folder, name), { recursive: true });
}

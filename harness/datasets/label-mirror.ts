import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { SetupError } from "../../pipeline/base/errors.ts";
import { sha256 } from "../../pipeline/base/hash.ts";
import type { Address } from "../buckets/address.ts";
import { addressOf, prefixOf, urlOf, within } from "../buckets/address.ts";
import { bucketFor } from "../buckets/objects.ts";
import { listFiles, shown, writeAtomic } from "../files/files.ts";
import { readJson } from "../files/json-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { prepareState } from "../workspace/workspace.ts";
import type { Definition, Mirror } from "./definition.ts";

const INDEX_FILE = ".fetched.json";
/** What may follow the stem of a label file's name. It becomes part of a local name, so it has no slash. */
const ENDING = /^(?:(?:corrected\.)?jsonl|json|(?:[\p{L}\p{N}_ .-]{1,100}\.)?csv)$/u;
const MAIN_ENDINGS = ["jsonl", "json", "csv"];

/** By ending: the version that was fetched, and the hash of its content. */
const indexSchema = z.record(z.string(), z.object({ version: z.string(), hash: z.string() }));

/** `labels:` names a file, or the folder of one called `labels`. This is that name up to its first ending. */
function stemOf({ url }: Mirror): Address {
  const address = addressOf(url);
  const file = address.key.replace(/\.(?:jsonl|json|csv)$/, ".");
  return file === address.key ? within(prefixOf(url), "labels.") : { ...address, key: file };
}

export const labelsFolder = ({ folder, mirrors }: Definition) => mirrors.labels?.folder ?? folder;

/** A message about a copy of the labels, with the name that they have in their bucket. */
export function inBucketTerms({ mirrors: { labels } }: Definition, message: string): string {
  return labels ? message.replaceAll(shown(join(labels.folder, "labels.")), urlOf(stemOf(labels))) : message;
}

/** Pawl makes a JSONL file where there are no labels yet. Any other that is named and absent is a mistake. */
function assertNamedFile(mirror: Mirror, endings: readonly string[]): void {
  const stem = stemOf(mirror);
  const { key } = addressOf(mirror.url);
  const named = key.startsWith(stem.key) ? key.slice(stem.key.length) : null;
  const other = endings.find((ending) => MAIN_ENDINGS.includes(ending));
  if (named === null || endings.includes(named) || (named === "jsonl" && !other)) return;
  const hint = other ? `, but ${urlOf(within(stem, other))} is` : "";
  throw new SetupError(`${mirror.url} is not there${hint}. Correct "labels" in dataset.yaml.`);
}

/** Sends the copies of label files that Pawl has changed, and fetches those that have changed in the bucket. */
export async function syncLabels(workspace: Workspace, { mirrors: { labels: mirror } }: Definition): Promise<void> {
  if (!mirror) return;
  const [bucket, stem] = [await bucketFor(workspace.env), stemOf(mirror)];
  const indexPath = join(mirror.folder, INDEX_FILE);
  const objects = (await bucket.list(stem)).filter(({ name }) => ENDING.test(name));
  const index = existsSync(indexPath) ? readJson(indexPath, indexSchema) : {};
  const remote = new Map(objects.map((object) => [object.name, object]));
  const local = listFiles(mirror.folder)
    .map((name) => name.replace(/^labels\./, ""))
    .filter((name) => ENDING.test(name));
  assertNamedFile(mirror, [...remote.keys()]);
  prepareState(workspace);
  const save = () => writeAtomic(indexPath, JSON.stringify(index));
  save();

  for (const ending of new Set([...remote.keys(), ...local])) {
    const [path, address] = [join(mirror.folder, `labels.${ending}`), within(stem, ending)];
    const [known, object] = [index[ending], remote.get(ending)];
    const bytes = existsSync(path) ? readFileSync(path) : null;
    const isChangedThere = known?.version !== object?.version;
    const fetched = object && (isChangedThere || !bytes) ? await bucket.get(address) : null;
    if (fetched && "missing" in fetched) throw new SetupError(`${urlOf(address)} ${fetched.missing}`);
    const hashThere = fetched ? sha256(fetched) : object && known?.hash;

    if (bytes && ![known?.hash, hashThere].includes(sha256(bytes))) {
      const etag = hashThere === known?.hash ? await bucket.put(address, bytes, object?.etag ?? null) : null;
      if (etag === null)
        throw new SetupError(
          `${urlOf(address)} has changed since labels were added here, so neither was overwritten. Add what is new in ${shown(path)} to it, and delete that copy.`,
        );
      // The next listing has the new version, and the file is then fetched once more.
      index[ending] = { version: "", hash: sha256(bytes) };
    } else if (object && fetched) {
      writeAtomic(path, fetched);
      index[ending] = { version: object.version, hash: sha256(fetched) };
    } else if (!object) {
      rmSync(path, { force: true });
      delete index[ending];
    }
    save();
  }
}

/** Removes the copies that hold nothing which their bucket lacks. */
export function dropSentLabels(folder: string): void {
  const index = existsSync(join(folder, INDEX_FILE)) ? readJson(join(folder, INDEX_FILE), indexSchema) : {};
  for (const [ending, { hash }] of Object.entries(index)) {
    const path = join(folder, `labels.${ending}`);
    if (existsSync(path) && sha256(readFileSync(path)) === hash) rmSync(path);
  }
}

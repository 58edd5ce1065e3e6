import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { fileInput } from "../../pipeline/read/input.ts";
import { isFolder, listFiles, posix, shown } from "../files/files.ts";
import { makeRoom, markUsed } from "../workspace/cache-size.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { statePath } from "../workspace/workspace.ts";
import type { Address } from "./address.ts";
import { addressOf, isBucketUrl, prefixOf, resolvePlace, urlOf, within } from "./address.ts";
import type { StoredObject } from "./client.ts";
import { bucketFor, bytesOfObject, copyName, listDocuments } from "./objects.ts";

const OUTPUT = /^(?:records\.jsonl|schema\.json|quality\.json|tables\/.*\.csv|documents\/.*\.json)$/;

interface Found {
  file: string;
  /** Its path or its address, with forward slashes. */
  place: string;
  /** The name of the folder that it was found in. */
  origin: string;
  open(file: string): Input;
}

function inFolder(path: string): Found[] {
  if (!existsSync(path)) throw new SetupError(`${shown(path)}: there is no such file or folder. Check its path.`);
  const [folder, files] = isFolder(path) ? [path, listFiles(path)] : [dirname(path), [basename(path)]];
  return files.map((file) => ({
    file,
    place: posix(join(folder, file)),
    origin: basename(folder),
    open: (name) => fileInput(name, join(folder, file)),
  }));
}

/** An address is a prefix, or else one object. Copies are part of the cache, and give way when that is full. */
async function inBucket(workspace: Workspace, url: string): Promise<Found[]> {
  const found = (prefix: Address, objects: StoredObject[]) =>
    objects.map((object): Found => {
      const path = statePath(workspace, "cache", "objects", copyName(prefix, object));
      const bytes = () => {
        const stats = statSync(path, { throwIfNoEntry: false });
        if (stats) markUsed(path, stats);
        else makeRoom(workspace, object.size);
        return bytesOfObject(workspace, prefix, object, path);
      };
      const place = urlOf(within(prefix, object.name));
      return { file: object.name, place, origin: basename(urlOf(prefix)), open: (file) => ({ file, bytes }) };
    });
  const [address, prefix] = [addressOf(url), prefixOf(url)];
  const below = await listDocuments(workspace, prefix);
  if (below.length || address.key === prefix.key) return found(prefix, below);
  const cut = address.key.lastIndexOf("/") + 1;
  const exact = (await (await bucketFor(workspace.env)).list(address)).filter(({ name }) => !name);
  return found(
    { ...address, key: address.key.slice(0, cut) },
    exact.map((object) => ({ ...object, name: address.key.slice(cut) })),
  );
}

/**
 * The documents in these files, folders and buckets, named from the folder that was given. What an earlier run wrote to
 * `out` is no document.
 */
export async function findInputs(workspace: Workspace, given: readonly string[], out?: string): Promise<Input[]> {
  const places = [...new Set(given.map((place) => resolvePlace(place)))];
  const found = await mapToEnd(
    places,
    async (place) => (isBucketUrl(place) ? inBucket(workspace, place) : inFolder(place)),
    4,
  );
  const outFolder = out && (isBucketUrl(out) ? urlOf(prefixOf(out)) : `${posix(out)}/`);
  const isOutput = (place: string) =>
    outFolder && place.startsWith(outFolder) && OUTPUT.test(place.slice(outFolder.length));
  const distinct = [...groupBy(found.flat(), ({ place }) => place).values()].flatMap(([first]) =>
    first && !isOutput(first.place) ? first : [],
  );
  if (!distinct.length)
    throw new SetupError(`${places.map(shown).join(", ")}: there are no documents here. Hidden files are skipped.`);
  const byName = groupBy(distinct, ({ file }) => file);
  const inputs = distinct.map(({ file, origin, open }) =>
    open(((byName.get(file)?.length ?? 0) > 1 ? `${origin}/${file}` : file).normalize("NFC")),
  );
  const [clash] = [...groupBy(inputs, ({ file }) => file)].find(([, same]) => same.length > 1) ?? [];
  if (clash)
    throw new SetupError(
      `Two documents would both be called ${clash}. Give the folder that holds them both, or rename one.`,
    );
  return inputs;
}

import { existsSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { z } from "zod";
import type { Input, Loaded } from "../../pipeline/read/input.ts";
import { fileInput, loadIfThere } from "../../pipeline/read/input.ts";
import { prefixOf, within } from "../buckets/address.ts";
import type { StoredObject } from "../buckets/client.ts";
import { bucketFor, bytesOfObject, copyName, listDocuments } from "../buckets/objects.ts";
import { listFiles, writeAtomic } from "../files/files.ts";
import { readJson } from "../files/json-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { prepareState } from "../workspace/workspace.ts";
import type { Definition, Mirror } from "./definition.ts";

const LISTING_FILE = ".listing.json";

/** Each object, and the name that its copy has or would have. */
const listingSchema = z.array(z.object({ name: z.string(), size: z.number(), copy: z.string() }));

function listingOf({ folder }: Pick<Mirror, "folder">): z.infer<typeof listingSchema> {
  return existsSync(join(folder, LISTING_FILE)) ? readJson(join(folder, LISTING_FILE), listingSchema) : [];
}

const copyOf = ({ url, folder }: Mirror, object: StoredObject) => join(folder, copyName(prefixOf(url), object));

/** Where a dataset's documents are, as messages give it. */
export const documentsPlace = ({ mirrors }: Definition) => mirrors.documents?.url ?? "documents/";

/** The path of each document by its name. One in a bucket is there only once it has been fetched. */
export function documentFiles({
  folder,
  mirrors: { documents: mirror },
}: Pick<Definition, "folder" | "mirrors">): Map<string, string> {
  if (mirror) return new Map(listingOf(mirror).map(({ name, copy }) => [name, join(mirror.folder, copy)]));
  return new Map(listFiles(join(folder, "documents")).map((name) => [name, join(folder, "documents", name)]));
}

/** Takes the objects with these copies out of a mirror's listing, since a key may have a person's name in it. */
export function forgetObjects(folder: string, copies: readonly string[]): void {
  const listed = listingOf({ folder });
  const kept = listed.filter(({ copy }) => !copies.includes(copy));
  if (kept.length < listed.length) writeAtomic(join(folder, LISTING_FILE), JSON.stringify(kept));
}

/** Lists a dataset's bucket afresh, and drops the copies of what has changed or gone there. */
async function relist(workspace: Workspace, mirror: Mirror): Promise<StoredObject[]> {
  const objects = await listDocuments(workspace, prefixOf(mirror.url));
  prepareState(workspace);
  const listed = objects.map((one) => ({ name: one.name, size: one.size, copy: copyName(prefixOf(mirror.url), one) }));
  writeAtomic(join(mirror.folder, LISTING_FILE), JSON.stringify(listed));
  const current = new Set(objects.map((object) => copyOf(mirror, object)));
  for (const path of listFiles(mirror.folder).map((name) => join(mirror.folder, name)))
    if (!current.has(path)) rmSync(path, { force: true });
  return objects;
}

/** All the dataset's documents, labelled or not. One in a bucket is fetched when it is opened. */
export async function documentInputs(workspace: Workspace, definition: Definition): Promise<Input[]> {
  const mirror = definition.mirrors.documents;
  if (!mirror) return [...documentFiles(definition)].map(([name, path]) => fileInput(name.normalize("NFC"), path));
  return (await relist(workspace, mirror)).map((object) => {
    const path = copyOf(mirror, object);
    return {
      file: object.name.normalize("NFC"),
      path,
      bytes: () => bytesOfObject(workspace, prefixOf(mirror.url), object, path),
    };
  });
}

/** Puts a document under a name that is free. With a bucket it goes there, and never into git. */
export async function addDocument(
  workspace: Workspace,
  definition: Definition,
  name: string,
  bytes: Uint8Array,
): Promise<void> {
  const mirror = definition.mirrors.documents;
  if (!mirror) return writeAtomic(join(definition.folder, "documents", name), bytes, { durable: true });
  await (await bucketFor(workspace.env)).put(within(prefixOf(mirror.url), name), bytes, null);
}

/**
 * The name of a document in a dataset, where it is put if it is not there yet. An upload's name is the sender's to
 * choose, so only a tame end of it is kept, behind the content's hash.
 */
export async function placeDocument(
  workspace: Workspace,
  definition: Definition,
  subfolder: string,
  { sha256, file, bytes }: Loaded,
): Promise<string> {
  const mirror = definition.mirrors.documents;
  const inputs = await documentInputs(workspace, definition);
  const sizes = mirror && new Map(listingOf(mirror).map(({ name, size }) => [name.normalize("NFC"), size]));
  for (const input of inputs) {
    const size = sizes ? sizes.get(input.file) : statSync(input.path ?? "", { throwIfNoEntry: false })?.size;
    if (size === bytes.length && (await loadIfThere(input))?.sha256 === sha256) return input.file;
  }
  const tame = basename(file.replaceAll("\\", "/"))
    .replace(/[^\p{L}\p{N}._-]+/gu, "_")
    .slice(-50);
  const name = `${subfolder}/${sha256.slice(0, 12)}-${tame}`;
  await addDocument(workspace, definition, name, bytes);
  return name;
}

import { readFile } from "node:fs/promises";
import { DocumentError } from "../../pipeline/base/errors.ts";
import { sha256 } from "../../pipeline/base/hash.ts";
import type { Environment } from "../../pipeline/base/http.ts";
import { memoize } from "../../pipeline/base/memo.ts";
import { LIMITS } from "../../pipeline/read/bytes/limits.ts";
import { overSizeLimit } from "../../pipeline/read/input.ts";
import { isClutter, writeAtomic } from "../files/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { prepareState } from "../workspace/workspace.ts";
import type { Address } from "./address.ts";
import { urlOf, within } from "./address.ts";
import type { Bucket, StoredObject } from "./client.ts";
export const TRANSFERS_AT_ONCE = 16;

/** The client is large, and is loaded only for a workspace that names a bucket. */
export const bucketFor = memoize(
  async (env: Environment): Promise<Bucket> => (await import("./client.ts")).connectBucket(env),
);

/** The objects below a prefix that could be documents. As in a folder, hidden ones are passed over. */
export async function listDocuments({ env }: Workspace, prefix: Address): Promise<StoredObject[]> {
  const isHidden = (step: string) => isClutter(step) && !/^\.\.?$/.test(step);
  const objects = await (await bucketFor(env)).list(prefix);
  return objects
    .filter(({ name }) => name && !name.endsWith("/") && !name.split("/").some(isHidden))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A key can hold anything, so a copy is named by a hash. It keeps a plain extension, for pipelines that go by that. */
export function copyName(prefix: Address, { name, version }: Pick<StoredObject, "name" | "version">): string {
  return sha256(`${urlOf(within(prefix, name))}\n${version}`).slice(0, 32) + (/\.[a-z\d]{1,8}$/i.exec(name)?.[0] ?? "");
}

/** An object's bytes, from its copy at `path` if there is one. Otherwise they are downloaded, and kept there. */
export async function bytesOfObject(
  workspace: Workspace,
  prefix: Address,
  object: StoredObject,
  path: string,
): Promise<Uint8Array> {
  const { name, size } = object;
  if (size > LIMITS.bytes) throw overSizeLimit(name);
  const kept = await readFile(path).catch(() => null);
  if (kept) return kept;
  const address = within(prefix, name);
  const bytes = await (await bucketFor(workspace.env)).get(address);
  if ("missing" in bytes) throw new DocumentError(name, "missing", `${urlOf(address)} ${bytes.missing}`);
  prepareState(workspace);
  writeAtomic(path, bytes);
  return bytes;
}

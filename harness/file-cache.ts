import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Cache, CacheKey } from "../pipeline/cache.ts";
import { sha256 } from "../pipeline/hash.ts";
import { once } from "../pipeline/memo.ts";
import { listFiles, writeAtomic } from "./files.ts";
import { prepareState, statePath, type Workspace } from "./workspace/workspace.ts";

/** Pawl's version as far as results go. Installs from git share a version number, so the code itself is hashed. */
const codeHash = once(() => {
  const folder = fileURLToPath(new URL("../pipeline", import.meta.url));
  const files = listFiles(folder).filter((name) => !name.endsWith(".d.ts"));
  return sha256(files.map((name) => readFileSync(join(folder, name), "latin1")).join("")).slice(0, 8);
});

function folderOf(workspace: Workspace, document: string | null): string {
  return document
    ? statePath(workspace, "cache", document.slice(0, 2), document)
    : statePath(workspace, "cache", "shared");
}

/**
 * One file for each entry, in a folder for each document. With `fresh`, earlier answers are passed over and
 * replaced; only readings of documents, which cannot drift, are still used.
 */
export function fileCache(workspace: Workspace, { fresh = false } = {}): Cache {
  const written = new Set<string>();
  const prepare = once(() => prepareState(workspace));
  // A model's reply is keyed by the whole request, so it outlives an upgrade.
  const pathOf = ({ document, name }: CacheKey) =>
    join(folderOf(workspace, document), `${name}${name.startsWith("call-") ? "" : `-${codeHash()}`}.json`);
  return {
    get(key) {
      const path = pathOf(key);
      if (fresh && !key.name.startsWith("read-") && !written.has(path)) return undefined;
      // Asking first is several times cheaper than the error.
      if (!existsSync(path)) return undefined;
      try {
        return JSON.parse(readFileSync(path, "utf8"));
      } catch {
        return undefined;
      }
    },
    set(key, value) {
      prepare();
      writeAtomic(pathOf(key), JSON.stringify(value));
      if (fresh) written.add(pathOf(key));
    },
  };
}

export function withResultsInMemory(stored: Cache): Cache {
  const results = new Map<string, unknown>();
  const isResult = ({ name }: CacheKey) => name.startsWith("result-");
  return {
    get: (key) => (isResult(key) ? results.get(`${key.document} ${key.name}`) : stored.get(key)),
    set: (key, value) =>
      void (isResult(key) ? results.set(`${key.document} ${key.name}`, value) : stored.set(key, value)),
  };
}

/** Removes a document's entries, and all that were made from several documents, since any may quote it. */
export function eraseFromCache(workspace: Workspace, document: string): void {
  for (const owner of [document, null]) rmSync(folderOf(workspace, owner), { recursive: true, force: true });
}

import { readFileSync, rmSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Cache, CacheKey } from "../../pipeline/base/cache.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { sha256 } from "../../pipeline/base/hash.ts";
import { once } from "../../pipeline/base/memo.ts";
import { listFiles, writeAtomic } from "../files/files.ts";
import { packagedPath } from "../files/installation.ts";
import { makeRoom, markUsed } from "../workspace/cache-size.ts";
import { prepareState, statePath, type Workspace } from "../workspace/workspace.ts";

/** Pawl's version as far as results go. Installs from git share a version number, so the code itself is hashed. */
const codeHash = once(() => {
  const folder = fileURLToPath(new URL("../../pipeline", import.meta.url));
  const code = listFiles(folder).flatMap((name) => (name.endsWith(".d.ts") ? [] : join(folder, name)));
  // The layout engine falls back on the built-in prompt.
  const files = [...code, packagedPath("prompts", "default", "extract.yaml")];
  return sha256(files.map((path) => readFileSync(path, "latin1")).join("")).slice(0, 8);
});

/** Spread over 256 folders by the document's hash, which also starts the name of each of its files. */
const folderOf = (document: string | null) => document?.slice(0, 2) ?? "shared";

/**
 * One file for each entry. With `fresh`, earlier entries are passed over and
 * replaced; only readings of documents, which cannot drift, are still used.
 */
export function fileCache(workspace: Workspace, { fresh = false } = {}): Cache {
  const written = new Set<string>();
  const prepare = once(() => prepareState(workspace));
  // A model's reply is keyed by the whole request, so it outlives an upgrade.
  const fileOf = (name: string) => (name.startsWith("call-") ? `${name}.json` : `${name}-${codeHash()}.json`);
  const root = statePath(workspace, "cache");
  const pathOf = ({ document, name }: CacheKey) =>
    [root, folderOf(document), `${document ?? "all"}-${fileOf(name)}`].join(sep);
  return {
    get(key) {
      const path = pathOf(key);
      if (fresh && !key.name.startsWith("read-") && !written.has(path)) return undefined;
      // Asking first is several times cheaper than the error.
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) return undefined;
      markUsed(path, stats);
      try {
        return JSON.parse(readFileSync(path, "utf8"));
      } catch {
        return undefined;
      }
    },
    set(key, value) {
      prepare();
      const text = JSON.stringify(value);
      makeRoom(workspace, Buffer.byteLength(text));
      writeAtomic(pathOf(key), text);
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
  const [folder, shared] = [
    statePath(workspace, "cache", folderOf(document)),
    statePath(workspace, "cache", folderOf(null)),
  ];
  const own = listFiles(folder).filter((name) => name.startsWith(document));
  for (const path of [shared, ...own.map((name) => join(folder, name))]) rmSync(path, { recursive: true, force: true });
}

/** Removes those entries of other documents that have one of these names, as a reply has for each field that was asked for. */
export function eraseNamesFromCache(
  workspace: Workspace,
  documents: readonly string[],
  names: readonly string[],
): void {
  for (const [folderName, members] of groupBy(names.length ? documents : [], folderOf)) {
    const folder = statePath(workspace, "cache", folderName);
    const entries = listFiles(folder).filter(
      (name) => !name.includes("-read-") && members.some((one) => name.startsWith(one)),
    );
    for (const path of entries.map((name) => join(folder, name))) {
      const text = readFileSync(path, "utf8").replaceAll("\\", "");
      // A nested field's name is one step of a dotted key.
      const steps = text.replaceAll(".", '"');
      if (names.some((name) => steps.includes(`"${name.replaceAll(".", '"')}"`))) rmSync(path);
    }
  }
}

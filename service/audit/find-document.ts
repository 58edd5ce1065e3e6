import { statSync } from "node:fs";
import { resolve } from "node:path";
import { contentHash } from "../../harness/datasets/dataset.ts";
import { NotFoundError } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";

export interface StoredDocument {
  sha256: string;
  /** The one that was named, or else its latest. Null if it has none. */
  extraction: string | null;
}

/** By a record's id, by a content hash, by a beginning of either, or by the path of a copy of the file. */
export async function findDocument({ cwd }: Workspace, store: Store, name: string): Promise<StoredDocument> {
  const path = resolve(cwd, name);
  const hashOfFile = statSync(path, { throwIfNoEntry: false })?.isFile() ? contentHash(path) : null;
  const start = hashOfFile ?? name;
  const rows = /^[0-9a-f]{6,64}$/.test(start)
    ? await store
        .selectFrom("audit_log")
        .select(["sha256", "extraction"])
        .where((row) => row.or([row("sha256", "like", `${start}%`), row("extraction", "like", `${start}%`)]))
        .orderBy("id")
        .execute()
    : [];
  const hashes = new Set(rows.map(({ sha256 }) => sha256));
  const [sha256 = hashOfFile ?? (/^[0-9a-f]{64}$/.test(name) ? name : undefined)] = hashes;
  if (!sha256 || hashes.size > 1) {
    throw new NotFoundError(
      `${sha256 ? "Several documents match" : "No stored document matches"} "${name}". Give six or more characters of the "id" in records.jsonl or of the SHA-256, or the file's path.`,
    );
  }
  return { sha256, extraction: rows.findLast(({ extraction }) => extraction)?.extraction ?? null };
}

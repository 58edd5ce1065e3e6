import { DocumentError } from "../../pipeline/base/errors.ts";
import type { Input } from "../../pipeline/read/input.ts";
import type { Store } from "./store.ts";

/** The bytes are sent only if the store lacks them. A null `text` leaves any that it has. */
export async function saveDocument(
  store: Store,
  sha256: string,
  bytes: Uint8Array,
  text: string | null,
): Promise<void> {
  // PostgreSQL's text cannot hold a NUL.
  const plain = text?.replaceAll("\0", "") ?? null;
  const stored =
    plain === null
      ? store.selectFrom("documents").select("sha256").where("sha256", "=", sha256)
      : store.updateTable("documents").set({ text: plain }).where("sha256", "=", sha256).returning("sha256");
  if (await stored.executeTakeFirst()) return;
  await store
    .insertInto("documents")
    .values({ sha256, content: Buffer.from(bytes), text: plain, created_at: new Date().toISOString() })
    // Another process may have stored it meanwhile.
    .onConflict((conflict) =>
      plain === null ? conflict.doNothing() : conflict.column("sha256").doUpdateSet({ text: plain }),
    )
    .execute();
}

/** Null if it was erased, or never stored. */
export async function documentBytes(store: Store, sha256: string): Promise<Uint8Array | null> {
  return (
    (await store.selectFrom("documents").select("content").where("sha256", "=", sha256).executeTakeFirst())?.content ??
    null
  );
}

export async function documentText(store: Store, sha256: string): Promise<string | null> {
  return (
    (await store.selectFrom("documents").select("text").where("sha256", "=", sha256).executeTakeFirst())?.text ?? null
  );
}

export function storedInput(store: Store, { file, sha256 }: { file: string; sha256: string }): Input {
  return {
    file,
    bytes: async () =>
      (await documentBytes(store, sha256)) ?? Promise.reject(new DocumentError(file, "missing", "it has been erased.")),
  };
}

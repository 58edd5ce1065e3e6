import { DocumentError } from "../../pipeline/errors.ts";
import type { Input } from "../../pipeline/input.ts";
import type { Store } from "./storage.ts";

export async function saveDocument(
  store: Store,
  sha256: string,
  bytes: Uint8Array,
  text: string | null,
): Promise<void> {
  await store
    .insertInto("documents")
    // PostgreSQL's text cannot hold a NUL.
    .values({
      sha256,
      content: Buffer.from(bytes),
      text: text?.replaceAll("\0", "") ?? null,
      created_at: new Date().toISOString(),
    })
    .onConflict((conflict) =>
      text === null
        ? conflict.doNothing()
        : conflict.column("sha256").doUpdateSet((row) => ({ text: row.ref("excluded.text") })),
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

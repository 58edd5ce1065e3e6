import { z } from "zod";
import { type Schema, schemaSchema } from "../../pipeline/records/schema.ts";
import { type Extraction, parseExtractions } from "./extractions.ts";
import type { Store } from "./store.ts";

export interface Entry {
  /** The same content can come under several names. */
  file: string;
  extraction: Extraction;
}

export interface Batch {
  id: string;
  entries: Entry[];
  /** Null where the dataset was named. Otherwise the schema of the documents that fit no dataset. */
  inferred: Schema | null;
}

const ROWS_AT_ONCE = 200;

export async function saveBatch(store: Store, { id, entries, inferred }: Batch, folder: string | null): Promise<void> {
  await store
    .insertInto("batches")
    .values({
      id,
      folder,
      inferred: inferred && JSON.stringify(inferred),
      written: "[]",
      created_at: new Date().toISOString(),
    })
    .execute();
  const rows = entries.map(({ file, extraction }, position) => ({
    batch: id,
    position,
    file,
    extraction: extraction.id,
  }));
  while (rows.length) await store.insertInto("batch_entries").values(rows.splice(0, ROWS_AT_ONCE)).execute();
}

/** A batch with each document's result as it is now, after any review. */
export async function loadBatch(store: Store, id: string): Promise<Batch | null> {
  const batch = await store.selectFrom("batches").select("inferred").where("id", "=", id).executeTakeFirst();
  if (!batch) return null;
  const rows = await store
    .selectFrom("batch_entries")
    .innerJoin("extractions", "extractions.id", "batch_entries.extraction")
    .selectAll("extractions")
    .select("batch_entries.file as name")
    .where("batch", "=", id)
    .orderBy("position")
    .execute();
  const extractions = await parseExtractions(store, rows);
  return {
    id,
    entries: extractions.map((extraction, index) => ({ file: rows[index]?.name ?? extraction.file, extraction })),
    inferred: batch.inferred === null ? null : schemaSchema.parse(JSON.parse(batch.inferred)),
  };
}

/** Hands a folder from the batch that last wrote to it on to the next, and gives the files that it wrote there. */
export async function releaseFolder(store: Store, isFolder: (stored: string) => boolean): Promise<string[]> {
  const known = await store.selectFrom("batches").select("folder").distinct().execute();
  const names = known.flatMap(({ folder }) => (folder && isFolder(folder) ? folder : []));
  if (!names.length) return [];
  const earlier = await store
    .updateTable("batches")
    .set({ folder: null })
    .where("folder", "in", names)
    .returning("written")
    .execute();
  return earlier.flatMap(({ written }) => z.array(z.string()).parse(JSON.parse(written)));
}

/** The folders whose records and tables have an extraction in them. */
export function foldersWith(store: Store, extraction: string) {
  return store
    .selectFrom("batches")
    .innerJoin("batch_entries", "batch_entries.batch", "batches.id")
    .select(["batches.id", "batches.folder"])
    .distinct()
    .where("extraction", "=", extraction)
    .where("folder", "is not", null)
    .$narrowType<{ folder: string }>()
    .execute();
}

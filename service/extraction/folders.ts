import { existsSync, rmSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { DEFINITION_FILE } from "../../harness/datasets/definition.ts";
import { isFolder, jsonLines, jsonText, listFiles, shown, writeAtomic } from "../../harness/files/files.ts";
import { type Batch, foldersWith, loadBatch, releaseFolder, saveBatch } from "../../harness/store/batches.ts";
import { exclusively, type Store } from "../../harness/store/storage.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { fileInput, type Input } from "../../pipeline/read/input.ts";
import { documentOf, documentPath, recordOf, schemaOf, tablesOf } from "./render.ts";

const OUTPUT = /^(?:records\.jsonl|schema\.json|quality\.json|tables\/.*\.csv|documents\/.*\.json)$/;

/** The documents at these paths, named from the folder that was given. What an earlier run wrote to `out` is no document. */
export function findInputs(paths: readonly string[], out?: string): Input[] {
  const found = [...new Set(paths.map((path) => resolve(path)))].flatMap((path) => {
    if (!existsSync(path)) throw new SetupError(`${shown(path)}: there is no such file or folder. Check its path.`);
    const files = isFolder(path)
      ? listFiles(path).map((file) => ({ file, path: join(path, file) }))
      : [{ file: basename(path), path }];
    return files.map((one) => ({ ...one, origin: isFolder(path) ? path : resolve(path, "..") }));
  });
  const isOutput = (path: string) =>
    out !== undefined && path.startsWith(out + sep) && OUTPUT.test(path.slice(out.length + 1).replaceAll(sep, "/"));
  const distinct = [...groupBy(found, ({ path }) => path).values()].flatMap(([first]) =>
    first && !isOutput(first.path) ? first : [],
  );
  if (!distinct.length)
    throw new SetupError(
      `${paths.map((path) => shown(resolve(path))).join(", ")}: there are no documents here. Hidden files are skipped.`,
    );
  const byName = groupBy(distinct, ({ file }) => file);
  const inputs = distinct.map(({ file, path, origin }) =>
    fileInput(((byName.get(file)?.length ?? 0) > 1 ? `${basename(origin)}/${file}` : file).normalize("NFC"), path),
  );
  const [clash] = [...groupBy(inputs, ({ file }) => file)].find(([, same]) => same.length > 1) ?? [];
  if (clash)
    throw new SetupError(
      `Two documents would both be called ${clash}. Give the folder that holds them both, or rename one.`,
    );
  return inputs;
}

export function assertOutputFolder(out: string): void {
  if (existsSync(out) && !isFolder(out)) throw new SetupError(`${shown(out)} is a file. Give --out a folder.`);
  if (existsSync(join(out, DEFINITION_FILE)))
    throw new SetupError(
      `${shown(out)} is a dataset, whose own files would be overwritten. Give --out another folder.`,
    );
}

/** `records.jsonl` goes last, so that whoever watches for it finds the rest in place. */
function writeBatch(folder: string, batch: Batch, only?: string): string[] {
  const written: string[] = [];
  const write = (name: string, text: string) => {
    writeAtomic(join(folder, name), text);
    written.push(name);
  };
  for (const entry of batch.entries.filter(({ extraction }) => !only || extraction.id === only))
    write(documentPath(entry.file), jsonText(documentOf(entry)));
  for (const [name, text] of Object.entries(tablesOf(batch))) write(`tables/${name}`, text);
  write("schema.json", jsonText(schemaOf(batch)));
  write("records.jsonl", jsonLines(batch.entries.map(recordOf)));
  return written;
}

/** Writes a batch's files, and removes those that Pawl wrote there for an earlier one. The folder then follows reviews. */
export async function writeOutputFolder(store: Store, batch: Batch, folder: string): Promise<Batch> {
  return exclusively(store, "files", async (transaction) => {
    const stale = await releaseFolder(transaction, folder);
    await saveBatch(transaction, batch, folder);
    // Someone may have resolved one of its documents while the rest were still running.
    const current = (await loadBatch(transaction, batch.id)) ?? batch;
    const written = new Set(writeBatch(folder, current));
    await transaction
      .updateTable("batches")
      .set({ written: JSON.stringify([...written]) })
      .where("id", "=", batch.id)
      .execute();
    for (const name of stale.filter((one) => !written.has(one))) rmSync(join(folder, name), { force: true });
    return current;
  });
}

/** Brings up to date the folders that have an extraction in them. One that has been moved or deleted is left so. */
export async function refreshOutputFolders(transaction: Store, extraction: string): Promise<string[]> {
  const folders = (await foldersWith(transaction, extraction)).filter(({ folder }) =>
    existsSync(join(folder, "records.jsonl")),
  );
  for (const { id, folder } of folders) {
    const batch = await loadBatch(transaction, id);
    if (batch) writeBatch(folder, batch, extraction);
  }
  return folders.map(({ folder }) => folder);
}

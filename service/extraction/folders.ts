import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isClearedOutput, namesInOutput, placeOfOutput, sendOutput } from "../../harness/buckets/output.ts";
import { DEFINITION_FILE } from "../../harness/datasets/definition.ts";
import { isFolder, jsonLines, jsonText, readText, shown, writeAtomic } from "../../harness/files/files.ts";
import { type Batch, foldersWith, loadBatch, releaseFolder, saveBatch } from "../../harness/store/batches.ts";
import type { Store } from "../../harness/store/store.ts";
import { exclusively } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { ownPath } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { documentOf, documentPath, recordOf, schemaOf, tablesOf } from "./render.ts";

export const RECORDS_FILE = "records.jsonl";

export async function assertOutputFolder(workspace: Workspace, out: string): Promise<void> {
  if (existsSync(out) && !isFolder(out)) throw new SetupError(`${shown(out)} is a file. Give --out a folder.`);
  if (existsSync(join(out, DEFINITION_FILE)) || (await namesInOutput(workspace, out)).includes(DEFINITION_FILE))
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
  write(RECORDS_FILE, jsonLines(batch.entries.map(recordOf)));
  return written;
}

async function writeWholeBatch(transaction: Store, folder: string, batch: Batch): Promise<Set<string>> {
  const written = new Set(writeBatch(folder, batch));
  await transaction
    .updateTable("batches")
    .set({ written: JSON.stringify([...written]) })
    .where("id", "=", batch.id)
    .execute();
  return written;
}

/** Writes a batch's files, and removes those that Pawl wrote there for an earlier one. The folder then follows reviews. */
export async function writeOutputFolder(
  workspace: Workspace,
  store: Store,
  batch: Batch,
  folder: string,
): Promise<Batch> {
  return exclusively(store, "files", async (transaction) => {
    const stale = await releaseFolder(
      transaction,
      (stored) => ownPath(workspace, stored) === folder || stored === folder,
    );
    await saveBatch(transaction, batch, folder);
    // Someone may have resolved one of its documents while the rest were still running.
    const current = (await loadBatch(transaction, batch.id)) ?? batch;
    const written = await writeWholeBatch(transaction, folder, current);
    for (const name of stale.filter((one) => !written.has(one))) rmSync(join(folder, name), { force: true });
    return current;
  });
}

/** Brings up to date the folders that have an extraction in them. One that has been moved or deleted is left so. */
export async function refreshOutputFolders(
  workspace: Workspace,
  transaction: Store,
  extraction: string,
): Promise<string[]> {
  const hasIt = (folder: string) =>
    existsSync(join(folder, RECORDS_FILE))
      ? readText(join(folder, RECORDS_FILE)).includes(extraction)
      : isClearedOutput(folder);
  const folders = (await foldersWith(transaction, extraction)).flatMap(({ id, folder: stored }) => {
    const folder = [ownPath(workspace, stored), stored].find(hasIt);
    return folder ? { id, folder } : [];
  });
  for (const { id, folder } of folders) {
    const batch = await loadBatch(transaction, id);
    if (batch && isClearedOutput(folder)) await writeWholeBatch(transaction, folder, batch);
    else if (batch) writeBatch(folder, batch, extraction);
    await sendOutput(workspace, folder, RECORDS_FILE);
  }
  return folders.map(({ folder }) => placeOfOutput(folder));
}

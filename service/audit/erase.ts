import { existsSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { prefixOf, urlOf, within } from "../../harness/buckets/address.ts";
import { clearOutputs, placeOfOutput } from "../../harness/buckets/output.ts";
import { contentHash, datasetNames, findDataset } from "../../harness/datasets/dataset.ts";
import type { Definition } from "../../harness/datasets/definition.ts";
import { documentFiles, forgetObjects } from "../../harness/datasets/document-files.ts";
import { dropSentLabels } from "../../harness/datasets/label-mirror.ts";
import { listFiles, listFolders } from "../../harness/files/files.ts";
import { eraseFromCache, eraseNamesFromCache } from "../../harness/runner/file-cache.ts";
import { appendAudit } from "../../harness/store/audit.ts";
import type { Storage } from "../../harness/store/storage.ts";
import type { Store } from "../../harness/store/store.ts";
import { exclusively } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { ownPath, statePath } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import type { Outcome } from "../../pipeline/graph/result.ts";
import { RECORDS_FILE } from "../extraction/folders.ts";
import { eraseInferredFields } from "./erase-inferred.ts";
import { eraseFromRuns } from "./erase-runs.ts";

const ERASED_NAME = "(erased)";
const ERASED: Outcome = {
  status: "failed",
  answers: [],
  reading: null,
  failure: null,
  problems: [{ kind: "erased", message: "It has been erased." }],
};

/** Gives the output folders that have the document in them. They are the user's own, and are not touched. */
async function eraseRows(transaction: Store, sha256: string): Promise<string[]> {
  const ids = transaction.selectFrom("extractions").select("id").where("sha256", "=", sha256);
  const batchIds = transaction.selectFrom("batch_entries").select("batch").where("extraction", "in", ids);
  const batches = await transaction.selectFrom("batches").selectAll().where("id", "in", batchIds).execute();
  // The list of written files has the documents' names.
  await transaction.updateTable("batches").set({ written: "[]" }).where("id", "in", batchIds).execute();
  await transaction.updateTable("batch_entries").set({ file: ERASED_NAME }).where("extraction", "in", ids).execute();
  await transaction.updateTable("job_files").set({ file: ERASED_NAME }).where("sha256", "=", sha256).execute();
  await transaction
    .updateTable("extractions")
    .set({ file: ERASED_NAME, status: ERASED.status, outcome: JSON.stringify(ERASED) })
    .where("sha256", "=", sha256)
    .execute();
  for (const table of ["documents", "audit_content", "reviews", "thread_files"] as const)
    await transaction.deleteFrom(table).where("sha256", "=", sha256).execute();
  // A question's passages and a thread's facts name the documents that they came from.
  await transaction.deleteFrom("thread_facts").where("sources", "like", `%${sha256}%`).execute();
  await transaction
    .deleteFrom("reviews")
    .where("kind", "=", "question")
    .where("problems", "like", `%${sha256}%`)
    .execute();
  return batches.flatMap(({ folder }) => folder ?? []);
}

/** Removes one document's content from all that Pawl stores, and logs that it was erased. It is safe to run again. */
export async function eraseDocument(
  workspace: Workspace,
  storage: Storage,
  sha256: string,
  by: string,
): Promise<{ folders: string[]; copies: string[] }> {
  const store = await storage.store();
  const inferred = await exclusively(store, "extractions", (transaction) => eraseInferredFields(transaction, sha256));
  const checkpointer = await storage.checkpointer();
  const threads = new Set<string>();
  for await (const { config } of checkpointer.list({})) threads.add(String(config.configurable?.thread_id));
  // A search that was broken off knows documents by name, and starts again from the cache.
  const holdsIt = (thread: string) =>
    thread.startsWith(`${sha256}/`) || thread.startsWith("improve-") || inferred.threads.includes(thread);
  for (const thread of [...threads].filter(holdsIt)) await checkpointer.deleteThread(thread);
  eraseFromCache(workspace, sha256);
  for (const { documents, names } of [inferred, ...eraseFromRuns(workspace, sha256)])
    eraseNamesFromCache(workspace, documents, names);
  for (const name of listFiles(statePath(workspace, "settling")).filter((one) => basename(one).startsWith(sha256)))
    rmSync(statePath(workspace, "settling", name));
  const folders = await exclusively(store, "extractions", async (transaction) => {
    const found = await eraseRows(transaction, sha256);
    await appendAudit(transaction, { sha256, event: "erased", actor: by });
    return found.map((folder) => ownPath(workspace, folder));
  });
  const copies = copiesInDatasets(workspace, sha256);
  eraseBucketCopies(workspace, sha256, folders);
  await storage.scrub();
  return { folders: folders.map(placeOfOutput), copies };
}

/** By the places that a person knows them by. */
function copiesInDatasets(workspace: Workspace, sha256: string): string[] {
  return datasetNames(workspace).flatMap((name) => {
    const folder = join(workspace.root, "datasets", name);
    const mirrors = readableMirrors(workspace, name);
    const same = [...documentFiles({ folder, mirrors })].filter(([, path]) => contentHash(path) === sha256);
    return same.map(([file, path]) =>
      mirrors.documents ? urlOf(within(prefixOf(mirrors.documents.url), file)) : path,
    );
  });
}

/** A dataset that cannot be read must not hold up an erasure. */
function readableMirrors(workspace: Workspace, name: string): Definition["mirrors"] {
  try {
    return findDataset(workspace, name).mirrors;
  } catch (error) {
    if (error instanceof SetupError) return {};
    throw error;
  }
}

/** All that `.pawl/` has of a bucket can be fetched or written again, but for labels that have not been sent. */
function eraseBucketCopies(workspace: Workspace, sha256: string, outputs: readonly string[]): void {
  const mirrors = listFolders(statePath(workspace, "buckets")).map((name) => statePath(workspace, "buckets", name));
  const objects = statePath(workspace, "cache", "objects");
  for (const folder of [objects, ...mirrors.filter((one) => basename(one).startsWith("documents-"))]) {
    const same = listFiles(folder).filter((name) => contentHash(join(folder, name)) === sha256);
    for (const name of same) rmSync(join(folder, name));
    forgetObjects(folder, same);
  }
  for (const folder of mirrors.filter((one) => basename(one).startsWith("labels-"))) dropSentLabels(folder);
  // A report may have its values too.
  clearOutputs(workspace, (folder) => outputs.includes(folder) || !existsSync(join(folder, RECORDS_FILE)));
}

import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { jsonLines, jsonText, listFiles, readText, writeAtomic } from "../../harness/files/files.ts";
import { eraseFromCache } from "../../harness/runner/file-cache.ts";
import { listRuns, readDetails, readOutputs } from "../../harness/runs/run-files.ts";
import { appendAudit } from "../../harness/store/audit.ts";
import type { Storage } from "../../harness/store/storage.ts";
import type { Store } from "../../harness/store/store.ts";
import { exclusively } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { statePath } from "../../harness/workspace/workspace.ts";
import type { Outcome } from "../../pipeline/graph/result.ts";
import { withoutExamples } from "../../pipeline/records/fields.ts";
import { schemaSchema } from "../../pipeline/records/schema.ts";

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
  for (const { id, inferred } of batches) {
    // An inferred schema quotes its documents in its examples, and the list of written files has their names.
    const schema = inferred === null ? null : schemaSchema.parse(JSON.parse(inferred));
    const kept = schema && JSON.stringify({ ...schema, fields: withoutExamples(schema.fields) });
    await transaction.updateTable("batches").set({ inferred: kept, written: "[]" }).where("id", "=", id).execute();
  }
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

function eraseFromRuns(workspace: Workspace, sha256: string): void {
  for (const stored of listRuns(workspace)) {
    const details = readDetails(stored);
    if (!details) continue;
    // Any train document may have given a run's inferred schema its examples.
    const { assessment } = details;
    const schema = assessment && { ...assessment.schema, fields: withoutExamples(assessment.schema.fields) };
    if (assessment && schema)
      writeAtomic(join(stored.folder, "details.json"), jsonText({ ...details, assessment: { ...assessment, schema } }));
    const path = join(stored.folder, "outputs.jsonl");
    if (readText(path).includes(sha256))
      writeAtomic(
        path,
        jsonLines(
          readOutputs(stored).filter((output) => output.sha256 !== sha256 && !output.sources?.includes(sha256)),
        ),
      );
  }
}

/** Removes one document's content from all that Pawl stores, and logs that it was erased. It is safe to run again. */
export async function eraseDocument(
  workspace: Workspace,
  storage: Storage,
  sha256: string,
  by: string,
): Promise<{ folders: string[] }> {
  const checkpointer = await storage.checkpointer();
  const threads = new Set<string>();
  for await (const { config } of checkpointer.list({})) threads.add(String(config.configurable?.thread_id));
  for (const thread of [...threads].filter((name) => name.startsWith(`${sha256}/`)))
    await checkpointer.deleteThread(thread);
  eraseFromCache(workspace, sha256);
  eraseFromRuns(workspace, sha256);
  for (const name of listFiles(statePath(workspace, "settling")).filter((one) => basename(one).startsWith(sha256)))
    rmSync(statePath(workspace, "settling", name));
  const folders = await exclusively(await storage.store(), "extractions", async (transaction) => {
    const found = await eraseRows(transaction, sha256);
    await appendAudit(transaction, { sha256, event: "erased", actor: by });
    return found;
  });
  await storage.scrub();
  return { folders };
}

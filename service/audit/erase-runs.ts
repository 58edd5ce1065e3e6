import { rmSync } from "node:fs";
import { join } from "node:path";
import { contentHash } from "../../harness/datasets/dataset.ts";
import { jsonLines, jsonText, writeAtomic } from "../../harness/files/files.ts";
import type { DocumentOutput } from "../../harness/runs/document-output.ts";
import type { StoredRun } from "../../harness/runs/run-files.ts";
import { listRuns, pathOfDocument, readDetails, readOutputs } from "../../harness/runs/run-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
/** Names that may have come from an erased document, and the other documents that were asked for them. */
export interface Spread {
  names: string[];
  documents: string[];
}

function eraseFromRun(workspace: Workspace, stored: StoredRun, sha256: string): Spread[] {
  const details = readDetails(stored);
  if (!details) return [];
  const outputs = readOutputs(stored);
  // Earlier releases stored no hash in the runs of `pawl score`.
  const hashOfFile = (output: DocumentOutput) =>
    output.sha256 ?? contentHash(pathOfDocument(workspace, details, output.file) ?? null);
  const kept = outputs.filter((output) => hashOfFile(output) !== sha256 && !output.sources?.includes(sha256));
  const { assessment, declared } = details;
  const mayQuoteIt =
    assessment && (kept.length < outputs.length || (assessment.sources?.includes(sha256.slice(0, 12)) ?? true));
  const [detailsPath, outputsPath] = [join(stored.folder, "details.json"), join(stored.folder, "outputs.jsonl")];
  if (!mayQuoteIt) {
    if (kept.length < outputs.length) writeAtomic(outputsPath, jsonLines(kept));
    return [];
  }
  if (stored.run.schema === "inferred" && stored.run.kind !== "score") {
    // Every record and table has the inferred names. The run keeps its scores, as one from the history branch does.
    for (const path of [outputsPath, detailsPath]) rmSync(path, { force: true });
  } else {
    const rest = kept.map((output) => ({
      ...output,
      findings: output.findings.filter(({ evaluator }) => evaluator !== "schema"),
    }));
    writeAtomic(outputsPath, jsonLines(rest));
    writeAtomic(detailsPath, jsonText({ ...details, assessment: null }));
  }
  const ownKeys = new Set(leavesOf(declared).flatMap(({ keys }) => keys));
  const names = leavesOf(assessment.schema.fields).flatMap(({ keys }) => keys.filter((key) => !ownKeys.has(key)));
  const asked = kept.flatMap((output) => output.sha256 ?? []);
  return [{ names, documents: assessment.tried?.concat(asked) ?? asked }];
}

/** Takes a document out of the stored runs, and with it any inferred schema that it may have given a name or an example. */
export function eraseFromRuns(workspace: Workspace, sha256: string): Spread[] {
  return listRuns(workspace).flatMap((stored) => eraseFromRun(workspace, stored, sha256));
}

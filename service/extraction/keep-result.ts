import { appendAudit } from "../../harness/store/audit.ts";
import { saveDocument } from "../../harness/store/documents.ts";
import { type Extraction, findExtraction, type Setup, saveExtraction } from "../../harness/store/extractions.ts";
import { enqueue, hasReview } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import { exclusively } from "../../harness/store/store.ts";
import { outcomeSchema, type Result } from "../../pipeline/graph/result.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import { pagesText } from "../../pipeline/read/page/page-text.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { processingOf, storedSteps } from "./processing.ts";

export interface KeepOptions {
  /** Queue every record for review as a draft label, doubtful or not. */
  drafts?: boolean;
  /** Process documents again that were processed before, unless a person has been asked about them. */
  fresh?: boolean;
}

interface Processed {
  result: Result;
  setup: Setup;
  /** Null if the file could not be opened. */
  bytes: Uint8Array | null;
  /** Null if it was not read. */
  document: Document | null;
}

/** An earlier result is kept if a person has been asked about it. Otherwise it is unless it failed, or a fresh one is wanted. */
export async function keepsEarlierResult(store: Store, earlier: Extraction, { fresh }: KeepOptions): Promise<boolean> {
  return (!fresh && earlier.outcome.status !== "failed") || hasReview(store, earlier.id);
}

async function keepEarlier(
  transaction: Store,
  earlier: Extraction,
  { file, plan, target }: Result,
): Promise<Extraction> {
  const extraction = { ...earlier, setup: { ...earlier.setup, plan } };
  await saveExtraction(transaction, extraction);
  await appendAudit(transaction, {
    sha256: earlier.sha256,
    extraction: earlier.id,
    dataset: target?.dataset ?? null,
    event: "reused",
    content: { file },
  });
  return extraction;
}

async function keepNew(
  transaction: Store,
  { result, setup, bytes, document }: Processed,
  { drafts }: KeepOptions,
): Promise<Extraction> {
  const { id, file } = result;
  const sha256 = result.sha256 ?? "";
  const dataset = result.target?.dataset ?? null;
  const problems = result.problems.map((problem) =>
    result.failure ? { ...problem, message: maskText(problem.message) } : problem,
  );
  const outcome = { ...outcomeSchema.parse(result), problems };
  const extraction = { id, sha256, file, setup, outcome, createdAt: new Date().toISOString() };
  await saveExtraction(transaction, extraction);
  if (bytes) await saveDocument(transaction, sha256, bytes, document && pagesText(document.pages));
  await appendAudit(transaction, {
    sha256,
    extraction: id,
    dataset,
    event: "processed",
    facts: { ...processingOf(result, setup), draft: drafts },
    content: { file, steps: storedSteps(result.steps, dataset) },
  });
  return extraction;
}

/** Stores and audits one document's result, and queues it for a person if it needs one. */
export function keepResult(store: Store, processed: Processed, options: KeepOptions): Promise<Extraction> {
  const { result, setup } = processed;
  return exclusively(store, "extractions", async (transaction) => {
    // Another process may have got there first.
    const earlier = await findExtraction(transaction, result.id);
    const reused = earlier !== null && (result.cached || (await keepsEarlierResult(transaction, earlier, options)));
    const extraction = reused
      ? await keepEarlier(transaction, earlier, result)
      : await keepNew(transaction, processed, options);
    const { status, problems } = extraction.outcome;
    if (status === "review" || (options.drafts && status === "accepted")) {
      await enqueue(transaction, {
        id: extraction.id,
        sha256: extraction.sha256,
        file: result.file,
        dataset: result.target?.dataset ?? null,
        dataset_folder: setup.folder,
        kind: options.drafts ? "draft" : "extraction",
        thread: reused ? null : result.thread,
        problems,
      });
    }
    return extraction;
  });
}

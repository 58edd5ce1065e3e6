import { isDeepStrictEqual } from "node:util";
import { appendAudit } from "../../harness/store/audit.ts";
import { documentBytes } from "../../harness/store/documents.ts";
import {
  type Extraction,
  findExtraction,
  saveExtraction,
  valuesOfExtraction,
} from "../../harness/store/extractions.ts";
import { enqueue, findItem, itemsIn, type ReviewItem } from "../../harness/store/reviews.ts";
import type { Storage } from "../../harness/store/storage.ts";
import type { Store } from "../../harness/store/store.ts";
import { exclusively } from "../../harness/store/store.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { applyDecision } from "../../pipeline/graph/decision.ts";
import { type Decision, type Outcome, outcomeSchema, type Step } from "../../pipeline/graph/result.ts";
import type { Values } from "../../pipeline/records/record.ts";
import { refreshOutputFolders } from "../extraction/folders.ts";
import { addLabel } from "./add-label.ts";
import { applyAssignments, checkedCorrection } from "./corrections.ts";
import type { Labelling } from "./reviewable.ts";
import { findReviewable, labellingOf, shownValues } from "./reviewable.ts";

export interface Resolution {
  by: string;
  reject?: boolean;
  /** Top-level fields to replace. */
  values?: Values;
  /** As typed after `--set`. */
  assignments?: readonly string[];
  force?: boolean;
  /** In place of the one that is suggested. */
  group?: string;
}

export interface Resolved {
  item: ReviewItem;
  decision: Decision;
  /** The labels file that it joined, and the output folders that were brought up to date. */
  labels: string | null;
  folders: string[];
  warnings: string[];
}

export class AlreadyResolvedError extends SetupError {}

/** An escalated question has no record to approve. It takes an answer, or is rejected. */
function answerTo({ by, values = {}, assignments = [] }: Resolution): Decision {
  const { answer } = applyAssignments({ answer: { type: "text" } }, values, assignments);
  if (typeof answer !== "string" || !answer.trim())
    throw new SetupError('This item is a question. Answer it with --set answer="...", or use --reject.');
  return { action: "correct", by, values: { answer: answer.trim() } };
}

function decisionFor(
  item: ReviewItem,
  extraction: Extraction | null,
  labelling: Labelling | null,
  { by, reject, values = {}, assignments = [], force = false, group }: Resolution,
): Decision {
  if (!by.trim()) throw new SetupError("A decision needs the reviewer's name. Give it with --by.");
  const corrects = assignments.length > 0 || Object.keys(values).length > 0;
  if (reject && corrects) throw new SetupError("A rejected document keeps no values. Give either --set or --reject.");
  const target = extraction?.setup.target;
  if (!reject && !extraction) return answerTo({ by, values, assignments });
  if (reject || !extraction || !target) return { action: reject ? "reject" : "approve", by, values: {} };
  const before = shownValues(item, extraction, labelling);
  const after = corrects
    ? checkedCorrection(target, before, applyAssignments(target.fields, { ...before, ...values }, assignments), force)
    : before;
  return {
    action: isDeepStrictEqual(valuesOfExtraction(extraction), after) ? "approve" : "correct",
    by,
    values: after,
    group: group?.trim() || (labelling?.group ?? undefined),
  };
}

/** Records a person's decision, if nobody else's came first, and then carries it out. */
export async function resolveReview(
  workspace: Workspace,
  storage: Storage,
  id: string,
  resolution: Resolution,
): Promise<Resolved> {
  const store = await storage.store();
  const item = await findReviewable(store, id);
  const lost = ({ decision }: ReviewItem) =>
    new AlreadyResolvedError(
      `${item.id} was already resolved by ${decision?.by} (${decision?.action}), so this decision was not recorded.`,
    );
  if (item.state !== "waiting") throw lost(item);
  const labelling = resolution.reject ? null : await labellingOf(workspace, store, item);
  const decision = decisionFor(item, await findExtraction(store, item.id), labelling, resolution);
  await store.transaction().execute(async (transaction) => {
    // An accepted record has not been queued yet.
    await enqueue(transaction, item);
    const won = await transaction
      .updateTable("reviews")
      .set({ state: "decided", decision: JSON.stringify(decision) })
      .where("id", "=", item.id)
      .where("state", "=", "waiting")
      .returning("id")
      .execute();
    if (!won.length) throw lost(await findItem(transaction, item.id));
    const { sha256, dataset } = item;
    await appendAudit(transaction, {
      sha256,
      dataset,
      extraction: item.id,
      event: "decided",
      actor: decision.by,
      facts: { action: decision.action },
      content: item.kind === "question" ? null : { values: decision.values },
    });
  });
  return carryOut(workspace, storage, item, decision);
}

/** Finishes what a process that died after a decision had left undone, and tries again the labels that failed. */
export async function finishDecided(
  workspace: Workspace,
  storage: Storage,
  warn: (message: string) => void,
): Promise<void> {
  const store = await storage.store();
  for (const item of await itemsIn(store, "unjoined")) {
    const { warnings } = await exclusively(store, "files", (transaction) => joinDataset(workspace, transaction, item));
    for (const warning of warnings) warn(`${item.id}: ${warning}`);
  }
  for (const item of await itemsIn(store, "decided")) {
    if (item.decision) await carryOut(workspace, storage, item, item.decision);
  }
}

/** A folder or a bucket that cannot be written must not hold up the decision, which is safe in the store. */
function warningFor(error: unknown, what: string): string {
  if (!(error instanceof SetupError)) throw error;
  return `The decision is stored, but ${what}: ${messageOf(error)}`;
}

async function joinDataset(
  workspace: Workspace,
  transaction: Store,
  item: ReviewItem,
): Promise<Pick<Resolved, "labels" | "warnings">> {
  const setState = (state: ReviewItem["state"]) =>
    transaction.updateTable("reviews").set({ state }).where("id", "=", item.id).execute();
  const bytes = await documentBytes(transaction, item.sha256);
  try {
    const { labels = null, warning } =
      item.decision && bytes ? await addLabel(workspace, item, bytes, item.decision) : {};
    await setState("resolved");
    return { labels, warnings: warning ? [warning] : [] };
  } catch (error) {
    const warning = warningFor(error, 'it has not joined its dataset, which "pawl review list" tries again');
    await setState("unjoined");
    return { labels: null, warnings: [warning] };
  }
}

/** Resumes the document's graph at its interrupt. A draft that passed validation never stopped at one. */
async function outcomeAfter(
  storage: Storage,
  { thread }: ReviewItem,
  { outcome, setup }: Extraction,
  decision: Decision,
): Promise<{ outcome: Outcome; steps: Step[] }> {
  const { resumeReview } = await import("../../pipeline/graph/run-graph.ts");
  const resumed =
    thread && setup.plan ? await resumeReview(await storage.checkpointer(), thread, decision, setup.plan) : null;
  if (resumed) return { outcome: outcomeSchema.parse(resumed.state), steps: resumed.steps };
  return {
    outcome: setup.target ? { ...outcome, ...applyDecision(setup.target, outcome.answers, decision) } : outcome,
    steps: [],
  };
}

/** Every part of this can be done again without harm. */
async function carryOut(
  workspace: Workspace,
  storage: Storage,
  item: ReviewItem,
  decision: Decision,
): Promise<Resolved> {
  const store = await storage.store();
  const extraction = await findExtraction(store, item.id);
  const after = extraction && (await outcomeAfter(storage, item, extraction, decision));
  const resolved: Resolved = { item, decision, labels: null, folders: [], warnings: [] };
  await exclusively(store, "files", async (transaction) => {
    const claimed = await transaction
      .updateTable("reviews")
      .set({ state: "resolved" })
      .where("id", "=", item.id)
      .where("state", "=", "decided")
      .returning("id")
      .execute();
    if (!claimed.length || !extraction || !after) return;
    await saveExtraction(transaction, { ...extraction, outcome: after.outcome });
    const { sha256, dataset } = item;
    await appendAudit(transaction, {
      sha256,
      dataset,
      extraction: item.id,
      event: "resumed",
      facts: { status: after.outcome.status },
      content: { steps: after.steps },
    });
    if (decision.action !== "reject" && (item.kind === "draft" || workspace.settings.review.addLabels))
      Object.assign(resolved, await joinDataset(workspace, transaction, { ...item, decision }));
    try {
      resolved.folders = await refreshOutputFolders(workspace, transaction, item.id);
    } catch (error) {
      resolved.warnings.push(warningFor(error, "its output folder is not up to date"));
    }
  });
  if (item.thread) await (await storage.checkpointer()).deleteThread(item.thread);
  return resolved;
}

import { shown } from "../../../harness/files/files.ts";
import { findExtraction } from "../../../harness/store/extractions.ts";
import { itemsIn, summaryOf } from "../../../harness/store/reviews.ts";
import { type Storage, withStorage } from "../../../harness/store/storage.ts";
import { literal } from "../../../harness/text/blocks.ts";
import { someOf } from "../../../harness/text/figures.ts";
import { openWorkspace, type Workspace } from "../../../harness/workspace/workspace.ts";
import { pathText } from "../../../pipeline/records/record.ts";
import { finishDecided, resolveReview } from "../../../service/review/resolve.ts";
import { findReviewable, labellingOf, shownValues } from "../../../service/review/reviewable.ts";
import type { JsonFlag } from "../options.ts";
import { print, printJson, say, show, warn } from "../terminal.ts";

function withQueue(use: (storage: Storage, workspace: Workspace) => Promise<void>): Promise<void> {
  const workspace = openWorkspace(process.cwd());
  return withStorage(workspace, async (storage) => {
    await finishDecided(workspace, storage, warn);
    await use(storage, workspace);
  });
}

export const list = (flags: JsonFlag) =>
  withQueue(async (storage) => {
    const items = (await itemsIn(await storage.store(), "waiting")).map(summaryOf);
    const rows = items.map(({ id, kind, file, dataset, problems }) => [
      id,
      literal(dataset ?? "-"),
      literal(file),
      problems.length ? someOf(problems, 2) : `a ${kind} label`,
    ]);
    if (flags.json) items.forEach(printJson);
    else if (items.length) print([{ header: ["id", "dataset", "file", "problems"], rows, left: 4 }]);
    else say("Nothing waits for review.");
  });

export const showItem = (id: string, flags: JsonFlag) =>
  withQueue(async (storage, workspace) => {
    const store = await storage.store();
    const item = await findReviewable(store, id);
    const extraction = await findExtraction(store, item.id);
    const labelling = item.decision ? null : await labellingOf(workspace, store, item);
    const labelled = (item.kind === "draft" && labelling?.labelled?.label.values) || {};
    const doubted = new Set(item.problems.flatMap(({ fields = [] }) => fields));
    const rows = (extraction?.outcome.answers ?? [])
      .filter(({ path }) => !Object.hasOwn(labelled, path[0] ?? ""))
      .map(({ path, normalized_value, value, confidence, source }) => [
        doubted.has(pathText(path)) ? "!" : "",
        literal(pathText(path)),
        literal(String(normalized_value ?? value ?? "")),
        value === null ? "" : confidence.toFixed(2),
        String(source?.page ?? ""),
      ]);
    const state = item.decision
      ? `resolved by ${item.decision.by} (${item.decision.action})`
      : item.problems.length || item.kind !== "extraction"
        ? "waiting"
        : "accepted";
    show(
      flags.json,
      {
        ...summaryOf(item),
        resolved: Boolean(item.decision),
        values: extraction && shownValues(item, extraction, labelling),
      },
      [
        { heading: [literal(item.file), ", ", literal(state)] },
        {
          list: [
            ...item.problems.map(({ message }) => literal(message)),
            ...(labelling?.group ? [["Group: ", literal(labelling.group)]] : []),
          ],
        },
        { header: ["", "field", "value", "confidence", "page"], rows, left: 3 },
      ],
    );
  });

export const resolve = (
  id: string,
  flags: JsonFlag & { by: string; set?: string[]; reject?: boolean; force?: boolean; group?: string },
) =>
  withQueue(async (storage, workspace) => {
    const { item, decision, labels, folders, warnings } = await resolveReview(workspace, storage, id, {
      ...flags,
      assignments: flags.set,
    });
    warnings.forEach(warn);
    const done = { approve: "Approved", correct: "Corrected", reject: "Rejected" }[decision.action];
    show(flags.json, { id: item.id, file: item.file, action: decision.action, labels, folders }, [
      { paragraph: [`${done} `, literal(item.file), "."] },
      {
        list: [
          ...(labels ? [["Added to ", literal(shown(labels))]] : []),
          ...folders.map((folder) => ["Brought up to date: ", literal(shown(folder))]),
        ],
      },
    ]);
  });

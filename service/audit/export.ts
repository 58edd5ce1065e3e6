import { z } from "zod";
import { type AuditEntry, auditOf } from "../../harness/store/audit.ts";
import { documentText } from "../../harness/store/documents.ts";
import { findExtraction } from "../../harness/store/extractions.ts";
import { NotFoundError } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import { stepSchema } from "../../pipeline/graph/result.ts";

export function stepsIn({ content }: AuditEntry) {
  return z.array(stepSchema).parse(content?.steps ?? []);
}

/** All that is known of one document, in the order in which it happened. */
export async function exportAudit(store: Store, sha256: string) {
  const entries = await auditOf(store, sha256);
  if (!entries.length)
    throw new NotFoundError(
      "That document has not been extracted here. Only `pawl extract` and the server keep an audit log.",
    );
  const states = new Map<string | null, Record<string, unknown>>();
  const events = entries.map((entry) => {
    const { at, event, extraction, dataset, actor, facts, content } = entry;
    if (event === "processed" || event === "replayed") states.set(`${event} ${extraction}`, { sha256 });
    const line = `${event === "replayed" ? event : "processed"} ${extraction}`;
    // Only outputs are stored. A node's input is the state that the nodes before it left.
    const steps = stepsIn(entry).map((step) => {
      const input = states.get(line) ?? {};
      states.set(line, { ...input, ...step.output });
      return { ...step, input };
    });
    return { at, event, id: extraction, dataset, by: actor, ...facts, ...content, ...(steps.length ? { steps } : {}) };
  });
  const ids = [...new Set(entries.flatMap(({ extraction }) => extraction ?? []))];
  const extractions = (await Promise.all(ids.map((id) => findExtraction(store, id)))).filter(
    (extraction) => extraction !== null,
  );
  const text = await documentText(store, sha256);
  return {
    format: 1,
    sha256,
    erased: entries.at(-1)?.event === "erased",
    text,
    events,
    setups: Object.fromEntries(extractions.map(({ id, setup }) => [id, setup])),
  };
}

import { randomBytes } from "node:crypto";
import { z } from "zod";
import type { Store } from "./store.ts";
import type { Tables } from "./tables.ts";

type Row = Tables["audit_log"];
type Json = Record<string, unknown>;

export interface AuditEntry extends Omit<Row, "facts"> {
  /** What happened, with nothing from the document. */
  facts: Json;
  /** Null once the document is erased. */
  content: Json | null;
}

const jsonSchema = z.record(z.string(), z.unknown());
let sequence = 0;

/** Sorts by time, then by order within a process, and is unique across machines. */
export function sortableId(): string {
  return `${new Date().toISOString().replace(/\D/g, "")}${String(sequence++ % 1e6).padStart(6, "0")}${randomBytes(4).toString("hex")}`;
}

export async function appendAudit(
  store: Store,
  entry: Pick<Row, "sha256" | "event"> & Partial<Omit<AuditEntry, "id" | "at">>,
): Promise<void> {
  const { facts = {}, content, extraction = null, dataset = null, actor = null, sha256, event } = entry;
  const at = new Date().toISOString();
  const id = sortableId();
  await store
    .insertInto("audit_log")
    .values({ id, at, sha256, extraction, dataset, event, actor, facts: JSON.stringify(facts) })
    .execute();
  if (content)
    await store
      .insertInto("audit_content")
      .values({ id, sha256, content: JSON.stringify(content) })
      .execute();
}

/** One document's entries, oldest first. */
export async function auditOf(store: Store, sha256: string): Promise<AuditEntry[]> {
  const rows = await store
    .selectFrom("audit_log")
    .leftJoin("audit_content", "audit_content.id", "audit_log.id")
    .selectAll("audit_log")
    .select("audit_content.content")
    .where("audit_log.sha256", "=", sha256)
    .orderBy("audit_log.id")
    .execute();
  return rows.map((row) => ({
    ...row,
    facts: jsonSchema.parse(JSON.parse(row.facts)),
    content: row.content === null ? null : jsonSchema.parse(JSON.parse(row.content)),
  }));
}

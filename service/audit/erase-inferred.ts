import { z } from "zod";
import { documentText } from "../../harness/store/documents.ts";
import type { Extraction, Setup } from "../../harness/store/extractions.ts";
import { parseExtractions, saveExtraction } from "../../harness/store/extractions.ts";
import type { Store } from "../../harness/store/store.ts";
import { memoize } from "../../pipeline/base/memo.ts";
import { outcomeSchema } from "../../pipeline/graph/result.ts";
import type { Field, Fields } from "../../pipeline/records/fields.ts";
import { leavesOf, nameKey } from "../../pipeline/records/fields.ts";
import type { Value } from "../../pipeline/records/record.ts";
import { isValues, leafName } from "../../pipeline/records/record.ts";
import { schemaSchema } from "../../pipeline/records/schema.ts";
import type { TablePlan } from "../../pipeline/tables/plan.ts";
import type { Spread } from "./erase-runs.ts";

/** What is left of inferred fields: those that a remaining document fills, without what they quote of the erased one. */
function keptFields(
  fields: Fields,
  isFilled: (name: string) => boolean,
  quotes: (text: string) => boolean,
  prefix = "",
): Fields {
  const keep = (field: Field, name: string): Field | null => {
    // Whoever wrote these had the erased document before them.
    const { examples: _examples, reason: _reason, description: _description, ...traits } = field;
    const rest = { ...traits, synonyms: field.synonyms?.filter((synonym) => !quotes(synonym)) };
    if (field.type === "list") {
      const item = keep(field.item, name);
      return item && { ...rest, type: "list", item };
    }
    if (field.type !== "object") return isFilled(name) ? { ...rest, type: field.type } : null;
    const inner = keptFields(field.fields, isFilled, quotes, `${name}.`);
    return Object.keys(inner).length ? { ...rest, type: "object", fields: inner } : null;
  };
  const entries = Object.entries(fields).map(([key, field]) => [key, keep(field, prefix + key)] as const);
  return Object.fromEntries(entries.flatMap(([key, field]) => (field ? [[key, field]] : [])));
}

function keptPlan({ tables }: TablePlan, fields: Fields): TablePlan {
  const names = new Set(leavesOf(fields).map(({ name }) => name));
  const narrowed = tables.map((table) => ({
    ...table,
    columns: table.columns.filter(({ field }) => names.has(field)),
  }));
  return { tables: narrowed.filter(({ list, columns }) => list === null || columns.length) };
}

/** Stored JSON without the extracted values, problems, tables and keys that belong to fields which are gone. */
function withoutFields(json: string, isGone: (name: string) => boolean): string {
  const about = z.object({
    path: z.array(z.union([z.string(), z.number()])).optional(),
    fields: z.array(z.string()).optional(),
  });
  const isAboutGone = (item: unknown) => {
    const { path, fields = [] } = about.safeParse(item).data ?? {};
    return [...(path ? [leafName(path)] : []), ...fields.map((name) => name.replace(/\[\d+\]/g, ""))].some(isGone);
  };
  const pruned = (value: Value, prefix: string): Value => {
    if (Array.isArray(value)) return value.map((row) => pruned(row, prefix));
    if (!isValues(value)) return value;
    const kept = Object.entries(value).filter(([key]) => !isGone(prefix + key));
    return Object.fromEntries(kept.map(([key, inner]) => [key, pruned(inner, `${prefix}${key}.`)]));
  };
  return JSON.stringify(JSON.parse(json), (key, value) => {
    if (Array.isArray(value))
      return ["answers", "problems", ""].includes(key) ? value.filter((item) => !isAboutGone(item)) : value;
    if (key === "tables") return {};
    return key === "values" && isValues(value) ? pruned(value, "") : value;
  });
}

/** The extractions that were read against a schema which this document helped to infer, its own among them. */
async function sharingSchemas(store: Store, sha256: string) {
  const own = store.selectFrom("extractions").where("sha256", "=", sha256).where("dataset", "is", null);
  const batchIds = store.selectFrom("batch_entries").select("batch").where("extraction", "in", own.select("id"));
  const members = store.selectFrom("batch_entries").select("extraction").where("batch", "in", batchIds);
  const setups = store
    .selectFrom("extractions")
    .select("setup")
    .where("dataset", "is", null)
    .where((row) => row.or([row("id", "in", members), row("sha256", "=", sha256)]));
  const rows = await store.selectFrom("extractions").selectAll().where("setup", "in", setups).execute();
  const ids = store.selectFrom("extractions").select("id").where("setup", "in", setups);
  const batches = await store
    .selectFrom("batches")
    .select(["id", "inferred"])
    .where("id", "in", store.selectFrom("batch_entries").select("batch").where("extraction", "in", ids))
    .execute();
  return {
    extractions: await parseExtractions(store, rows),
    snapshots: [...new Set(rows.map(({ setup }) => setup))],
    batches,
  };
}

/** Rewrites what the audit log and the queue hold of another document. Gives its checkpoint, which has the old fields. */
async function eraseFromHistory(
  store: Store,
  { id, sha256 }: Extraction,
  isGone: (name: string) => boolean,
): Promise<string[]> {
  const entries = store.selectFrom("audit_log").select("id").where("sha256", "=", sha256).where("dataset", "is", null);
  for (const row of await store.selectFrom("audit_content").selectAll().where("id", "in", entries).execute())
    await store
      .updateTable("audit_content")
      .set({ content: withoutFields(row.content, isGone) })
      .where("id", "=", row.id)
      .execute();
  const review = await store.selectFrom("reviews").selectAll().where("id", "=", id).executeTakeFirst();
  if (!review) return [];
  const { problems, decision, thread } = review;
  await store
    .updateTable("reviews")
    .set({
      thread: null,
      problems: withoutFields(problems, isGone),
      decision: decision && withoutFields(decision, isGone),
    })
    .where("id", "=", id)
    .execute();
  return thread ? [thread] : [];
}

/**
 * An inferred field is named after a label in some document, and that label may be a person's name. So each field and
 * each kind of document that only the erased one had goes too, wherever it stands.
 */
export async function eraseInferredFields(store: Store, sha256: string): Promise<Spread & { threads: string[] }> {
  const { extractions, snapshots, batches } = await sharingSchemas(store, sha256);
  const others = extractions.filter((one) => one.sha256 !== sha256);
  const filled = new Set(
    others.flatMap(({ outcome }) =>
      outcome.answers.flatMap(({ path, normalized_value }) => (normalized_value === null ? [] : leafName(path))),
    ),
  );
  const text = nameKey((await documentText(store, sha256)) ?? "");
  const keep = (fields: Fields) =>
    keptFields(
      fields,
      (name) => filled.has(name),
      (quoted) => text.includes(nameKey(quoted)),
    );
  const isGone = (name: string) => !filled.has(name) && ![...filled].some((one) => one.startsWith(`${name}.`));
  const kinds = new Set(others.flatMap(({ setup, outcome }) => (outcome.answers.length && setup.target?.kind) || []));

  const keptSetup = memoize((setup: Setup): Setup => {
    if (!setup.target) return setup;
    const { kind, fields: all } = setup.target;
    const isKindKept = !kind || kinds.has(kind);
    const fields = isKindKept ? keep(all) : {};
    return {
      ...setup,
      target: { ...setup.target, fields, kind: isKindKept ? kind : undefined },
      plan: setup.plan && keptPlan(setup.plan, fields),
    };
  });
  const threads: string[] = [];
  for (const extraction of extractions) {
    const outcome = outcomeSchema.parse(JSON.parse(withoutFields(JSON.stringify(extraction.outcome), isGone)));
    await saveExtraction(store, { ...extraction, outcome, setup: keptSetup(extraction.setup) });
    threads.push(...(await eraseFromHistory(store, extraction, isGone)));
  }
  for (const hash of snapshots)
    await store
      .deleteFrom("snapshots")
      .where("hash", "=", hash)
      .where("hash", "not in", store.selectFrom("extractions").select("setup"))
      .execute();
  for (const { id, inferred } of batches) {
    if (inferred === null) continue;
    const schema = schemaSchema.parse(JSON.parse(inferred));
    const fields = keep(schema.fields);
    const sections = schema.sections
      .filter(({ name }) => Object.values(fields).some(({ section }) => section === name))
      .map((section) => ({ ...section, description: "" }));
    await store
      .updateTable("batches")
      .set({ inferred: JSON.stringify({ fields, sections }) })
      .where("id", "=", id)
      .execute();
  }
  const gone = [...new Set(extractions.map(({ setup }) => setup))]
    .flatMap(({ target }) => leavesOf(target?.fields ?? {}))
    .filter(({ name }) => isGone(name));
  return {
    names: [...new Set(gone.flatMap(({ keys }) => keys.slice(-1)))],
    documents: others.map((one) => one.sha256),
    threads,
  };
}

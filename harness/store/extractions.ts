import { z } from "zod";
import { hashOf } from "../../pipeline/base/hash.ts";
import { memoize } from "../../pipeline/base/memo.ts";
import { type Outcome, outcomeSchema } from "../../pipeline/graph/result.ts";
import { type Values, valuesOf } from "../../pipeline/records/record.ts";
import { targetSchema } from "../../pipeline/rules/validate.ts";
import { tablePlanSchema } from "../../pipeline/tables/plan.ts";
import { promptVersionSchema } from "../prompts/prompt-files.ts";
import type { Store } from "./store.ts";
import type { Tables } from "./tables.ts";

/** All that an extraction was made with, kept so that it can be shown, updated and replayed long after. */
const setupSchema = z.object({
  pawl: z.string(),
  engine: z.string(),
  model: z.string().nullable(),
  target: targetSchema.nullable(),
  /** Where its dataset was. */
  folder: z.string().nullable(),
  plan: tablePlanSchema.nullable(),
  prompts: z.record(z.string(), promptVersionSchema.extend({ text: z.string(), isDefault: z.boolean().optional() })),
});
export type Setup = z.infer<typeof setupSchema>;

export interface Extraction {
  id: string;
  /** Empty if the file could not be opened. */
  sha256: string;
  file: string;
  outcome: Outcome;
  setup: Setup;
  createdAt: string;
}

const serialised = memoize((setup: Setup) => {
  const content = JSON.stringify(setup);
  return { hash: hashOf(content), content };
});

export function valuesOfExtraction({ setup, outcome }: Extraction): Values {
  return setup.target ? valuesOf(setup.target.fields, outcome.answers) : {};
}

export async function saveExtraction(
  store: Store,
  { id, sha256, file, outcome, setup, createdAt }: Extraction,
): Promise<void> {
  const snapshot = serialised(setup);
  await store
    .insertInto("snapshots")
    .values(snapshot)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const current = {
    file,
    status: outcome.status,
    outcome: JSON.stringify(outcome),
    setup: snapshot.hash,
    created_at: createdAt,
  };
  await store
    .insertInto("extractions")
    .values({ id, sha256, dataset: setup.target?.dataset ?? null, ...current })
    .onConflict((conflict) => conflict.column("id").doUpdateSet(current))
    .execute();
}

/** Extractions that share a setup get the same object. */
export async function parseExtractions(store: Store, rows: readonly Tables["extractions"][]): Promise<Extraction[]> {
  const setups = new Map<string, Setup>();
  for (const hash of new Set(rows.map(({ setup }) => setup))) {
    const { content } = await store
      .selectFrom("snapshots")
      .select("content")
      .where("hash", "=", hash)
      .executeTakeFirstOrThrow();
    setups.set(hash, setupSchema.parse(JSON.parse(content)));
  }
  return rows.map(({ id, sha256, file, outcome, setup, created_at }) => ({
    id,
    sha256,
    file,
    outcome: outcomeSchema.parse(JSON.parse(outcome)),
    setup: setups.get(setup) as Setup,
    createdAt: created_at,
  }));
}

export async function findExtraction(store: Store, id: string): Promise<Extraction | null> {
  const rows = await store.selectFrom("extractions").selectAll().where("id", "=", id).execute();
  return (await parseExtractions(store, rows))[0] ?? null;
}

import { z } from "zod";
import { SetupError } from "../../pipeline/base/errors.ts";
import { type Decision, decisionSchema } from "../../pipeline/graph/result.ts";
import { type Problem, problemSchema } from "../../pipeline/records/record.ts";
import type { Store } from "./store.ts";
import type { Tables } from "./tables.ts";

type Row = Tables["reviews"];

/** Something that waits for a person. For a document, its id is its extraction's. */
export interface ReviewItem extends Omit<Row, "problems" | "decision"> {
  problems: Problem[];
  decision: Decision | null;
}

export class NotFoundError extends SetupError {}

function parseItem(row: Row): ReviewItem {
  return {
    ...row,
    problems: z.array(problemSchema).parse(JSON.parse(row.problems)),
    decision: row.decision === null ? null : decisionSchema.parse(JSON.parse(row.decision)),
  };
}

/** Queues an item, unless it has been queued before. */
export async function enqueue(
  store: Store,
  item: Omit<ReviewItem, "state" | "decision" | "created_at">,
): Promise<void> {
  await store
    .insertInto("reviews")
    .values({
      ...item,
      problems: JSON.stringify(item.problems),
      state: "waiting",
      decision: null,
      created_at: new Date().toISOString(),
    })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

export async function hasReview(store: Store, id: string): Promise<boolean> {
  return Boolean(await store.selectFrom("reviews").select("id").where("id", "=", id).executeTakeFirst());
}

/** Oldest first. */
export async function itemsIn(store: Store, state: Row["state"]): Promise<ReviewItem[]> {
  return (
    await store
      .selectFrom("reviews")
      .selectAll()
      .where("state", "=", state)
      .orderBy("created_at")
      .orderBy("file")
      .execute()
  ).map(parseItem);
}

/** By its id, or by a beginning of it that no other has. */
export async function findItem(store: Store, id: string): Promise<ReviewItem> {
  const rows = /^[0-9a-f]{4,}$/.test(id)
    ? await store.selectFrom("reviews").selectAll().where("id", "like", `${id}%`).limit(2).execute()
    : [];
  const [row] = rows;
  if (!row || rows.length > 1)
    throw new NotFoundError(
      `${row ? "Several review items start with" : "There is no review item"} "${id}". See them with: pawl review list`,
    );
  return parseItem(row);
}

/** An item as the command line and the API list it. */
export function summaryOf({ id, kind, file, dataset, problems }: ReviewItem) {
  return { id, kind, file, dataset, problems: problems.map(({ message }) => message) };
}

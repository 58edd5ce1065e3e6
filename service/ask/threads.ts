import { secretsIn } from "../../harness/datasets/privacy.ts";
import { sortableId } from "../../harness/store/audit.ts";
import { saveDocument, storedInput } from "../../harness/store/documents.ts";
import { parseExtractions, valuesOfExtraction } from "../../harness/store/extractions.ts";
import { NotFoundError } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { sha256 } from "../../pipeline/base/hash.ts";
import type { Input } from "../../pipeline/read/input.ts";
import type { Fact } from "../../pipeline/retrieval/router.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import type { Upload } from "../jobs/jobs.ts";

const FACTS_RECALLED = 10;
const FACT_CHARACTERS = 300;

export function checkThreadName(name: string): string {
  if (!/^[\p{L}\p{N}][\p{L}\p{N} ._@:-]{0,99}$/u.test(name))
    throw new SetupError("A thread's name is up to 100 letters, digits, spaces and . _ @ : - signs. Choose another.");
  return name;
}

/** Masks account numbers, and whatever has been extracted from these documents into a sensitive field. */
export async function maskerFor(store: Store, sources: readonly string[]): Promise<(text: string) => string> {
  const rows = sources.length
    ? await store.selectFrom("extractions").selectAll().where("sha256", "in", sources).execute()
    : [];
  const secrets = (await parseExtractions(store, rows)).flatMap((one) =>
    secretsIn(one.setup.target?.fields ?? {}, valuesOfExtraction(one)),
  );
  return (text) => maskText(text, secrets);
}

export async function recallFacts(store: Store, thread: string): Promise<Fact[]> {
  const rows = await store
    .selectFrom("thread_facts")
    .select(["question", "answer"])
    .where("thread", "=", thread)
    .orderBy("id", "desc")
    .limit(FACTS_RECALLED)
    .execute();
  return rows.reverse();
}

/** Keeps the whole question and its answer, and neither the passages nor the quotes. */
export async function rememberFact(
  store: Store,
  thread: string,
  { question, answer }: Fact,
  sources: readonly string[],
): Promise<void> {
  const mask = await maskerFor(store, sources);
  const distilled = (text: string) => mask(text).replaceAll("\0", "").slice(0, FACT_CHARACTERS);
  const created_at = new Date().toISOString();
  await store
    .insertInto("thread_facts")
    .values({
      id: sortableId(),
      thread,
      question: distilled(question),
      answer: answer && distilled(answer),
      sources: sources.join(" "),
      created_at,
    })
    .execute();
}

/** Adds uploads to a thread, so that its later messages can ask about them. */
export async function attachFiles(store: Store, thread: string, uploads: readonly Upload[]): Promise<void> {
  await store.transaction().execute(async (transaction) => {
    for (const { name, bytes } of uploads) {
      const row = { thread, file: name, sha256: sha256(bytes), created_at: new Date().toISOString() };
      await saveDocument(transaction, row.sha256, bytes, null);
      await transaction
        .insertInto("thread_files")
        .values(row)
        .onConflict((conflict) => conflict.columns(["thread", "file"]).doUpdateSet(row))
        .execute();
    }
  });
}

export async function filesOfThread(store: Store, thread: string): Promise<Input[]> {
  const rows = await store
    .selectFrom("thread_files")
    .select(["file", "sha256"])
    .where("thread", "=", thread)
    .orderBy("file")
    .execute();
  return rows.map((row) => storedInput(store, row));
}

export async function listThreads(
  store: Store,
): Promise<{ thread: string; facts: number; files: number; updatedAt: string }[]> {
  const countIn = (table: "thread_facts" | "thread_files") =>
    store
      .selectFrom(table)
      .select((row) => ["thread", row.fn.countAll().as("count"), row.fn.max("created_at").as("latest")])
      .groupBy("thread")
      .execute();
  const [facts, files] = [await countIn("thread_facts"), await countIn("thread_files")];
  return [...new Set([...facts, ...files].map(({ thread }) => thread))].sort().map((thread) => {
    const [ownFacts, ownFiles] = [facts, files].map((rows) => rows.find((row) => row.thread === thread));
    return {
      thread,
      facts: Number(ownFacts?.count ?? 0),
      files: Number(ownFiles?.count ?? 0),
      updatedAt: [ownFacts?.latest ?? "", ownFiles?.latest ?? ""].sort()[1] ?? "",
    };
  });
}

/** Deletes its facts, and the files that nothing but this thread had. */
export async function deleteThread(store: Store, thread: string): Promise<string[]> {
  return store.transaction().execute(async (transaction) => {
    const facts = await transaction.deleteFrom("thread_facts").where("thread", "=", thread).returning("id").execute();
    const files = await transaction
      .deleteFrom("thread_files")
      .where("thread", "=", thread)
      .returning("sha256")
      .execute();
    if (!facts.length && !files.length)
      throw new NotFoundError(`There is no thread "${thread}". See them with: pawl thread list`);
    if (!files.length) return [];
    const usedIn = (table: "thread_files" | "job_files" | "extractions") =>
      transaction.selectFrom(table).select("sha256");
    const deleted = await transaction
      .deleteFrom("documents")
      .where(
        "sha256",
        "in",
        files.map((file) => file.sha256),
      )
      .where("sha256", "not in", usedIn("thread_files").union(usedIn("job_files")).union(usedIn("extractions")))
      .returning("sha256")
      .execute();
    return deleted.map((document) => document.sha256);
  });
}

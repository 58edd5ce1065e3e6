import { loadPrompts } from "../../harness/prompts/prompt-files.ts";
import { openCorpus } from "../../harness/questions/corpus.ts";
import { indexDocuments } from "../../harness/questions/index-documents.ts";
import type { Scope } from "../../harness/questions/scope.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { enqueue, findItem } from "../../harness/store/reviews.ts";
import type { Store } from "../../harness/store/store.ts";
import type { Answered } from "../../pipeline/ask/graph.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { type Call, type Usage, usageOf } from "../../pipeline/base/usage.ts";
import type { Citation } from "../../pipeline/retrieval/claims.ts";
import type { QuestionKind } from "../../pipeline/retrieval/router.ts";
import { ofKind } from "./of-kind.ts";
import { checkThreadName, maskerFor, recallFacts, rememberFact } from "./threads.ts";

export interface Reply {
  status: "answered" | "escalated";
  /** As it was understood, with what a follow-up left out put back. */
  question: string;
  kind: QuestionKind;
  answer: string | null;
  /** For an escalated question, the passages that were found. */
  citations: Citation[];
  /** Why it was escalated, and its item in the review queue. */
  reason: string | null;
  review: string | null;
  /** The person who answered it in review. */
  by: string | null;
  engine: string;
  usage: Usage;
}

export interface AskOptions {
  thread?: string;
  kind?: string;
  onProgress?(done: number, total: number): void;
}

/** Queues a question once. If a person has answered it from the same passages, that is its answer. */
async function escalate(store: Store, { question, hits, escalation }: Answered, dataset: string | null) {
  const mask = await maskerFor(
    store,
    hits.map(({ passage }) => passage.sha256),
  );
  const id = hashOf([question, hits.map(({ passage }) => [passage.sha256, passage.text])]);
  const passages = hits.map(({ passage: { file, page, text, sha256 } }) => ({
    kind: "passage",
    message: `${file}, page ${page}: ${text}`,
    fields: [sha256],
  }));
  const problems = [{ kind: "escalated", message: escalation ?? "" }, ...passages];
  await enqueue(store, {
    id,
    kind: "question",
    sha256: "",
    file: mask(question).replaceAll("\0", ""),
    dataset,
    dataset_folder: null,
    thread: null,
    problems,
  });
  const { decision } = await findItem(store, id);
  const answer = decision?.values.answer;
  return typeof answer === "string"
    ? { review: id, answer, by: decision?.by ?? null }
    : { review: id, answer: null, by: null };
}

export async function ask(
  runner: Runner,
  question: string,
  { inputs, dataset }: Scope,
  options: AskOptions = {},
): Promise<Reply> {
  if (!question.trim())
    throw new SetupError(
      'The question is empty. Give it in quotes, as in: pawl ask "What was the total?" --in reports',
    );
  const thread = options.thread === undefined ? null : checkThreadName(options.thread);
  const calls: Call[] = [];
  const onCall = (call: Call) => void calls.push(call);
  const indexed = await indexDocuments(runner, inputs, options.onProgress);
  const documents = options.kind ? await ofKind(runner, indexed, options.kind) : indexed;
  if (!documents.length)
    throw new SetupError(
      indexed.length
        ? `None of these documents is of the kind ${options.kind}. Leave out --kind to ask them all.`
        : "None of these documents can be read, so there is nothing to ask.",
    );
  const corpus = await openCorpus(
    runner,
    documents,
    dataset,
    loadPrompts(runner.workspace, dataset?.name ?? null).answer.prompt,
    onCall,
  );
  const answered = await corpus.ask(question.trim(), {
    facts: thread ? await recallFacts(await runner.storage.store(), thread) : [],
    onCall,
  });
  const { answer, review, by } = answered.escalation
    ? await escalate(await runner.storage.store(), answered, dataset?.name ?? null)
    : { answer: answered.answer, review: null, by: null };
  if (thread) {
    const sources = [...new Set(answered.hits.map(({ passage }) => passage.sha256))];
    await rememberFact(await runner.storage.store(), thread, { question: answered.question, answer }, sources);
  }
  const { question: understood, kind, citations, escalation: reason } = answered;
  return {
    status: answer === null ? "escalated" : "answered",
    question: understood,
    kind,
    answer,
    citations,
    reason,
    review,
    by,
    engine: runner.engine.name,
    usage: usageOf(calls),
  };
}

import { findInputs } from "../../harness/buckets/find-inputs.ts";
import { targetOf } from "../../harness/datasets/dataset.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import { promptsOf } from "../../harness/prompts/prompt-files.ts";
import type { Runner } from "../../harness/runner/runner.ts";
import { storedInput } from "../../harness/store/documents.ts";
import { BudgetError, DocumentError } from "../../pipeline/base/errors.ts";
import { hashFraction } from "../../pipeline/base/hash.ts";
import { createPipeline } from "../../pipeline/graph/pipeline.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import type { Input } from "../../pipeline/read/input.ts";
import { load, loadIfThere } from "../../pipeline/read/input.ts";
import { readAll } from "../../pipeline/read/sample.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { firstRepeatFor } from "../gate/gate.ts";
import { listImprovements } from "../gate/improvement.ts";
import { markOfContent, marksOfLabelled, marksOfText } from "./copies.ts";
import type { Progress } from "./progress.ts";
import { QUESTIONS_AT_ONCE } from "./progress.ts";
import { questionsAbout } from "./questions.ts";
import type { Drawn, Settlement } from "./settlement.ts";
import { copyOf, latestAnswers, listDrawn, listSettlements, saveDrawn } from "./settlement.ts";
/** Prompts that agree on this many documents in a row differ too rarely to matter, or to be worth the calls. */
export const MOST_ALIKE = 300;

/** Why no more was drawn, though there are fewer questions than were wanted. */
export type DrawEnd = "documents" | "alike" | { limit: string };

async function poolOf({ workspace, storage }: Runner, { sources, dataset, seed }: Settlement): Promise<Input[]> {
  const store = await storage.store();
  const stored = () =>
    store
      .selectFrom("extractions")
      .innerJoin("documents", "documents.sha256", "extractions.sha256")
      .where("dataset", "=", dataset);
  const inputs = sources.length
    ? (await findInputs(workspace, sources)).map((input) => ({ input, name: input.file }))
    : (await stored().select(["extractions.sha256", "file"]).distinct().execute()).map((row) => ({
        input: storedInput(store, row),
        name: row.sha256,
      }));
  const ranked = inputs.map(({ input, name }) => ({ input, rank: hashFraction(`${seed} ${name}`) }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ input }) => input);
}

/** The documents that an earlier setup drew come first, so that their answers count again. Copies stand in for those that have gone. */
async function withEarlierFirst(
  { workspace }: Runner,
  settlement: Settlement,
  earlier: readonly Drawn[],
  pool: readonly Input[],
) {
  const byName = new Map(pool.map((input) => [input.file, input]));
  const first: Input[] = [];
  for (const one of new Map(earlier.map((one) => [one.sha256, one])).values()) {
    const [original, copy] = [byName.get(one.file), copyOf(workspace, settlement, one)];
    const isThere = original && (await loadIfThere(original))?.sha256 === one.sha256;
    // A copy's path has no ending, which a user's command may need.
    first.push(isThere ? original : { ...copy, path: null });
  }
  return [...new Set([...first, ...pool])];
}

/** What counts for nothing: all that had or has a label, and all that another candidate's answers rest on. */
async function usedMarks(
  { workspace, read }: Runner,
  dataset: Dataset,
  settlement: Settlement,
  earlier: readonly Drawn[],
): Promise<Set<string>> {
  const others = listSettlements(workspace, dataset.name).filter(({ id }) => id !== settlement.id);
  const settledEarlier = others.flatMap((other) => {
    const [drawn, answers] = [listDrawn(workspace, other), latestAnswers(workspace, other)];
    // With those on which both agreed, or what is left would not be like the whole.
    return drawn.slice(0, drawn.findLastIndex(({ questions }) => questions.some(({ id }) => answers.has(id))) + 1);
  });
  const seen = listImprovements(workspace).flatMap((one) => (one.dataset === dataset.name && one.offer?.seen) || []);
  // These had no label when the candidate was made and they were first drawn.
  const own = new Set(earlier.flatMap(({ marks }) => marks));
  const labelled = [...seen, ...(await marksOfLabelled(dataset, read))].filter((mark) => !own.has(mark));
  return new Set([...labelled, ...settledEarlier.flatMap(({ marks }) => marks)]);
}

/** Runs both prompts on further documents, a few at a time, until there are enough open questions. */
export async function draw(
  runner: Runner,
  dataset: Dataset,
  baseline: PromptFiles,
  { settlement, drawn, answers, questions }: Progress,
  atOnce: number,
): Promise<DrawEnd | null> {
  const { workspace, engine, health } = runner;
  const { fields } = dataset;
  const done = new Set(drawn.map(({ sha256 }) => sha256));
  const earlier = listDrawn(workspace, settlement).filter(({ sha256 }) => !done.has(sha256));
  const used = await usedMarks(runner, dataset, settlement, earlier);
  for (const mark of drawn.flatMap(({ marks }) => marks)) used.add(mark);
  const prompts = promptsOf(baseline, engine);
  const setup = {
    ...runner.setupFor([dataset]),
    route: targetOf(dataset),
    repeat: firstRepeatFor(engine, settlement.id),
    onCall: () => {},
  };
  const pipelineFor = (extract: Prompt) => createPipeline({ ...setup, promptsFor: () => ({ ...prompts, extract }) });
  const [current, proposed] = [pipelineFor(prompts.extract), pipelineFor(settlement.candidate)];
  if (drawn.length) health.trust();

  /** Null for a document that counts for nothing. */
  const compare = async (input: Input) => {
    const loaded = await load(input);
    if (used.has(markOfContent(loaded.sha256))) return null;
    const same = { ...input, bytes: async () => loaded.bytes };
    const marks = [markOfContent(loaded.sha256), ...(await readAll([same], runner.read)).flatMap(marksOfText)];
    if (marks.some((mark) => used.has(mark))) return null;
    const before = await current.process(same);
    health.note(before);
    return { loaded, before, after: before.failure ? before : await proposed.process(same), marks };
  };

  const pool = await withEarlierFirst(runner, settlement, earlier, await poolOf(runner, settlement));
  let position = (drawn.at(-1)?.position ?? 0) + 1;
  let open = questions.length;
  let alike = drawn.length - 1 - drawn.findLastIndex((one) => one.questions.length || one.failed);
  while (open < QUESTIONS_AT_ONCE) {
    if (alike >= MOST_ALIKE) return "alike";
    if (!pool.length) {
      health.assertWorks();
      return "documents";
    }
    const outcomes = await Promise.allSettled(pool.splice(0, Math.min(atOnce, QUESTIONS_AT_ONCE - open)).map(compare));
    for (const outcome of outcomes) {
      if (outcome.status === "rejected") {
        if (outcome.reason instanceof BudgetError) return { limit: outcome.reason.message };
        if (!(outcome.reason instanceof DocumentError)) throw outcome.reason;
        runner.warn(outcome.reason.message);
        continue;
      }
      if (!outcome.value || outcome.value.marks.some((mark) => used.has(mark))) continue;
      const { loaded, before, after, marks } = outcome.value;
      const { file, sha256, bytes } = loaded;
      const failed = Boolean(after.failure);
      if (failed) runner.warn(`${file}: ${maskText(after.problems[0]?.message ?? "it failed.")}`);
      // An outage is no gain, and a document that cannot be read today may come up again.
      if (before.failure) continue;
      const asked = failed ? [] : questionsAbout(fields, before, after, settlement.salt + sha256);
      const one = { position: position++, file, sha256, marks, setup: settlement.setup, questions: asked, failed };
      saveDrawn(workspace, settlement, one, bytes);
      for (const mark of marks) used.add(mark);
      open += asked.filter(({ id }) => !answers.has(id)).length;
      alike = asked.length || failed ? 0 : alike + 1;
    }
  }
  return null;
}

import type { Finding } from "../../evaluators/base/score.ts";
import type { Counts } from "../../evaluators/extraction/extraction.ts";
import { isRightAnswer } from "../../evaluators/questions/answers.ts";
import type { Answered } from "../../pipeline/ask/graph.ts";
import { mapToEnd } from "../../pipeline/base/concurrency.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { memoize } from "../../pipeline/base/memo.ts";
import type { Call } from "../../pipeline/base/usage.ts";
import { expenseOf } from "../../pipeline/base/usage.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { contentHash } from "../datasets/dataset.ts";
import type { Dataset, LabelledDocument } from "../datasets/labelled.ts";
import { type Corpus, openCorpus } from "../questions/corpus.ts";
import { indexDocuments } from "../questions/index-documents.ts";
import { datasetScope } from "../questions/scope.ts";
import type { Runner } from "../runner/runner.ts";
import { type Graded, setScore } from "./document-output.ts";

const PAGES_COUNTED = 5;

const indexedBy = memoize((runner: Runner) =>
  memoize(async (dataset: Dataset) => indexDocuments(runner, (await datasetScope(runner.workspace, dataset)).inputs)),
);

/** Every question is asked of all the dataset's documents, whichever split it is in. */
export async function corpusOf(
  runner: Runner,
  dataset: Dataset,
  prompt: Prompt,
  onCall: (call: Call) => void,
): Promise<Corpus> {
  return openCorpus(runner, await indexedBy(runner)(dataset), dataset, prompt, onCall);
}

function gradeAnswer(
  document: LabelledDocument,
  answered: Answered,
  locale: string,
  calls: Call[],
  milliseconds: number,
): Graded {
  const { file, group, split, labelHash, question } = document;
  const { answer, escalation, failure, pages, unsupported, hits, citations } = answered;
  const wanted = String(document.label.values.answer);
  const isRight = answer !== null && isRightAnswer(wanted, answer, locale);
  const outcome = isRight ? "correct" : answer === null ? "missed" : "wrong";
  const counts: Counts = [Number(isRight), Number(outcome === "wrong"), Number(outcome === "missed"), 0];
  const rank = pages.findIndex((page) => page.file === question?.file && page.page === (question.page ?? page.page));
  const isRetrieved = rank >= 0 && rank < PAGES_COUNTED;
  const path = ["answer"];
  const sources = [...new Set([contentHash(document.path) ?? "", ...hits.map(({ passage }) => passage.sha256)])];
  const reason = citations.map((one) => `${one.file}, page ${one.page}: ${one.quote}`).join("\n");
  const graded: Graded = {
    score: {
      file,
      group: hashOf(group),
      split,
      label: labelHash,
      status: failure ? "failed" : escalation ? "review" : "accepted",
      failure,
      counts: { answer: counts },
      confidences: [],
      scores: {},
      mistakes: {},
    },
    output: {
      file,
      sha256: sources[0] ?? null,
      values: { question: question?.text ?? "", answer },
      answers: [
        {
          path,
          value: answer,
          normalized_value: answer,
          reason: escalation ?? reason,
          confidence: Number(answer !== null),
          source: null,
        },
      ],
      problems: escalation ? [{ kind: failure ?? "escalated", message: escalation }] : [],
      cells: [
        {
          field: "answer",
          outcome,
          expected: { path, value: wanted },
          found: answer === null ? null : { path, value: answer },
        },
      ],
      findings: [],
      steps: [],
      calls,
      expense: expenseOf(calls),
      milliseconds,
      sources,
    },
  };
  const score = (evaluator: string, holds: boolean, kind: string, message: string) => {
    const finding: Finding = { evaluator, kind, field: "answer", message: maskText(`"${question?.text}" ${message}`) };
    setScore(graded, evaluator, { score: Number(holds), findings: holds || !message ? [] : [finding] });
  };
  const wasShown = hits.some(({ passage }) => passage.file === question?.file);
  const given = answer === null ? `was escalated: ${escalation}` : `was answered "${answer}".`;
  score(
    "answer",
    isRight,
    answer === null ? "escalated" : "wrong-answer",
    `${given} It should be "${wanted}"${wasShown ? "" : ", from a page that was not among the passages"}.`,
  );
  score("retrieval", isRetrieved, "page-not-found", `did not find its page among the first ${PAGES_COUNTED}.`);
  score("first_page", rank === 0, "page-not-first", "");
  score(
    "support",
    unsupported === 0,
    "unsupported-claim",
    "got a reply with a quote or a number that is not in the passages.",
  );
  return graded;
}

/** Scores each question on its answer, on retrieval (its page in the first five, and first), and on claims without support. */
export async function askAll(
  runner: Runner,
  dataset: Dataset,
  prompt: Prompt,
  documents: readonly LabelledDocument[],
  options: { repeat: number; onCall(call: Call): void; onDone(): void },
): Promise<Graded[]> {
  const corpus = await corpusOf(runner, dataset, prompt, options.onCall);
  const askOne = async (document: LabelledDocument) => {
    const [calls, start] = [[] as Call[], performance.now()];
    const answered = await corpus.ask(document.question?.text ?? "", {
      repeat: options.repeat,
      onCall: (call) => void calls.push(call),
    });
    calls.forEach(options.onCall);
    options.onDone();
    return gradeAnswer(document, answered, dataset.locale, calls, Math.round(performance.now() - start));
  };
  return mapToEnd(documents, askOne, runner.width);
}

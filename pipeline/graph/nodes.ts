import { interrupt } from "@langchain/langgraph/web";
import { ModelError } from "../base/errors.ts";
import { MAX_REPLIES } from "../engines/feedback.ts";
import { valuesOf } from "../records/record.ts";
import { doubtfulAnswers, recordProblems, type Target } from "../rules/validate.ts";
import { fillTables } from "../tables/fill.ts";
import { applyDecision } from "./decision.ts";
import { decisionSchema } from "./result.ts";
import type { Job, State, Update } from "./state.ts";

export type Node = (state: State, job: Job) => Promise<Update>;

function targetOf({ target }: State): Target {
  if (!target) throw new Error("The fields of this document are not known yet");
  return target;
}

export const read: Node = async (_state, job) => {
  const { format, pages } = await job.document();
  const ocrPages = pages.filter((page) => page.origin === "ocr").length;
  const quality = Math.min(...pages.filter((page) => page.lines.length).map((page) => page.quality));
  return { reading: { format, pages: pages.length, ocrPages, quality } };
};

export const classify: Node = async (_state, job) => ({ target: await job.classify() });

export const inferSchema: Node = async (_state, job) => ({ target: await job.inferTarget() });

export const extract: Node = async (state, job) => {
  try {
    return { answers: await job.extract(targetOf(state), state.feedback), feedback: [] };
  } catch (error) {
    const retry =
      error instanceof ModelError && error.kind === "invalid-reply" && state.feedback.length + 1 < MAX_REPLIES;
    if (retry) return { feedback: [...state.feedback, error.message] };
    throw error;
  }
};

export const validate: Node = async (state, job) => {
  const target = targetOf(state);
  const problems = [
    ...recordProblems(target, valuesOf(target.fields, state.answers)),
    ...doubtfulAnswers(target.fields, state.answers, job.minConfidence),
  ];
  return { problems, status: problems.length ? "review" : "accepted" };
};

export const review: Node = async (state) =>
  applyDecision(targetOf(state), state.answers, decisionSchema.parse(interrupt({ problems: state.problems })));

export const generateCsv: Node = async (state, job) => {
  const target = targetOf(state);
  const record = { file: state.file, status: state.status, values: valuesOf(target.fields, state.answers) };
  return { tables: fillTables(await job.plan(target), target.fields, record) };
};

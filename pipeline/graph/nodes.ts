import { interrupt } from "@langchain/langgraph";
import { engineFor } from "../engines/engine.ts";
import { mayAskAgain } from "../engines/feedback.ts";
import { valuesOf } from "../records/record.ts";
import type { Target } from "../rules/validate.ts";
import { doubtfulValues, recordProblems } from "../rules/validate.ts";
import { fillTables, valuesAsPrinted } from "../tables/fill.ts";
import { unaccounted } from "./accounting/accounting.ts";
import { classifyAsInferred, classifyDocument } from "./classify.ts";
import { applyDecision } from "./decision.ts";
import { decisionSchema } from "./result.ts";
import type { Context, Node, OpenDocument, State, Update } from "./state.ts";

function targetOf({ target }: State): Target {
  if (!target) throw new Error("The fields of this document are not known yet");
  return target;
}

function documentOf({ document }: Context): OpenDocument {
  if (!document) throw new Error("A reviewed document is not read again");
  return document;
}

export const read: Node = async (_state, context) => {
  const { format, pages } = await documentOf(context).read();
  const ocrPages = pages.filter((page) => page.origin === "ocr").length;
  const qualities = pages.filter((page) => page.lines.length).map((page) => page.quality);
  const quality = qualities.length ? Math.min(...qualities) : 0;
  return { reading: { format, pages: pages.length, ocrPages, quality } };
};

export const classify: Node = async (_state, context) => {
  const { batch, read, onCall } = documentOf(context);
  return { target: await classifyDocument(batch.setup, await read(), onCall) };
};

/** The first document to get here infers the schema for all the batch. Each then takes the fields of its own kind. */
export const inferSchema: Node = async (_state, context) => {
  const { batch, read, onCall } = documentOf(context);
  return { target: await classifyAsInferred(batch.setup, await batch.inferred(), await read(), onCall) };
};

export const extract: Node = async (state, context) => {
  const { batch, read, bytes, path, onCall } = documentOf(context);
  const { engine, promptsFor, repeat } = batch.setup;
  const { dataset, fields, locale } = targetOf(state);
  const { feedback } = state;
  const prompt = promptsFor(dataset).extract;
  const request = { fields, locale, prompt, feedback, repeat, path, onCall };
  const update: Update = { feedback: [] };
  const onTrace = (trace: string) => Object.assign(update, { trace });
  try {
    const answers = await engineFor(engine, prompt).extract({
      ...request,
      onTrace,
      document: await read(),
      bytes: async () => bytes,
    });
    return { answers, ...update };
  } catch (error) {
    if (mayAskAgain(error, feedback)) return { feedback: [...feedback, error.message] };
    throw error;
  }
};

export const validate: Node = async (state, context) => {
  const target = targetOf(state);
  const problems = [
    ...recordProblems(target, valuesOf(target.fields, state.answers)),
    ...doubtfulValues(target.fields, state.answers, documentOf(context).batch.setup.minConfidence),
    ...unaccounted(await documentOf(context).read(), target, state.answers),
  ];
  return { problems, status: problems.length ? "review" : "accepted" };
};

export const review: Node = async (state) => {
  const decision = decisionSchema.parse(interrupt({ problems: state.problems }));
  return applyDecision(targetOf(state), state.answers, decision);
};

export const generateCsv: Node = async (state, { planFor }) => {
  const target = targetOf(state);
  const { plan } = await planFor(target);
  const record = { file: state.file, status: state.status, values: valuesAsPrinted(target.fields, state.answers) };
  return { tables: fillTables(plan, target.fields, record) };
};

import { z } from "zod";
import { own } from "../../base/own.ts";
import { DATA_RULE, dataPart, paragraphs } from "../../prompts/messages.ts";
import { leavesOf } from "../../records/fields.ts";
import { parsePath, pathIn, pathText } from "../../records/record.ts";
import { type Claim, claimSchema } from "../../retrieval/claims.ts";
import type { Passage } from "../../retrieval/passages.ts";
import type { AnswerRequest, Point, SummaryRequest } from "../requests.ts";
import type { Model } from "./client/model.ts";

const CLAIM_RULES =
  "Support what you say with quotes, each copied exactly from the passage whose number you give. For a table, quote the row, and the " +
  "header line too if you name a column. Every number that you write must be in one of your quotes. Never do arithmetic yourself: list it " +
  'under "calculations", with operands as they are printed in your quotes or "#1" for the first result, and write {1} where that result goes. ' +
  "percent_change takes the old value and then the new one.";

const answerSchema = z.object({ settled: z.boolean(), ...claimSchema.shape });
const pointsSchema = z.object({ points: z.array(z.object({ field: z.string().nullable(), ...claimSchema.shape })) });

function passageParts(passages: readonly Passage[]) {
  return passages.map(({ file, page, section, text }, index) =>
    dataPart(
      "PASSAGE",
      `Passage ${index + 1}, from ${file}, page ${page}${section && `, under "${section}"`}:\n${text}`,
    ),
  );
}

/** A reply can fit the schema and still not be supported, and is then cached. The faults make the next question another one. */
function faultParts(feedback: readonly string[]) {
  return feedback.map((fault) => ({
    type: "text" as const,
    text: `An earlier reply was refused: ${fault} Reply again, without that fault.`,
  }));
}

export async function answerWithModel(
  model: Model,
  { question, kind, facts, hits, prompt, feedback, repeat, onCall }: AnswerRequest,
): Promise<Claim | null> {
  const notes = ["answer", kind].map((name) => own(prompt.fields, name)?.note);
  const earlier = facts.map((fact) => `Q: ${fact.question}\nA: ${fact.answer ?? "(not answered)"}`).join("\n");
  const { settled, ...claim } = await model.ask({
    purpose: "answer",
    system: paragraphs(
      prompt.instructions,
      CLAIM_RULES,
      'If the passages do not settle the question, set "settled" to false.',
      DATA_RULE,
      ...notes,
    ),
    parts: [
      ...(earlier ? [dataPart("CONVERSATION", earlier)] : []),
      ...passageParts(hits.map(({ passage }) => passage)),
      dataPart("QUESTION", question),
      ...faultParts(feedback),
    ],
    reply: answerSchema,
    document: null,
    feedback: [],
    repeat,
    onCall,
  });
  return settled && claim.text.trim() ? claim : null;
}

export async function summarizeWithModel(
  model: Model,
  { passages, fields, prompt, feedback, repeat, onCall }: SummaryRequest,
): Promise<Point[]> {
  const listed = leavesOf(fields ?? {}).map((leaf) => {
    const { type, description = "", values } = leaf.field;
    return `- ${pathText(pathIn(leaf, []))} (${type}) ${description}${values ? ` One of: ${values.join(", ")}.` : ""}`;
  });
  const shape = fields
    ? [
        "Give one point for each of these fields that the passages have a value for, with only that value as its text. Number a list's rows from 1.",
        ...listed,
      ].join("\n")
    : 'Give the summary as points of one sentence each, in reading order, with "field" null.';
  const { points } = await model.ask({
    purpose: "summarize",
    system: paragraphs(prompt.instructions, CLAIM_RULES, DATA_RULE, shape),
    parts: [...passageParts(passages), ...faultParts(feedback)],
    reply: pointsSchema,
    document: null,
    feedback: [],
    repeat,
    onCall,
  });
  return points.map(({ field, ...claim }) => ({ ...claim, path: parsePath(field ?? "") }));
}

import { z } from "zod";
import { own } from "../../base/own.ts";
import { dataPart, paragraphs } from "../../prompts/messages.ts";
import type { Wording } from "../../prompts/wording.ts";
import { leavesOf } from "../../records/fields.ts";
import { parsePath, pathIn, pathText } from "../../records/record.ts";
import { type Claim, claimSchema } from "../../retrieval/claims.ts";
import type { Passage } from "../../retrieval/passages.ts";
import type { AnswerRequest, Point, SummaryRequest } from "../requests.ts";
import type { Model } from "./client/model.ts";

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
function faultParts(feedback: readonly string[], say: Wording) {
  return feedback.map((fault) => ({
    type: "text" as const,
    text: say("retry", { fault }),
  }));
}

export async function answerWithModel(
  model: Model,
  { question, kind, facts, hits, prompt, feedback, repeat, onCall }: AnswerRequest,
): Promise<Claim | null> {
  const say = model.wordingFor(prompt);
  const notes = ["answer", kind].map((name) => own(prompt.fields, name)?.note);
  const earlier = facts.map((fact) => `Q: ${fact.question}\nA: ${fact.answer ?? "(not answered)"}`).join("\n");
  const { settled, ...claim } = await model.ask({
    purpose: "answer",
    say,
    system: paragraphs(prompt.instructions, say("claims"), say("unsettled"), say("data"), ...notes),
    parts: [
      ...(earlier ? [dataPart("CONVERSATION", earlier)] : []),
      ...passageParts(hits.map(({ passage }) => passage)),
      dataPart("QUESTION", question),
      ...faultParts(feedback, say),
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
  const say = model.wordingFor(prompt);
  const listed = leavesOf(fields ?? {}).map((leaf) => {
    const { type, description = "", values } = leaf.field;
    return `- ${pathText(pathIn(leaf, []))} (${type}) ${description}${values ? ` ${say("oneOf", { values: values.join(", ") })}` : ""}`;
  });
  const shape = fields ? [say("summaryFields"), ...listed].join("\n") : say("summaryPoints");
  const { points } = await model.ask({
    purpose: "summarize",
    system: paragraphs(prompt.instructions, say("claims"), say("data"), shape),
    say,
    parts: [...passageParts(passages), ...faultParts(feedback, say)],
    reply: pointsSchema,
    document: null,
    feedback: [],
    repeat,
    onCall,
  });
  return points.map(({ field, ...claim }) => ({ ...claim, path: parsePath(field ?? "") }));
}

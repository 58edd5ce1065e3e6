import { z } from "zod";
import type { Prompt } from "../prompts/prompt.ts";
import { fillerOf, mentions, stemsWithout, vocabulary, wordsIn } from "./words.ts";

export const questionKindSchema = z.enum(["lookup", "comparison", "analysis"]);
export type QuestionKind = z.infer<typeof questionKindSchema>;

export const PASSAGES_FOR: Record<QuestionKind, number> = { lookup: 3, comparison: 5, analysis: 8 };

/** What a thread remembers of one exchange. */
export const factSchema = z.object({ question: z.string(), answer: z.string().nullable() });
export type Fact = z.infer<typeof factSchema>;

export function kindOf(question: string, prompt: Prompt): QuestionKind {
  return (["analysis", "comparison"] as const).find((kind) => mentions(question, vocabulary(prompt, kind))) ?? "lookup";
}

/** What a message to the API asks for. */
export function intentOf(message: string, prompt: Prompt): "answer" | "summary" | "extraction" {
  if (!message.trim()) return "extraction";
  // "What does the summary of results say?" is a question, so the word must come early.
  const opening = wordsIn(message).slice(0, 6).join(" ");
  const isQuestion = message.trim().endsWith("?") && !/^(?:can|could|would|will)\b/.test(opening);
  return (
    (!isQuestion &&
      (["summary", "extraction"] as const).find((intent) =>
        mentions(intent === "summary" ? opening : message, vocabulary(prompt, intent)),
      )) ||
    "answer"
  );
}

const YEAR = /\b(?:19|20)\d\d\b/g;

/** A follow-up made whole from the question before it: "and in 2018?" keeps its subject, and "and costs?" keeps its year. */
export function standalone(question: string, facts: readonly Fact[], prompt: Prompt): string {
  const previous = facts.at(-1)?.question;
  const words = wordsIn(question).join(" ");
  const opener = vocabulary(prompt, "follow_up").find((phrase) => `${words} `.startsWith(`${phrase} `));
  const subject = stemsWithout(fillerOf(prompt), words.slice(opener?.length ?? 0).replace(YEAR, ""));
  if (!previous || (!opener && subject.length)) return question;
  const [years, yearsBefore] = [question.match(YEAR) ?? [], previous.match(YEAR) ?? []];
  if (subject.length)
    return years.length || !yearsBefore.length
      ? question
      : `${question.replace(/\s*\?\s*$/, "")} (${yearsBefore.join(", ")})?`;
  if (!years.length) return previous;
  if (!yearsBefore.length) return `${previous.replace(/\s*\?\s*$/, "")} (${years.join(", ")})?`;
  let replaced = 0;
  return previous.replace(YEAR, () => (replaced++ ? "" : years.join(", ")));
}

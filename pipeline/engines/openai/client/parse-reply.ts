import type { z } from "zod";
import { ModelError } from "../../../base/errors.ts";

const SHOWN_ISSUES = 5;

const REASONING_END = /<\/(?:think\w*|thought|reason\w*|seed:think)>|\[\/THINK\]|◁\/think▷|<\|end(?:_of_thought)?\|>/i;
const STRING_OR_BRACE = /"(?:[^"\\]|\\.)*"|[{}]/gs;

/** The JSON object that starts here, and where it ends. */
function objectAt(text: string, start: number): { data: unknown; end: number } | null {
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(STRING_OR_BRACE)) {
    if (token === "{") depth++;
    if (token !== "}" || --depth > 0) continue;
    const end = start + index + 1;
    try {
      return { data: JSON.parse(text.slice(start, end)), end };
    } catch {
      return null;
    }
  }
  return null;
}

/**
 * The last object in a text. Reasoning, a sentence or a code fence may stand around it, and reasoning may hold drafts.
 * One that the end of the reasoning follows is such a draft.
 */
function jsonIn(text: string): unknown {
  let last: ReturnType<typeof objectAt> = null;
  for (const { index } of text.matchAll(/\{\s*"/g)) {
    if (index >= (last?.end ?? 0)) last = objectAt(text, index);
  }
  const isDraft = last && REASONING_END.test(text.slice(last.end).replace(/<\|end\|>\s*$/, ""));
  return isDraft ? undefined : last?.data;
}

/** The reply's value, or what is wrong with it in words that the model is told. */
export function parseReply<T>(text: string, reply: z.ZodType<T>): T | ModelError {
  const data = jsonIn(text);
  if (data === undefined) return new ModelError("invalid-reply", "the reply is not valid JSON.");
  const parsed = reply.safeParse(data);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, SHOWN_ISSUES)
    .map((issue) => `${issue.path.join(".") || "the reply"}: ${issue.message.slice(0, 200)}`);
  return new ModelError("invalid-reply", `the reply does not fit the schema (${faults.join("; ")}).`);
}

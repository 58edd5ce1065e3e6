import type { z } from "zod";
import { ModelError } from "../../../base/errors.ts";

const SHOWN_ISSUES = 5;

function jsonIn(text: string): unknown {
  // Servers without structured output may wrap the object in reasoning, a sentence or a code fence.
  const bare = text.replace(/^\s*<think>[\s\S]*?<\/think>/, "");
  try {
    return JSON.parse(bare.slice(bare.indexOf("{"), bare.lastIndexOf("}") + 1));
  } catch {
    return undefined;
  }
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

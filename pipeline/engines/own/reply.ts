import { stripVTControlCharacters } from "node:util";
import { z } from "zod";
import { parseJson } from "../../base/exact-json.ts";
import type { Environment } from "../../base/http.ts";
import { withoutKeys } from "../../base/secrets.ts";
import type { Fields } from "../../records/fields.ts";
import { valuesSchema } from "../../records/record.ts";
import { maskText } from "../../values/mask.ts";
/** The pipeline misbehaved on one document. The message has the cause and the remedy. */
export class PipelineFault extends Error {}

export const MAX_REPLY_BYTES = 16 * 2 ** 20;
const TRACE_CHARACTERS = 4000;

const amount = z.number().nonnegative().nullish();
const replySchema = z.object({
  values: valuesSchema,
  usage: z.strictObject({ inputTokens: amount, outputTokens: amount, cost: amount }).nullish(),
  trace: z
    .json()
    .nullish()
    .transform(
      (trace) => trace && (typeof trace === "string" ? trace : JSON.stringify(trace)).slice(0, TRACE_CHARACTERS),
    ),
});
export type Reply = z.infer<typeof replySchema>;

/** A bare record, or one under `values`. A field of that name wins unless the pipeline always wraps its record. */
export function readReply(raw: unknown, fields: Fields, isWrapped: boolean): Reply {
  const record = valuesSchema.safeParse(raw).data;
  if (!record)
    throw new PipelineFault("it did not return an object of values. Give one object, with a key for each field.");
  const wraps = isWrapped || (Object.hasOwn(record, "values") && !Object.hasOwn(fields, "values"));
  const parsed = replySchema.safeParse(wraps ? record : { values: record });
  if (parsed.success) return parsed.data;
  const at = parsed.error.issues[0]?.path.join(".");
  throw new PipelineFault(
    `"${at}" is not valid in its reply. "values" is an object, and "usage" has only the numbers inputTokens, outputTokens and cost.`,
  );
}

/** The JSON that a text ends with, after any lines of a log. Undefined if there is none. */
export function jsonAtEnd(output: string): unknown {
  const text = output
    .replace(/^\ufeff/, "")
    .trimEnd()
    .replace(/\n```$/, "");
  // From the last line that can open it. An inner object is followed by more, and so fails.
  for (const { index } of [...text.matchAll(/^[ \t]*[[{]/gm)].reverse()) {
    try {
      return parseJson(text.slice(index));
    } catch {}
  }
  return undefined;
}

const SECRET_NAME = /KEY|TOKEN|SECRET|PASSWORD|AUTHORIZATION|^PAWL_HEADER_/i;
const QUOTED_CHARACTERS = 600;

/** The end of what a pipeline wrote, fit for a message. */
export function quotedEnd(text: string, env: Environment): string {
  const secrets = Object.entries(env).flatMap(([name, value]) => (SECRET_NAME.test(name) ? [value] : []));
  const plain = maskText(withoutKeys(stripVTControlCharacters(text), secrets)).trim();
  return plain.length > QUOTED_CHARACTERS
    ? `…${plain.slice(-QUOTED_CHARACTERS).replace(/^[\udc00-\udfff]/, "")}`
    : plain;
}

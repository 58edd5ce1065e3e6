import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { type Cache, memoize, once } from "../cache.ts";
import { ModelError, SetupError } from "../errors.ts";
import { hashOf } from "../hash.ts";
import type { Call } from "../usage.ts";
import type { Exchange, Part } from "./chat.ts";
import { BadReply, faultOf, type Tokens, tokensSchema } from "./faults.ts";
import type { Connection, Price } from "./settings.ts";
import type { Throttle } from "./throttle.ts";

export interface Question<T> {
  purpose: string;
  system: string;
  parts: Part[];
  /** Strict output needs every key required, so use `.nullable()` and never `.optional()`. */
  reply: z.ZodType<T>;
  /** The SHA-256 of the document that it is about, if that is a single one. */
  document: string | null;
  feedback: string[];
  repeat: number;
  onCall(call: Call): void;
}

export interface Model {
  connection: Connection;
  ask<T>(question: Question<T>): Promise<T>;
}

/** Is told of each request before it is sent, and may refuse it with a `BudgetError`. */
export interface Meter {
  start(): Promise<(call: Call) => void>;
  /** Aborts requests in flight when time is up. */
  signal(): AbortSignal | undefined;
}

const FIRST_BACKOFF_MS = 500;
const MAX_BACKOFF_MS = 30_000;
const MAX_RETRY_AFTER_MS = 10 * 60_000;

const storedReply = z.object({ text: z.string(), tokens: tokensSchema });

export const strictSchemaOf = memoize((reply: z.ZodType) => {
  const { $schema: _, ...schema } = JSON.parse(JSON.stringify(z.toJSONSchema(reply))) as Record<string, unknown>;
  return { schema, hash: hashOf(JSON.stringify(schema)) };
});

function costOf(tokens: Tokens | null, price?: Price): number | null {
  if (!tokens) return 0;
  if (!price) return null;
  const reused = tokens.prompt_tokens_details?.cached_tokens ?? 0;
  const input = (tokens.prompt_tokens - reused) * price.input + reused * (price.cachedInput ?? price.input);
  return (input + tokens.completion_tokens * price.output) / 1e6;
}

function parseReply<T>(text: string, reply: z.ZodType<T>): T | ModelError {
  // Servers without structured output may wrap the object in reasoning or a code fence.
  const bare = text.replace(/^\s*<think>[\s\S]*?<\/think>/, "").trim();
  const json = /^```(?:json)?\s*\n([\s\S]*)\n\s*```$/.exec(bare)?.[1] ?? bare;
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch {
    return new ModelError("invalid-reply", "the reply is not valid JSON.");
  }
  const parsed = reply.safeParse(data);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, 5)
    .map((issue) => `${issue.path.join(".") || "the reply"}: ${issue.message.slice(0, 200)}`);
  return new ModelError("invalid-reply", `the reply does not fit the schema (${faults.join("; ")}).`);
}

/** A model behind the cache, the budget, the throttle and the one retry policy. */
export function createModel(
  connection: Connection,
  shared: { cache: Cache; throttle: Throttle; meter?: Meter },
): Model {
  const { cache, throttle, meter } = shared;
  const { settings, model, baseUrl, price } = connection;
  const chat = once(() => import("./chat.ts"));
  const senders = [false, true].map((withTemperature) =>
    once(async () => (await chat()).connect(connection, withTemperature)),
  );
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  let [takesTemperature, everAnswered] = [settings.temperature !== undefined, false];

  const callOf = (purpose: string, tokens: Tokens | null, rest: Partial<Call>): Call => ({
    purpose,
    model,
    cached: false,
    inputTokens: tokens?.prompt_tokens ?? 0,
    outputTokens: tokens?.completion_tokens ?? 0,
    cost: costOf(tokens, price),
    milliseconds: 0,
    ...rest,
  });

  const stop = (error: SetupError) => {
    stopper.abort(error);
    return error;
  };

  async function request<T>(exchange: Exchange, question: Question<T>) {
    for (let attempt = 0; ; attempt++) {
      const deadline = meter?.signal();
      const signal = deadline ? AbortSignal.any([stopper.signal, deadline]) : stopper.signal;
      const sentTemperature = takesTemperature;
      const send = await senders[Number(sentTemperature)]?.();
      const outcome = await throttle
        .run(async () => {
          signal.throwIfAborted();
          const settle = await meter?.start();
          const start = performance.now();
          const note = (tokens: Tokens | null, failure?: string) => {
            const call = callOf(question.purpose, tokens, {
              milliseconds: Math.round(performance.now() - start),
              failure,
            });
            settle?.(call);
            question.onCall(call);
          };
          try {
            const answer = await (send as NonNullable<typeof send>)(exchange, signal);
            const value = parseReply(answer.text, question.reply);
            note(answer.tokens, value instanceof ModelError ? value.kind : undefined);
            return { answer, value };
          } catch (thrown) {
            const fault = faultOf(thrown, connection);
            note(
              thrown instanceof BadReply ? thrown.tokens : null,
              fault.error instanceof ModelError ? fault.error.kind : "stopped",
            );
            signal.throwIfAborted();
            if (fault.action === "stop") throw stop(fault.error);
            const backoff = Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** attempt) * (0.75 + Math.random() / 2);
            const waitMs = fault.action === "retry" ? (fault.waitMs ?? backoff) : 0;
            if (fault.action === "retry" && fault.limited && waitMs <= MAX_RETRY_AFTER_MS) throttle.slowDown(waitMs);
            return { fault, waitMs };
          }
        }, signal)
        .catch((error) => Promise.reject(signal.aborted ? signal.reason : error));
      if (outcome.answer) {
        everAnswered = true;
        return outcome;
      }
      const { fault, waitMs } = outcome;
      if (fault.action === "drop-temperature" && sentTemperature) takesTemperature = false;
      else if (fault.action !== "retry") throw fault.error;
      else if (waitMs > MAX_RETRY_AFTER_MS)
        throw stop(
          new SetupError(
            `The server asks to wait ${Math.ceil(waitMs / 60_000)} minutes. Run again then; finished work is kept.`,
          ),
        );
      else if (attempt < settings.retries)
        await sleep(waitMs, undefined, { signal }).catch(() => signal.throwIfAborted());
      else throw fault.unreachable && !everAnswered ? stop(new SetupError(fault.error.message)) : fault.error;
    }
  }

  return {
    connection,
    async ask(question) {
      const { purpose, system, parts, feedback, repeat, reply } = question;
      const { schema, hash } = strictSchemaOf(reply);
      const { provider, output, temperature, maxTokens, apiVersion } = settings;
      // Feedback is left out: a valid reply answers the question, however many tries it took.
      const content = [
        baseUrl,
        model,
        provider,
        output,
        temperature,
        maxTokens,
        apiVersion,
        system,
        parts,
        hash,
        repeat,
      ];
      const key = { document: question.document, name: `call-${hashOf(content)}` };
      const stored = storedReply.safeParse(cache.get(key)).data;
      const known = stored && parseReply(stored.text, reply);
      if (stored && known !== undefined && !(known instanceof ModelError)) {
        question.onCall(callOf(purpose, stored.tokens, { cached: true }));
        return known;
      }
      const notes = feedback.map(
        (fault): Part => ({
          type: "text",
          text: `An earlier reply to this request was refused: ${fault} Reply again, without that fault.`,
        }),
      );
      const { answer, value } = await request({ purpose, system, parts: [...parts, ...notes], schema }, question);
      if (value instanceof ModelError) throw value;
      cache.set(key, answer);
      return value;
    },
  };
}

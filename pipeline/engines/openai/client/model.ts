import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { BaseCallbackHandler } from "@langchain/core/callbacks/base";
import { z } from "zod";
import { type Cache, lookUp } from "../../../base/cache.ts";
import { ModelError, SetupError } from "../../../base/errors.ts";
import { hashOf } from "../../../base/hash.ts";
import { memoize, once } from "../../../base/memo.ts";
import type { Throttle } from "../../../base/throttle.ts";
import type { Call, Meter } from "../../../base/usage.ts";
import type { ChatRequest, Part, Reply } from "./chat.ts";
import { costOf, estimateCost } from "./cost.ts";
import { BadReply, type Fault, faultOf, type Tokens, tokensSchema } from "./faults.ts";
import { parseReply } from "./parse-reply.ts";
import type { Connection } from "./settings.ts";

export interface ModelRequest<T> {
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
  ask<T>(request: ModelRequest<T>): Promise<T>;
}

export type Endpoint = "chat" | "embeddings";

interface Shared {
  cache: Cache;
  throttle: Throttle;
  meter?: Meter;
  /** The tracers for a call that is made outside any graph. */
  callbacks?: () => Promise<BaseCallbackHandler[]>;
}

type Outcome<T> =
  { response: Reply; value: T | ModelError } | { fault: Exclude<Fault, { action: "stop" }>; wait: number };

const FIRST_BACKOFF_MS = 500;
const MAX_BACKOFF_MS = 30_000;
const MAX_RETRY_AFTER_MS = 10 * 60_000;

const storedReply = z.object({ text: z.string(), tokens: tokensSchema.nullable() });

const strictSchemaOf = memoize((reply: z.ZodType) => {
  const { $schema: _, ...schema } = JSON.parse(JSON.stringify(z.toJSONSchema(reply))) as Record<string, unknown>;
  return { schema, hash: hashOf(JSON.stringify(schema)) };
});

function backoff(attempt: number): number {
  return Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** attempt) * (0.75 + Math.random() / 2);
}

/**
 * Gives a call a signal that ends with it, since the OpenAI client never removes its listener. The client's own time-out
 * ends with the headers, and this one covers the body too.
 */
async function withOwnSignal<T>(signal: AbortSignal, seconds: number, use: (own: AbortSignal) => Promise<T>) {
  signal.throwIfAborted();
  const own = new AbortController();
  const abort = () => own.abort(signal.reason);
  const timer = setTimeout(() => own.abort(new Error("timed out")), seconds * 1000);
  signal.addEventListener("abort", abort);
  try {
    return await use(own.signal);
  } catch (error) {
    throw own.signal.reason ?? error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }
}

function feedbackPart(fault: string): Part {
  return {
    type: "text",
    text: `An earlier reply to this request was refused: ${fault} Reply again, without that fault.`,
  };
}

/** A model behind the cache, the budget, the throttle and the one retry policy. */
export function createModel(
  connection: Connection,
  { cache, throttle, meter, callbacks }: Shared,
  endpoint: Endpoint = "chat",
): Model {
  const { settings, model, baseUrl, price } = connection;
  const connect = async (withTemperature: boolean) =>
    endpoint === "chat"
      ? (await import("./chat.ts")).connect(connection, withTemperature, callbacks)
      : (await import("./embeddings.ts")).connect(connection);
  const [tempered, plain] = [once(() => connect(true)), once(() => connect(false))];
  const stopper = new AbortController();
  let takesTemperature = settings.temperature !== undefined;
  let hasReplied = false;

  const callOf = (purpose: string, tokens: Tokens | null, rest: Partial<Call>): Call => ({
    purpose,
    model,
    cached: false,
    inputTokens: tokens?.prompt_tokens ?? 0,
    outputTokens: tokens?.completion_tokens ?? 0,
    // A server that answers without counting tokens leaves the cost unknown.
    cost: tokens && costOf(tokens, price),
    milliseconds: 0,
    ...rest,
  });

  /** Ends every call in flight and to come. */
  const stop = (error: SetupError) => {
    stopper.abort(error);
    return error;
  };

  async function sendOnce<T>(
    chat: ChatRequest,
    request: ModelRequest<T>,
    { attempt, withTemperature, signal }: { attempt: number; withTemperature: boolean; signal: AbortSignal },
  ): Promise<Outcome<T>> {
    const send = await (withTemperature ? tempered() : plain());
    signal.throwIfAborted();
    const settle = await meter?.start({ purpose: chat.purpose, likelyCost: estimateCost(chat, connection) });
    const start = performance.now();
    const note = (tokens: Tokens | null, rest: Partial<Call>) => {
      const call = callOf(chat.purpose, tokens, { milliseconds: Math.round(performance.now() - start), ...rest });
      settle?.(call);
      request.onCall(call);
    };
    try {
      const response = await withOwnSignal(signal, settings.timeoutSeconds, (own) => send(chat, own));
      const value = parseReply(response.text, request.reply);
      hasReplied = true;
      note(response.tokens, value instanceof ModelError ? { failure: value.kind } : {});
      return { response, value };
    } catch (thrown) {
      const fault = faultOf(thrown, connection);
      const tokens = thrown instanceof BadReply ? thrown.tokens : null;
      const failure = fault.action === "stop" || signal.aborted ? "stopped" : fault.error.kind;
      note(tokens, tokens ? { failure } : { failure, cost: 0 });
      signal.throwIfAborted();
      if (fault.action === "stop") throw stop(fault.error);
      if (fault.action !== "retry") return { fault, wait: 0 };
      const wait = fault.waitMs ?? backoff(attempt);
      if (wait > MAX_RETRY_AFTER_MS) {
        const minutes = Math.ceil(wait / 60_000);
        throw stop(
          new SetupError(`The server asks to wait ${minutes} minutes. Run again then; finished work is kept.`),
        );
      }
      // Before this call gives up its slot, so that the next one already waits.
      if (fault.limited) throttle.slowDown(wait);
      return { fault, wait };
    }
  }

  async function sendWithRetries<T>(chat: ChatRequest, request: ModelRequest<T>) {
    const deadline = meter?.signal();
    const signal = deadline ? AbortSignal.any([stopper.signal, deadline]) : stopper.signal;
    setMaxListeners(0, signal);
    const withReason = (error: unknown) => Promise.reject(signal.aborted ? signal.reason : error);
    for (let attempt = 0; ; ) {
      let withTemperature = false;
      const outcome = await throttle
        .run(() => {
          withTemperature = takesTemperature;
          return sendOnce(chat, request, { attempt, withTemperature, signal });
        }, signal)
        .catch(withReason);
      if ("response" in outcome) return outcome;
      const { fault, wait } = outcome;
      if (fault.action === "drop-temperature" && withTemperature) takesTemperature = false;
      else if (fault.action !== "retry") throw fault.error;
      else if (attempt++ < settings.retries) await sleep(wait, undefined, { signal }).catch(withReason);
      else throw fault.unreachable && !hasReplied ? stop(new SetupError(fault.error.message)) : fault.error;
    }
  }

  return {
    connection,
    async ask(request) {
      const { purpose, system, parts, feedback, repeat, reply } = request;
      const { schema, hash } = strictSchemaOf(reply);
      const { provider, output, temperature, maxTokens, apiVersion } = settings;
      const server = [baseUrl, model, provider, output, temperature, maxTokens, apiVersion];
      // Feedback is left out: a valid reply serves the request, however many tries it took.
      const key = { document: request.document, name: `call-${hashOf([...server, system, parts, hash, repeat])}` };
      const stored = lookUp(cache, key, storedReply);
      if (stored) {
        const known = parseReply(stored.text, reply);
        if (!(known instanceof ModelError)) {
          request.onCall(callOf(purpose, stored.tokens, { cached: true }));
          return known;
        }
      }
      const chat = { purpose, system, parts: [...parts, ...feedback.map(feedbackPart)], schema };
      const { response, value } = await sendWithRetries(chat, request);
      if (value instanceof ModelError) throw value;
      cache.set(key, response);
      return value;
    },
  };
}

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
import { CUT_BY_BUDGET } from "../../../base/usage.ts";
import type { Prompt } from "../../../prompts/prompt.ts";
import type { Sentences, Wording } from "../../../prompts/wording.ts";
import { wordingOf } from "../../../prompts/wording.ts";
import type { Tokens } from "./completion.ts";
import { BadReply, tokensSchema } from "./completion.ts";
import { costOf, mostCost } from "./cost.ts";
import type { Feature } from "./faults.ts";
import { type Fault, faultOf } from "./faults.ts";
import { parseReply } from "./parse-reply.ts";
import { replyLimits } from "./reply-limit.ts";
import type { Part } from "./request.ts";
import { chatRequest } from "./request.ts";
import type { Connection } from "./settings.ts";
import { NO_MODEL } from "./settings.ts";

export interface ModelRequest<T> {
  purpose: string;
  system: string;
  parts: Part[];
  say: Wording;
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
  sentences: Sentences;
  /** The built-in sentences, but for those that a prompt file replaces. */
  wordingFor(prompt?: Prompt): Wording;
  /** False once the server has refused images. */
  takesImages(): boolean;
  ask<T>(request: ModelRequest<T>): Promise<T>;
}

/** The request had images, and the server takes none. */
export class ImagesRefused extends Error {}

export type Endpoint = "chat" | "embeddings";

interface Shared {
  cache: Cache;
  throttle: Throttle;
  meter?: Meter;
  sentences: Sentences;
  warn(message: string): void;
  /** The tracers for a call that is made outside any graph. */
  callbacks?: () => Promise<BaseCallbackHandler[]>;
}

type Outcome<T> =
  | { response: z.infer<typeof storedReply>; value: T | ModelError }
  | { fault: Exclude<Fault, { action: "stop" }>; wait: number };

const FIRST_BACKOFF_MS = 500;
/** A rate limit's window is often a minute, which the default four retries then outlast. */
const FIRST_LIMIT_BACKOFF_MS = 5000;
const MAX_BACKOFF_MS = 60_000;
const MAX_RETRY_AFTER_MS = 10 * 60_000;

const storedReply = z.object({
  text: z.string(),
  tokens: tokensSchema.nullable(),
  milliseconds: z.number().default(0),
});

const strictSchemaOf = memoize((reply: z.ZodType) => {
  const { $schema: _, ...schema } = JSON.parse(JSON.stringify(z.toJSONSchema(reply))) as Record<string, unknown>;
  return { schema, hash: hashOf(JSON.stringify(schema)) };
});

const WARNINGS: Partial<Record<Feature, string>> = {
  schema: "does not take a JSON Schema for its reply, which now goes into the prompt",
  json: "takes no response_format, so none is sent",
  limit:
    "refuses the limit on a reply's length, so --max-cost may be passed by a call. Set maxTokens to what it allows",
  images: "reads no images, so it gets only the text that OCR found",
};

export function backoff(attempt: number, isLimited: boolean): number {
  const first = isLimited ? FIRST_LIMIT_BACKOFF_MS : FIRST_BACKOFF_MS;
  return Math.min(MAX_BACKOFF_MS, first * 2 ** attempt) * (1 + Math.random() / 4);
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

/** A model behind the cache, the budget, the throttle and the one retry policy. */
export function createModel(
  connection: Connection,
  { cache, throttle, meter, callbacks, sentences, warn }: Shared,
  endpoint: Endpoint = "chat",
): Model {
  const { settings, model, baseUrl, price } = connection;
  const connect = once(async () =>
    endpoint === "chat"
      ? (await import("./chat.ts")).connect(connection, callbacks)
      : (await import("./embeddings.ts")).connect(connection),
  );
  const stopper = new AbortController();
  const refused = new Set<Feature>();
  const limits = meter?.limitsCost && price && endpoint === "chat" ? replyLimits() : null;
  let replies = 0;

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

  const drop = (feature: Feature) => {
    if (!refused.has(feature) && WARNINGS[feature]) warn(`${model} on ${new URL(baseUrl).host} ${WARNINGS[feature]}.`);
    refused.add(feature);
  };

  /** Null if the reply was cut off by a limit of the budget's, which has been raised. */
  async function sendOnce<T>(
    request: ModelRequest<T>,
    attempt: number,
    signal: AbortSignal,
  ): Promise<Outcome<T> | null> {
    const send = await connect();
    signal.throwIfAborted();
    if (refused.has("images") && request.parts.some(({ type }) => type === "image_url")) throw new ImagesRefused();
    const { purpose } = request;
    const { schema } = strictSchemaOf(request.reply);
    const chat = chatRequest({ ...request, schema, replyTokens: limits?.of(purpose) }, settings, refused);
    const settle = await meter?.start({ purpose, model, mostCost: mostCost(chat, price) });
    const start = performance.now();
    const note = (tokens: Tokens | null, rest: Partial<Call>) => {
      const call = callOf(purpose, tokens, { milliseconds: Math.ceil(performance.now() - start), ...rest });
      settle?.(call);
      request.onCall(call);
      return call;
    };
    try {
      const response = await withOwnSignal(signal, settings.timeoutSeconds, (own) => send(chat, own));
      const value = parseReply(response.text, request.reply);
      replies++;
      const { outputTokens, milliseconds } = note(
        response.tokens,
        value instanceof ModelError ? { failure: value.kind } : {},
      );
      limits?.noteReply(purpose, outputTokens);
      return { response: { ...response, milliseconds }, value };
    } catch (thrown) {
      const fault = faultOf(thrown, connection, chat.features);
      const tokens = thrown instanceof BadReply ? thrown.tokens : null;
      const failure = fault.action === "stop" || signal.aborted ? "stopped" : fault.error.kind;
      const ownLimit = chat.features.has("limit") ? chat.replyTokens : undefined;
      const hasHitIt = ownLimit && failure === "cut-off" && (tokens?.completion_tokens ?? ownLimit) >= ownLimit / 2;
      const isRaised = hasHitIt && limits?.raiseAbove(purpose, ownLimit);
      note(tokens, { failure: isRaised ? CUT_BY_BUDGET : failure, ...(!tokens && { cost: 0 }) });
      signal.throwIfAborted();
      if (fault.action === "stop") throw stop(fault.error);
      if (fault.action === "drop") drop(fault.feature);
      if (isRaised) return null;
      if (fault.action !== "retry") return { fault, wait: 0 };
      const wait = fault.waitMs ?? backoff(attempt, fault.limited);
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

  async function sendWithRetries<T>(request: ModelRequest<T>) {
    const deadline = meter?.signal();
    const signal = deadline ? AbortSignal.any([stopper.signal, deadline]) : stopper.signal;
    setMaxListeners(0, signal);
    const withReason = (error: unknown) => Promise.reject(signal.aborted ? signal.reason : error);
    let [attempt, repliesBefore] = [0, replies];
    for (;;) {
      const outcome = await throttle.run(() => sendOnce(request, attempt, signal), signal).catch(withReason);
      if (!outcome) continue;
      if ("response" in outcome) return outcome;
      const { fault, wait } = outcome;
      if (fault.action === "drop") continue;
      if (fault.action === "fail") throw fault.error;
      // Where other calls have got through since, the limit did lift, and this one only lost its turn.
      if (fault.limited && replies > repliesBefore) attempt = 0;
      repliesBefore = replies;
      if (attempt++ >= settings.retries)
        throw fault.unreachable && !replies ? stop(new SetupError(fault.error.message)) : fault.error;
      await sleep(wait, undefined, { signal }).catch(withReason);
    }
  }

  return {
    connection,
    sentences,
    wordingFor: (prompt) => wordingOf(sentences, prompt?.wording),
    takesImages: () => !refused.has("images"),
    async ask(request) {
      if (!model) throw new SetupError(NO_MODEL);
      const { purpose, system, parts, repeat, reply, say } = request;
      const { hash } = strictSchemaOf(reply);
      const { provider, output, temperature, maxTokens, apiVersion, reasoningEffort, body, headers } = settings;
      const extras = [reasoningEffort, body, headers, say("schema"), say("noNull")];
      const server = [baseUrl, model, provider, output, temperature, maxTokens, apiVersion, extras];
      // Feedback is left out: a valid reply serves the request, however many tries it took.
      const key = { document: request.document, name: `call-${hashOf([...server, system, parts, hash, repeat])}` };
      const stored = lookUp(cache, key, storedReply);
      if (stored) {
        const known = parseReply(stored.text, reply);
        if (!(known instanceof ModelError)) {
          request.onCall(callOf(purpose, stored.tokens, { cached: true, milliseconds: stored.milliseconds }));
          return known;
        }
      }
      const { response, value } = await sendWithRetries(request);
      if (value instanceof ModelError) throw value;
      cache.set(key, response);
      return value;
    },
  };
}

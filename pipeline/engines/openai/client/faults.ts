import { z } from "zod";
import { ModelError, type ModelFailure, messageOf, SetupError } from "../../../base/errors.ts";
import type { Connection } from "./settings.ts";

export const tokensSchema = z.object({
  prompt_tokens: z.number().catch(0),
  completion_tokens: z.number().catch(0),
  prompt_tokens_details: z.object({ cached_tokens: z.number().nullish() }).nullish(),
});
export type Tokens = z.infer<typeof tokensSchema>;

const serviceError = z.object({
  message: z.string().nullish(),
  type: z.string().nullish(),
  code: z.union([z.string(), z.number()]).nullish(),
  param: z.string().nullish(),
});

const completionSchema = z.object({
  error: z.union([serviceError, z.string().transform((message) => ({ message }))]).nullish(),
  usage: tokensSchema.nullish().catch(null),
  choices: z
    .array(
      z.object({
        finish_reason: z.string().nullish(),
        error: serviceError.nullish(),
        message: z.object({ content: z.string().nullish(), refusal: z.string().nullish() }).nullish(),
      }),
    )
    .nullish(),
});

/** A request that ended without an HTTP error and without a reply. Any tokens are still paid for. */
export class BadReply extends Error {
  readonly kind: ModelFailure;
  readonly tokens: Tokens | null;
  readonly error: unknown;

  constructor(kind: ModelFailure, message: string, tokens?: Tokens | null, error?: unknown) {
    super(message);
    this.kind = kind;
    this.tokens = tokens ?? null;
    this.error = error;
  }
}

export function checkCompletion(raw: unknown): void {
  const { data } = completionSchema.safeParse(raw);
  if (!data) throw new Error("its reply is not a chat completion");
  const [choice] = data.choices ?? [];
  const error = data.error ?? choice?.error;
  const fail = (kind: ModelFailure, message: string) => new BadReply(kind, message, data.usage, error);
  if (error || choice?.finish_reason === "error")
    throw fail("server-error", `the server reported an error: ${error?.message ?? "no cause given"}`);
  if (choice?.message?.refusal) throw fail("refusal", `the model refused: ${choice.message.refusal}`);
  if (choice?.finish_reason === "content_filter")
    throw fail("refusal", "the server's content filter stopped the reply.");
  if (choice?.finish_reason === "length") {
    throw fail("cut-off", "the model's reply was cut off. Raise openai.maxTokens, or lower openai.rangeCharacters.");
  }
  if (!choice?.message?.content?.trim()) throw fail("empty-reply", "the model's reply was empty.");
}

export type Fault =
  | { action: "stop"; error: SetupError }
  | { action: "fail"; error: ModelError }
  | { action: "drop-temperature"; error: ModelError }
  | { action: "retry"; error: ModelError; waitMs: number | null; limited: boolean; unreachable: boolean };

const NO_CREDIT = /insufficient_quota|credit_balance_exhausted|(?:spend|usage)_limit_exceeded/;
const httpError = z.object({
  status: z.number().optional(),
  headers: z.instanceof(Headers).optional(),
  error: serviceError.optional().catch(undefined),
});

function retryAfter(headers?: Headers): number | null {
  const milliseconds = Number.parseFloat(headers?.get("retry-after-ms") ?? "");
  if (milliseconds >= 0) return milliseconds;
  const header = headers?.get("retry-after") ?? "";
  const wait = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? null : Math.max(0, wait);
}

/** Shorter keys are placeholders, for servers that need none, and would match ordinary words. */
const SHORTEST_KEY = 8;

/** Servers quote a bad key back. */
export function withoutKey(text: string, key = ""): string {
  const secret = key.trim();
  return (secret.length < SHORTEST_KEY ? text : text.replaceAll(secret, "[key]")).replace(/\bsk-[\w*-]+/g, "[key]");
}

function remedyFor(complaint: string): string {
  if (/context.(length|window)|too (long|large)/i.test(complaint)) return " Lower openai.rangeCharacters.";
  return /image|vision|multimodal/i.test(complaint)
    ? ' If the model reads no images, set openai.images to "never".'
    : "";
}

/** The one place that decides what a failed call means. */
export function faultOf(thrown: unknown, { apiKey, baseUrl, model }: Connection): Fault {
  const { status: httpStatus, headers, error } = httpError.safeParse(thrown).data ?? {};
  // An error inside a 200 carries its status as its code.
  const status = httpStatus ?? (/^[45]\d\d$/.test(String(error?.code)) ? Number(error?.code) : undefined);
  const said = withoutKey(messageOf(thrown), apiKey).slice(0, 400);
  const complaint = `${said} ${error?.code} ${error?.type} ${error?.param}`;
  const server = new URL(baseUrl).host;
  const stop = (message: string): Fault => ({
    action: "stop",
    error: new SetupError(`${message} (${server} said: ${said})`),
  });
  const fail = (kind: ModelFailure, message: string): Fault => ({
    action: "fail",
    error: new ModelError(kind, message),
  });
  const retry = (kind: ModelFailure, message: string, unreachable = false): Fault => ({
    action: "retry",
    error: new ModelError(kind, message),
    waitMs: retryAfter(headers),
    limited: kind === "rate-limit",
    unreachable,
  });

  if (status === 402 || NO_CREDIT.test(`${error?.code} ${error?.type}`))
    return stop("The account has no credit or quota left. Add credit or raise its limit, then run again");
  if (thrown instanceof BadReply && status === undefined) {
    const isPassing = thrown.kind === "server-error" || thrown.kind === "empty-reply";
    return (isPassing ? retry : fail)(thrown.kind, said);
  }
  if (status === undefined) {
    if (/timed? ?out/i.test(said))
      return retry("timeout", "the model did not answer in time. Raise openai.timeoutSeconds.");
    return retry("server-error", `${server} cannot be reached (${said}). Check OPENAI_BASE_URL and the network.`, true);
  }
  if (status >= 300 && status < 400)
    return stop(
      `The server redirects to ${withoutKey(headers?.get("location") ?? "another address", apiKey)}, and documents go only where they are sent. Correct OPENAI_BASE_URL`,
    );
  if (status === 429) return retry("rate-limit", `the rate limit did not lift (${said}). Lower --concurrency.`);
  if (status === 408 || status === 409 || status >= 500) {
    const kind = status === 408 ? "timeout" : "server-error";
    return (headers?.get("x-should-retry") === "false" ? fail : retry)(kind, `the server failed: ${said}`);
  }
  if (/moderation|flagged|content_filter|content_policy/i.test(complaint))
    return fail("refusal", `the server refused it: ${said}`);
  if (status === 401 || status === 403)
    return stop("The API key was refused. Check OPENAI_API_KEY and what it may use");
  if (status === 404 || /model_not_found|not a valid model/i.test(complaint))
    return stop(`The model "${model}" was not found. Check --model, OPENAI_MODEL and OPENAI_BASE_URL`);
  const refused = `the server refused the request: ${said}`;
  if (/temperature/.test(complaint) && error?.param !== "response_format")
    return { action: "drop-temperature", error: new ModelError("bad-request", refused) };
  if (/response_format|json_schema/.test(complaint) && error?.code !== "context_length_exceeded") {
    return stop(
      'The server does not take this JSON Schema. Set openai.provider to match the server, or openai.output to "json"',
    );
  }
  return fail("bad-request", refused + remedyFor(complaint));
}

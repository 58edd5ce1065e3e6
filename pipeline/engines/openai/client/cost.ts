import type { Tokens } from "./completion.ts";
import type { ChatRequest } from "./request.ts";
import type { Price } from "./settings.ts";

/** A picture's tokens depend on the model. The budget also holds what its dearest call has cost. */
const IMAGE_TOKENS = 2000;
/** The marks around each message. */
const FRAME_TOKENS = 50;
/** For a reply whose length the server will not bound. */
const UNBOUNDED_REPLY_TOKENS = 4000;
/** Of the input price, where the price list has none of its own. */
const CACHE_WRITE_FACTOR = 1.25;

export function costOf(tokens: Tokens, price: Price | undefined): number | null {
  if (!price) return null;
  const reused = tokens.prompt_tokens_details?.cached_tokens ?? 0;
  const written = tokens.prompt_tokens_details?.cache_write_tokens ?? 0;
  const input =
    Math.max(0, tokens.prompt_tokens - reused - written) * price.input +
    reused * (price.cachedInput ?? price.input) +
    written * (price.cacheWrite ?? CACHE_WRITE_FACTOR * price.input);
  return (input + tokens.completion_tokens * price.output) / 1e6;
}

/** The most that a request can cost. No token is shorter than a byte. */
export function mostCost({ system, parts, schema, replyTokens }: ChatRequest, price: Price | undefined): number {
  const texts = parts.flatMap((part) => (part.type === "text" ? part.text : []));
  const bytes = Buffer.byteLength([system, JSON.stringify(schema), ...texts].join("\n\n"));
  const input = bytes + FRAME_TOKENS + (parts.length - texts.length) * IMAGE_TOKENS;
  const tokens = { prompt_tokens: input, completion_tokens: replyTokens ?? UNBOUNDED_REPLY_TOKENS };
  const written = { ...tokens, prompt_tokens_details: { cache_write_tokens: input } };
  return Math.max(costOf(tokens, price) ?? 0, costOf(written, price) ?? 0);
}

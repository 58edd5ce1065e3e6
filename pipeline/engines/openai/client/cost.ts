import type { Tokens } from "./completion.ts";
import type { ChatRequest } from "./request.ts";
import type { Connection, Price } from "./settings.ts";

// On the dear side: tables of figures take more tokens than prose does.
const CHARACTERS_PER_TOKEN = 3;
const IMAGE_TOKENS = 2000;
const REPLY_TOKENS = 1000;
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

/** What a request is likely to cost, before it is sent. */
export function estimateCost({ system, parts, schema }: ChatRequest, { price, settings }: Connection): number {
  const texts = parts.flatMap((part) => (part.type === "text" ? part.text : []));
  const characters = [system, JSON.stringify(schema), ...texts].join("").length;
  const tokens = {
    prompt_tokens: characters / CHARACTERS_PER_TOKEN + (parts.length - texts.length) * IMAGE_TOKENS,
    completion_tokens: settings.maxTokens ?? REPLY_TOKENS,
  };
  return costOf(tokens, price) ?? 0;
}

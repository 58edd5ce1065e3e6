import type { OpenaiSettings } from "./settings.ts";

const FIRST_LIMIT = 1024;
const GROWTH = 4;
/** Above what any model writes in one reply. */
const LAST_LIMIT = 2 ** 18;

/** The limit that the user has set on a reply's tokens, if there is one. */
export function givenLimit({ body, maxTokens }: OpenaiSettings): number | undefined {
  return [body?.max_completion_tokens, body?.max_tokens, maxTokens].find((limit) => typeof limit === "number");
}

/** Limits on replies' tokens, which let a budget know what a call can cost. Each purpose's grows with its replies. */
export function replyLimits() {
  const limits = new Map<string, number>();
  const of = (purpose: string) => limits.get(purpose) ?? FIRST_LIMIT;
  const raise = (purpose: string, tokens: number) =>
    limits.set(purpose, Math.min(LAST_LIMIT, Math.max(of(purpose), tokens)));
  return {
    of,
    noteReply: (purpose: string, tokens: number) => void raise(purpose, 2 * tokens),
    /** Whether a reply that was cut off at this limit is worth asking for again. */
    raiseAbove(purpose: string, limit: number): boolean {
      raise(purpose, GROWTH * limit);
      return limit < LAST_LIMIT;
    },
  };
}

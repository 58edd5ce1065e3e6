import { z } from "zod";
import type { ModelFailure } from "../../../base/errors.ts";
import type { Connection } from "./settings.ts";
export const tokensSchema = z.object({
  prompt_tokens: z.number().catch(0),
  completion_tokens: z.number().catch(0),
  prompt_tokens_details: z
    .object({ cached_tokens: z.number().nullish(), cache_write_tokens: z.number().nullish() })
    .nullish(),
});
export type Tokens = z.infer<typeof tokensSchema>;

export const serviceErrorSchema = z.object({
  message: z.string().nullish(),
  type: z.string().nullish(),
  code: z.union([z.string(), z.number()]).nullish(),
  param: z.string().nullish(),
});

/** Some reasoning models send a list of parts, of which only those of type `text` are the reply. */
const partsSchema = z
  .array(z.object({ type: z.string(), text: z.string().optional().catch(undefined) }))
  .transform((parts) => parts.map(({ type, text = "" }) => (/^(?:output_)?text$/.test(type) ? text : "")).join(""));

const completionSchema = z.object({
  error: z.union([serviceErrorSchema, z.string().transform((message) => ({ message }))]).nullish(),
  usage: tokensSchema.nullish().catch(null),
  system_fingerprint: z.string().nullish().catch(null),
  choices: z
    .array(
      z.object({
        finish_reason: z.string().nullish(),
        error: serviceErrorSchema.nullish(),
        message: z
          .object({ content: z.union([z.string(), partsSchema]).nullish(), refusal: z.string().nullish() })
          .nullish(),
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

/** Ollama drops what does not fit its context without a word, and then counts exactly as many tokens as that holds. */
function fillsOllamasContext({ system_fingerprint, usage }: z.infer<typeof completionSchema>): boolean {
  const tokens = usage?.prompt_tokens ?? 0;
  return system_fingerprint === "fp_ollama" && tokens >= 2048 && Number.isInteger(Math.log2(tokens));
}

/** The reply's text and tokens. Throws `BadReply` where it has no text that can be used. */
export function readCompletion(raw: unknown, { names: { settings } }: Connection) {
  const { data } = completionSchema.safeParse(Array.isArray(raw) ? raw[0] : raw);
  if (!data) throw new Error("its reply is not a chat completion");
  const [choice] = data.choices ?? [];
  const error = data.error ?? choice?.error;
  const fail = (kind: ModelFailure, message: string) => new BadReply(kind, message, data.usage, error);
  if (error || choice?.finish_reason === "error")
    throw fail("server-error", `the server reported an error: ${error?.message ?? "no cause given"}`);
  if (choice?.message?.refusal) throw fail("refusal", `the model refused: ${choice.message.refusal}`);
  if (choice?.finish_reason === "content_filter")
    throw fail("refusal", "the server's content filter stopped the reply.");
  if (fillsOllamasContext(data)) {
    const remedy = `Raise OLLAMA_CONTEXT_LENGTH, or lower ${settings}.rangeCharacters.`;
    throw fail("cut-off", `Ollama cut the request to ${data.usage?.prompt_tokens} tokens. ${remedy}`);
  }
  if (choice?.finish_reason === "length")
    throw fail(
      "cut-off",
      `the model's reply was cut off. Raise ${settings}.maxTokens, or lower openai.rangeCharacters.`,
    );
  const text = choice?.message?.content;
  if (!text?.trim()) throw fail("empty-reply", "the model's reply was empty.");
  return { text, tokens: data.usage?.prompt_tokens ? data.usage : null };
}

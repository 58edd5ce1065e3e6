import { z } from "zod";
import { paragraphs } from "../../../prompts/messages.ts";
import type { Wording } from "../../../prompts/wording.ts";
import type { Tokens } from "./completion.ts";
import type { Feature } from "./faults.ts";
import { FEATURES } from "./faults.ts";
import { givenLimit } from "./reply-limit.ts";
import type { OpenaiSettings } from "./settings.ts";
export type Part = { type: "text"; text: string } | { type: "image_url"; image_url: { url: string } };

export interface ChatRequest {
  purpose: string;
  /** The stable part. It goes first, so that the provider can cache it. */
  system: string;
  parts: Part[];
  schema: Record<string, unknown>;
  /** The most tokens that its reply may have. */
  replyTokens?: number;
  /** What the request makes use of. */
  features: ReadonlySet<Feature>;
}

export interface Reply {
  text: string;
  /** Null if the server does not count them. */
  tokens: Tokens | null;
}

export type Send = (request: ChatRequest, signal: AbortSignal) => Promise<Reply>;

const nullable = z.union([
  z
    .object({ anyOf: z.tuple([z.looseObject({ type: z.string() }), z.object({ type: z.literal("null") })]) })
    .transform(({ anyOf: [inner] }) => inner),
  z
    .looseObject({ type: z.tuple([z.string(), z.literal("null")]) })
    .transform(({ type: [type], ...rest }): Record<string, unknown> => ({ ...rest, type })),
]);

/** The same schema with an empty text in place of null, for servers that allow few nullable properties. */
function withoutNulls(schema: Record<string, unknown>): Record<string, unknown> {
  return JSON.parse(JSON.stringify(schema), (_key, node) => {
    const inner = nullable.safeParse(node).data;
    if (inner?.type === "boolean") return { type: "string", enum: ["true", "false", ""] };
    if (inner?.type !== "string") return node;
    return Array.isArray(inner.enum) ? { ...inner, enum: [...inner.enum, ""] } : inner;
  });
}

/** A request as it is sent, without what the server has refused before. */
export function chatRequest(
  {
    purpose,
    system,
    parts,
    schema,
    feedback,
    say,
    replyTokens,
  }: Omit<ChatRequest, "features"> & { feedback: string[]; say: Wording },
  settings: OpenaiSettings,
  refused: ReadonlySet<Feature>,
): ChatRequest {
  const { output, temperature } = settings;
  const given = givenLimit(settings);
  const isStrict = output === "schema" && !refused.has("schema");
  const wanted: Record<Feature, boolean> = {
    schema: isStrict,
    nulls: isStrict,
    json: !isStrict && output !== "text",
    temperature: temperature !== undefined,
    limit: given === undefined && replyTokens !== undefined,
    images: parts.some((part) => part.type === "image_url"),
  };
  const features = new Set(FEATURES.filter((feature) => wanted[feature] && !refused.has(feature)));
  const lacksNulls = isStrict && refused.has("nulls") && purpose === "extract";
  const sent = lacksNulls ? withoutNulls(schema) : schema;
  const shape = () => say("schema", { schema: JSON.stringify(sent) });
  // A server may take a schema and pass it by, so a second try spells it out.
  const faults = [
    ...feedback.map((fault) => say("retry", { fault })),
    ...(isStrict && feedback.length ? [shape()] : []),
  ];
  return {
    purpose,
    system: paragraphs(system, lacksNulls && say("noNull"), !isStrict && shape()),
    parts: [...parts, ...faults.map((text) => ({ type: "text" as const, text }))],
    schema: sent,
    replyTokens: features.has("limit") ? replyTokens : given,
    features,
  };
}

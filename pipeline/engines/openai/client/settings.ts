import { z } from "zod";
import type { ProxySettings } from "../../../base/http.ts";

const SET_BY_PAWL = ["model", "messages", "response_format", "stream", "n"];

/** How to reach a model and what to send it, with no default filled in. */
export const serverSettingsSchema = z.strictObject({
  provider: z.enum(["openai", "azure", "ollama", "vllm", "openrouter"]).optional(),
  baseUrl: z.url({ protocol: /^https?$/ }).optional(),
  /** For Azure's dated routes. */
  apiVersion: z.string().optional(),
  /** The last two put the schema into the prompt. `json` asks for JSON mode, and `text` sends no `response_format`. */
  output: z.enum(["schema", "json", "text"]).optional(),
  temperature: z.number().min(0).max(2).optional(),
  maxTokens: z.int().positive().optional(),
  reasoningEffort: z.enum(["none", "minimal", "low", "medium", "high", "xhigh", "max"]).optional(),
  body: z
    .record(z.string(), z.json())
    .refine(
      (body) => !SET_BY_PAWL.some((key) => key in body),
      `Pawl itself sets ${SET_BY_PAWL.join(", ")}. Leave them out`,
    )
    .optional(),
  headers: z.record(z.string().regex(/^[\w-]+$/), z.string()).optional(),
  timeoutSeconds: z.number().positive().max(86_400).optional(),
  retries: z.int().min(0).optional(),
});

const { provider, output, timeoutSeconds, retries } = serverSettingsSchema.shape;

export const openaiSettingsSchema = serverSettingsSchema.extend({
  provider: provider.unwrap().default("openai"),
  output: output.unwrap().default("schema"),
  timeoutSeconds: timeoutSeconds.unwrap().default(180),
  retries: retries.unwrap().default(4),
  images: z.enum(["auto", "always", "never"]).default("auto"),
  /** Whether a reply gives a reason and a confidence for each value. */
  reasons: z.boolean().default(true),
  /** How much document text goes into one call. */
  rangeCharacters: z.int().min(200).optional(),
});
export type OpenaiSettings = z.infer<typeof openaiSettingsSchema>;

/** For a million tokens. */
export const priceSchema = z.strictObject({
  input: z.number().nonnegative(),
  cachedInput: z.number().nonnegative().optional(),
  cacheWrite: z.number().nonnegative().optional(),
  output: z.number().nonnegative(),
});
export type Price = z.infer<typeof priceSchema>;

export interface SchemaLimits {
  properties: number;
  levels: number;
  enumValues: number;
  characters: number;
}

interface Provider {
  baseUrl: string | null;
  needsKey: boolean;
  tokenLimitName: "max_tokens" | "max_completion_tokens";
  rangeCharacters: number;
  limits: SchemaLimits;
}

const OPENAI: Provider = {
  baseUrl: "https://api.openai.com/v1",
  needsKey: true,
  tokenLimitName: "max_completion_tokens",
  rangeCharacters: 40_000,
  limits: { properties: 5000, levels: 10, enumValues: 1000, characters: 120_000 },
};

export const PROVIDERS: Record<OpenaiSettings["provider"], Provider> = {
  openai: OPENAI,
  azure: { ...OPENAI, baseUrl: null, limits: { properties: 100, levels: 5, enumValues: 500, characters: 15_000 } },
  // Ollama's context is often 4,096 tokens, and it drops what does not fit without a word.
  ollama: {
    ...OPENAI,
    baseUrl: "http://localhost:11434/v1",
    needsKey: false,
    tokenLimitName: "max_tokens",
    rangeCharacters: 5000,
  },
  vllm: { ...OPENAI, baseUrl: "http://localhost:8000/v1", needsKey: false, tokenLimitName: "max_tokens" },
  openrouter: { ...OPENAI, baseUrl: "https://openrouter.ai/api/v1", tokenLimitName: "max_tokens" },
};

/** One model on one server. */
export interface Connection {
  settings: OpenaiSettings;
  baseUrl: string;
  apiKey: string;
  /** Those of the settings, with their variables filled in. */
  headers: Record<string, string>;
  /** What messages call its settings and its variables: `openai` and `OPENAI`, unless it is the reflecting model. */
  names: { settings: string; variables: string };
  proxy: ProxySettings;
  model: string;
  price: Price | undefined;
}

export const NO_MODEL = 'No model is named. Give --model, OPENAI_MODEL, or "model" in pawl.yaml.';

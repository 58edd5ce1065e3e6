import { z } from "zod";
import type { ProxySettings } from "../../../base/http.ts";

export const openaiSettingsSchema = z.strictObject({
  provider: z.enum(["openai", "azure", "ollama", "vllm", "openrouter"]).default("openai"),
  baseUrl: z.url({ protocol: /^https?$/ }).optional(),
  /** For Azure's dated routes. */
  apiVersion: z.string().optional(),
  /** `json` is for servers without structured output: the schema goes into the prompt instead. */
  output: z.enum(["schema", "json"]).default("schema"),
  images: z.enum(["auto", "always", "never"]).default("auto"),
  temperature: z.number().min(0).max(2).optional(),
  maxTokens: z.int().positive().optional(),
  timeoutSeconds: z.number().positive().max(86_400).default(180),
  retries: z.int().min(0).default(4),
  /** How much document text goes into one call. */
  rangeCharacters: z.int().min(200).optional(),
});
export type OpenaiSettings = z.infer<typeof openaiSettingsSchema>;

/** For a million tokens. */
export const priceSchema = z.strictObject({
  input: z.number().nonnegative(),
  cachedInput: z.number().nonnegative().optional(),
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
  proxy: ProxySettings;
  model: string;
  price: Price | undefined;
}

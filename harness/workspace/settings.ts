import { z } from "zod";
import {
  openaiSettingsSchema,
  priceSchema,
  serverSettingsSchema,
} from "../../pipeline/engines/openai/client/settings.ts";
import { promptNameSchema } from "../../pipeline/prompts/prompt.ts";
import { engineSettingSchema } from "./engine-settings.ts";

export const localeSchema = z
  .string()
  .overwrite((locale) => locale.trim().replaceAll("_", "-"))
  .refine(
    (locale) => /^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(locale) && isSupported(locale) && !isBareCountry(locale),
    'it should be a language and region, such as "en-GB"',
  );

/** "UK" is meant as Britain and would be read as Ukrainian, in which 1,250 is a little over one. */
function isBareCountry(locale: string): boolean {
  return /^[A-Z]{2}$/.test(locale) && new Intl.Locale(`und-${locale}`).maximize().language !== locale.toLowerCase();
}

function isSupported(locale: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  } catch {
    return false;
  }
}

const share = z.number().min(0).max(1);

/** `pawl.yaml`. Every setting is optional. */
export const settingsSchema = z.strictObject({
  format: z.literal(1).default(1),
  engine: engineSettingSchema.default("layout"),
  model: z.string().optional(),
  concurrency: z.int().min(1).default(8),
  /** For documents that belong to no dataset. */
  locale: localeSchema.optional(),
  openai: openaiSettingsSchema.prefault({}),
  /** For the model that edits prompts. */
  reflection: serverSettingsSchema.prefault({}),
  prices: z.record(z.string(), priceSchema).default({}),
  ocr: z.strictObject({ languages: z.array(z.string()).min(1).default(["eng"]) }).prefault({}),
  cache: z.strictObject({ maxMegabytes: z.number().positive().default(2000) }).prefault({}),
  evaluators: z.array(z.string()).default([]),
  improve: z
    .strictObject({
      reflectionModel: z.string().optional(),
      /** The prompts to work on, in place of those that the engine gains most from. */
      prompts: z.array(promptNameSchema).min(1).optional(),
      /** The name of the score to raise: an evaluator of the user's own, in place of `extraction`. */
      objective: z.string().optional(),
      allowUnproven: z.boolean().default(false),
      workedExamples: z.boolean().default(false),
      /** How much lower a cheaper model may score and count as no worse. */
      margin: z.number().gt(0).lt(1).default(0.01),
      maxCalls: z.int().positive().optional(),
      maxCost: z.number().positive().optional(),
      maxMinutes: z.number().positive().optional(),
      maxPromptSize: z.int().positive().default(24_000),
      rounds: z.int().min(0).default(12),
      repeats: z.int().min(1).default(1),
      seed: z.int().default(1),
    })
    .prefault({}),
  ask: z.strictObject({ embeddingModel: z.string().optional() }).prefault({}),
  review: z.strictObject({ minConfidence: share.default(0.5), addLabels: z.boolean().default(true) }).prefault({}),
  thresholds: z
    .strictObject({
      failureRate: share.default(0.05),
      reviewRate: share.optional(),
      p95Seconds: z.number().positive().optional(),
      /** How far any rate may move from one period to the next. */
      drift: share.optional(),
    })
    .prefault({}),
  server: z
    .strictObject({
      hosts: z.array(z.string()).default([]),
      origins: z.array(z.url({ protocol: /^https?$/ })).default([]),
      maxUploadMegabytes: z.number().positive().default(100),
    })
    .prefault({}),
  langsmith: z.strictObject({ hide: z.enum(["sensitive", "documents"]).default("sensitive") }).prefault({}),
});
export type Settings = z.infer<typeof settingsSchema>;

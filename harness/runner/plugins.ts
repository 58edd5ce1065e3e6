import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { SCORE_NAMES } from "../../evaluators/base/score.ts";
import { DocumentError, messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { sha256 } from "../../pipeline/base/hash.ts";
import type { Throttle } from "../../pipeline/base/throttle.ts";
import type { Call } from "../../pipeline/base/usage.ts";
import type { Engine } from "../../pipeline/engines/engine.ts";
import { layoutEngine } from "../../pipeline/engines/layout/engine.ts";
import type { Meter } from "../../pipeline/engines/openai/client/model.ts";
import { locateAnswers } from "../../pipeline/locate/locate.ts";
import { fieldGuide, paragraphs } from "../../pipeline/prompts/messages.ts";
import { pageText } from "../../pipeline/read/page/page-text.ts";
import { answersOf } from "../../pipeline/records/extracted-values.ts";
import { valuesSchema } from "../../pipeline/records/record.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { withDeclaredNames } from "../datasets/raw-labels.ts";
import { shown } from "../files/files.ts";
import type { CustomEngine, CustomEvaluator, EngineInput, EvaluatorInput } from "./plugin-api.ts";

const verdictSchema = z
  .object({ score: z.number().min(0).max(1), findings: z.array(z.string()).optional() })
  .nullable();

const isFunction = z.custom((value) => typeof value === "function");
const nameSchema = z.string().regex(/^[a-z\d][\w-]*$/i);

async function importDefault<T>(path: string, shape: z.ZodType, expected: string): Promise<T> {
  const module: { default?: unknown } = await import(pathToFileURL(path).href).catch((cause) => {
    throw new SetupError(
      `${shown(path)}: it cannot be loaded (${messageOf(cause)}). Give the path of a JavaScript module.`,
      { cause },
    );
  });
  if (!shape.safeParse(module.default).success)
    throw new SetupError(`${shown(path)}: its default export should be ${expected}.`);
  return module.default as T;
}

/** Extraction comes from the module. Sorting, schemas and table plans stay with the layout engine. */
export async function loadCustomEngine(path: string, throttle: Throttle, meter?: Meter): Promise<Engine> {
  const name = nameSchema.refine((given) => given !== "layout" && given !== "openai");
  const custom = await importDefault<CustomEngine>(
    path,
    z.object({ name, model: z.string().optional(), version: z.string().optional(), extract: isFunction }),
    "{ name, extract(input) }, with a name of its own",
  );
  const { model } = custom;
  const extractWith = async (input: EngineInput, onCall: (call: Call) => void) => {
    // Where it asks a model, each document counts as one call, at a price that Pawl cannot know.
    const settle = model ? await meter?.start() : undefined;
    const start = performance.now();
    try {
      return valuesSchema.parse(JSON.parse(JSON.stringify((await custom.extract(input)) ?? null)));
    } catch (cause) {
      const said = cause instanceof z.ZodError ? "it did not return an object of values" : maskText(messageOf(cause));
      throw new DocumentError(input.file, "engine-error", `the engine ${custom.name} failed: ${said}`, { cause });
    } finally {
      const milliseconds = Math.round(performance.now() - start);
      const call = model && {
        purpose: "extract",
        model,
        cached: false,
        inputTokens: 0,
        outputTokens: 0,
        cost: null,
        milliseconds,
      };
      if (call) for (const note of [settle, onCall]) note?.(call);
    }
  };
  return {
    ...layoutEngine,
    name: custom.name,
    model: model ?? null,
    settings: [sha256(readFileSync(path)), custom.version],
    async extract({ document, fields, prompt, locale, bytes, onCall }) {
      const promptText = paragraphs(prompt.instructions, fieldGuide(fields, prompt));
      const input = {
        file: document.file,
        bytes: await bytes(),
        pages: document.pages.map(pageText),
        // Copies, since every other document is read with the same ones.
        fields: structuredClone(fields),
        locale,
        prompt: structuredClone(prompt),
        promptText,
      };
      const values = await throttle.run(() => extractWith(input, onCall));
      const named = withDeclaredNames(fields, values, () => {});
      return locateAnswers(document, locale, fields, answersOf(fields, named, locale, `Given by ${custom.name}.`));
    },
  };
}

export async function loadCustomEvaluators(root: string, paths: readonly string[]): Promise<CustomEvaluator[]> {
  const name = nameSchema.refine((given) => SCORE_NAMES.every((taken) => taken !== given));
  const evaluators = await Promise.all(
    paths.map(async (path): Promise<CustomEvaluator> => {
      const custom = await importDefault<CustomEvaluator>(
        resolve(root, path),
        z.object({ name, score: isFunction }),
        "{ name, score(input) }, with a name of its own",
      );
      const score = async (input: EvaluatorInput) => {
        try {
          return verdictSchema.parse(await custom.score(structuredClone(input)));
        } catch (cause) {
          const said =
            cause instanceof z.ZodError ? "it must return null, or { score } from 0 to 1" : maskText(messageOf(cause));
          throw new SetupError(`${path}: the evaluator failed on ${input.file}: ${said}`, { cause });
        }
      };
      return { name: custom.name, score };
    }),
  );
  const names = evaluators.map((evaluator) => evaluator.name);
  const twin = names.findIndex((one, index) => names.indexOf(one) < index);
  if (twin >= 0) throw new SetupError(`${paths[twin]}: another evaluator is named "${names[twin]}" too. Rename one.`);
  return evaluators;
}

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { SCORE_NAMES } from "../../evaluators/base/score.ts";
import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import type { CustomEngine } from "../../pipeline/engines/own/interface.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { shown } from "../files/files.ts";
import { BUILT_IN_ENGINES } from "../workspace/engine-settings.ts";
import { hashOfFiles } from "../workspace/watched-files.ts";
import type { CustomEvaluator, EvaluatorInput } from "./plugin-api.ts";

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

export const customEngineSchema = z.object({
  name: nameSchema.refine((given) => !BUILT_IN_ENGINES.includes(given)),
  model: z.string().optional(),
  version: z.string().optional(),
  extract: isFunction,
});

export function loadCustomEngine(path: string): Promise<CustomEngine> {
  return importDefault(path, customEngineSchema, "{ name, extract(input) }, with a name of its own");
}

export interface LoadedEvaluator extends CustomEvaluator {
  /** Of its module's own file. */
  hash: string;
}

export async function loadCustomEvaluators(root: string, paths: readonly string[]): Promise<LoadedEvaluator[]> {
  const name = nameSchema.refine((given) => SCORE_NAMES.every((taken) => taken !== given));
  const evaluators = await Promise.all(
    paths.map(async (path): Promise<LoadedEvaluator> => {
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
      return { name: custom.name, score, hash: hashOfFiles(root, [path]) };
    }),
  );
  const names = evaluators.map((evaluator) => evaluator.name);
  const twin = names.findIndex((one, index) => names.indexOf(one) < index);
  if (twin >= 0) throw new SetupError(`${paths[twin]}: another evaluator is named "${names[twin]}" too. Rename one.`);
  return evaluators;
}

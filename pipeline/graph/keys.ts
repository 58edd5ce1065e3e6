import type { CacheKey } from "../base/cache.ts";
import { hashOf } from "../base/hash.ts";
import { memoize } from "../base/memo.ts";
import { engineFor, engineKey } from "../engines/engine.ts";
import { promptHash } from "../prompts/prompt.ts";
import type { Target } from "../rules/validate.ts";
import type { PipelineSetup } from "./setup.ts";
import { classificationOf, fixedTargetOf } from "./setup.ts";

/** Stands for the schema that a batch will infer, before it has. */
const UNKNOWN: Target = { dataset: null, locale: "", fields: {}, rules: [] };

/** The names under which a pipeline keeps things. Each changes with all that the thing depends on. */
export function keysFor(setup: PipelineSetup) {
  const [fixed, classification] = [fixedTargetOf(setup), classificationOf(setup)];
  const engineOf = ({ dataset }: Target) => engineFor(setup.engine, setup.promptsFor(dataset).extract);
  const settings = memoize((target: Target) =>
    hashOf([
      engineKey(engineOf(target)),
      JSON.stringify(target),
      promptHash(setup.promptsFor(target.dataset).extract),
      setup.minConfidence,
      setup.readerKey,
      setup.repeat,
    ]),
  );
  // A cached result says what it cost. At another price it is made again, from replies that are cached themselves.
  const resultName = memoize(
    (target: Target) =>
      `result-${setup.engine.own ? "own-" : ""}${hashOf([settings(target), engineOf(target).price ?? null])}`,
  );
  return {
    id: (sha256: string, target: Target | null) => hashOf([sha256, target && settings(target)]),
    result: (sha256: string, target: Target): CacheKey => ({ document: sha256, name: resultName(target) }),
    /** It starts with the document's hash, so that it can be erased with the document. */
    thread(file: string, sha256: string): string {
      const route = fixed
        ? settings(fixed)
        : [classification?.key, classification?.targets.map(settings), settings(UNKNOWN)];
      return `${sha256}/${hashOf([file, sha256, setup.reviewing ?? false, route])}`;
    },
  };
}

/** `choice` stands for the kinds that a document is classified into. */
export function kindKey(setup: PipelineSetup, choice: string, sha256: string): CacheKey {
  const prompt = setup.promptsFor(null).extract;
  const settings = [engineKey(engineFor(setup.engine, prompt)), choice, prompt.wording, setup.readerKey];
  return { document: sha256, name: `kind-${hashOf(settings)}` };
}

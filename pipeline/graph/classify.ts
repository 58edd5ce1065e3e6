import { z } from "zod";
import { cached } from "../base/cache.ts";
import type { Call } from "../base/usage.ts";
import { engineFor } from "../engines/engine.ts";
import { withFeedback } from "../engines/feedback.ts";
import type { Document } from "../read/page/document.ts";
import type { Target } from "../rules/validate.ts";
import type { Inferred } from "./inferred-kinds.ts";
import { targetOfKind } from "./inferred-kinds.ts";
import { kindKey } from "./keys.ts";
import type { Classification, PipelineSetup } from "./setup.ts";
import { classificationOf } from "./setup.ts";

export function targetNamed(setup: PipelineSetup, dataset: unknown): Target | null {
  return classificationOf(setup)?.targets.find((target) => target.dataset === dataset) ?? null;
}

function kindOf(
  setup: PipelineSetup,
  { kinds, key }: Pick<Classification, "kinds" | "key">,
  document: Document,
  onCall: (call: Call) => void,
): Promise<string | null> {
  const { engine, cache, repeat, promptsFor } = setup;
  return cached(cache, kindKey(setup, key, document.sha256), z.string().nullable(), async () => {
    const request = { document, kinds: await kinds(), prompt: promptsFor(null).extract, repeat, onCall };
    return withFeedback((feedback) => engineFor(engine, request.prompt).classify({ ...request, feedback }));
  });
}

/** The dataset that a document fits, or null. */
export async function classifyDocument(
  setup: PipelineSetup,
  document: Document,
  onCall: (call: Call) => void,
): Promise<Target | null> {
  const classification = classificationOf(setup);
  if (!classification?.targets.length) return null;
  return targetNamed(setup, await kindOf(setup, classification, document, onCall));
}

export async function classifyAsInferred(
  setup: PipelineSetup,
  inferred: Inferred,
  document: Document,
  onCall: (call: Call) => void,
): Promise<Target> {
  if (!inferred.kinds.length) return inferred.general;
  const choice = { key: inferred.key, kinds: async () => inferred.kinds.map(({ kind }) => kind) };
  return targetOfKind(inferred, await kindOf(setup, choice, document, onCall));
}

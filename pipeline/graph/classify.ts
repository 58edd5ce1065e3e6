import { z } from "zod";
import { cached } from "../base/cache.ts";
import type { Call } from "../base/usage.ts";
import { withFeedback } from "../engines/feedback.ts";
import type { Document } from "../read/page/document.ts";
import type { Target } from "../rules/validate.ts";
import { kindKey } from "./keys.ts";
import type { PipelineSetup } from "./setup.ts";
import { classificationOf } from "./setup.ts";

export function targetNamed(setup: PipelineSetup, dataset: unknown): Target | null {
  return classificationOf(setup)?.targets.find((target) => target.dataset === dataset) ?? null;
}

/** The dataset that a document fits, or null. */
export async function classifyDocument(
  setup: PipelineSetup,
  document: Document,
  onCall: (call: Call) => void,
): Promise<Target | null> {
  const { engine, cache, repeat } = setup;
  const classification = classificationOf(setup);
  if (!classification?.targets.length) return null;
  const kinds = await classification.kinds();
  const name = await cached(cache, kindKey(setup, document.sha256), z.string().nullable(), () =>
    withFeedback((feedback) => engine.classify({ document, kinds, feedback, repeat, onCall })),
  );
  return targetNamed(setup, name);
}

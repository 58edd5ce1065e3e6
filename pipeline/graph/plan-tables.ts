import { cached } from "../base/cache.ts";
import { ModelError } from "../base/errors.ts";
import { hashOf } from "../base/hash.ts";
import { engineFor, engineKey } from "../engines/engine.ts";
import { withFeedback } from "../engines/feedback.ts";
import { promptHash } from "../prompts/prompt.ts";
import type { Target } from "../rules/validate.ts";
import type { TablePlan } from "../tables/plan.ts";
import { defaultPlan, planFaults, tablePlanSchema } from "../tables/plan.ts";
import type { EngineSetup } from "./setup.ts";

export interface Planned {
  plan: TablePlan;
  /** Why the engine's plan was set aside for the default one. */
  findings: string[];
}

export async function planTables(setup: EngineSetup, { dataset, fields, locale }: Target): Promise<Planned> {
  const { repeat, onCall } = setup;
  const { "plan-tables": prompt, extract } = setup.promptsFor(dataset);
  const engine = engineFor(setup.engine, prompt, extract);
  const fallback = (cause: string) => ({
    plan: defaultPlan(fields),
    findings: [`The table plan was unusable, so the default one was used: ${cause}`],
  });
  try {
    const name = `plan-${hashOf([engineKey(engine), promptHash(prompt), Object.entries(fields), repeat])}`;
    const plan = await cached(setup.cache, { document: null, name }, tablePlanSchema, () =>
      withFeedback((feedback) => engine.planTables({ fields, prompt, locale, feedback, repeat, onCall })),
    );
    const faults = planFaults(plan, fields);
    return faults.length ? fallback(faults.join("; ")) : { plan, findings: [] };
  } catch (error) {
    if (error instanceof ModelError) return fallback(error.message);
    throw error;
  }
}

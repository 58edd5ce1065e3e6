import type { Proposer, Search } from "../search/search.ts";
import { proposeAnswerCues } from "./answer-cues.ts";
import { proposeCues } from "./cues.ts";
import { proposeMerges } from "./merge.ts";
import { proposeByReflection } from "./reflection.ts";
import { proposeSchemaGuides } from "./schema-guides.ts";
import { proposeTableGuides } from "./table-guides.ts";
import { proposeWorkedExample } from "./worked-examples.ts";

const MERGE_EVERY = 4;

/** Who proposes in each round: first those that need no model, then reflection, with merges in between. */
export function scheduleOf({ reflector, settings, runner, prompts }: Search): Proposer[] {
  const reflections = Array.from({ length: reflector ? settings.rounds : 0 }, (_, index) =>
    (index + 1) % MERGE_EVERY === 0 || index + 1 === settings.rounds
      ? [proposeByReflection, proposeMerges]
      : [proposeByReflection],
  );
  if (prompts.includes("answer")) return [proposeAnswerCues, ...reflections.flat()];
  const examples = settings.workedExamples && runner.engine.model !== null ? [proposeWorkedExample] : [];
  return [proposeCues, proposeMerges, proposeTableGuides, proposeSchemaGuides, ...reflections.flat(), ...examples];
}

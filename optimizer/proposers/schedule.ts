import type { PromptName } from "../../pipeline/prompts/prompt.ts";
import { FRESH_DOCUMENTS } from "../search/batches.ts";
import type { Proposer } from "../search/round.ts";
import type { Search } from "../search/search.ts";
import { proposeAnswerCues } from "./answer-cues.ts";
import { proposeCues } from "./cues.ts";
import { proposeByReflection } from "./reflection.ts";
import { proposeSchemaGuides } from "./schema-guides.ts";
import { proposeTableGuides } from "./table-guides.ts";
import { MAX_EXAMPLES, proposeWorkedExample } from "./worked-examples.ts";

/** A run of rounds with one proposer, on one prompt. */
export interface Stage {
  prompt: PromptName;
  proposer: string;
  propose: Proposer;
  rounds: number;
  /** It ends after this many rounds in a row that keep nothing. */
  patience: number;
  /** New train documents for each round. */
  fresh: number;
}

const LEARNERS: Record<PromptName, [string, Proposer]> = {
  extract: ["cues", proposeCues],
  "infer-schema": ["schema-guides", proposeSchemaGuides],
  "plan-tables": ["table-guides", proposeTableGuides],
  answer: ["cues", proposeAnswerCues],
};

/** For each prompt: the proposer that needs no model, then reflection, then worked examples for what is left. */
export function scheduleOf({ reflector, settings, runner: { engine }, prompts, files }: Search): Stage[] {
  const isModel = engine.name === "openai";
  return prompts.flatMap((prompt) => {
    const [learner, learn] = LEARNERS[prompt];
    const stages = [
      !((isModel || files.length > 0) && learner === "cues") && {
        proposer: learner,
        propose: learn,
        rounds: 1,
        patience: 1,
        fresh: 2 * FRESH_DOCUMENTS,
      },
      // The layout engine reads nothing of the answer prompt that a model could write.
      reflector &&
        (isModel || prompt !== "answer") && {
          proposer: "reflection",
          propose: proposeByReflection,
          rounds: settings.rounds,
          patience: 3,
          fresh: FRESH_DOCUMENTS,
        },
      settings.workedExamples &&
        engine.model !== null &&
        !files.length &&
        prompt === "extract" && {
          proposer: "worked-examples",
          propose: proposeWorkedExample,
          rounds: MAX_EXAMPLES,
          patience: 1,
          fresh: 0,
        },
    ];
    return stages.flatMap((stage) => (stage ? { ...stage, prompt } : []));
  });
}

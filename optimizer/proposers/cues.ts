import { remembered } from "../../pipeline/base/memo.ts";
import { isInNestedList } from "../../pipeline/engines/layout/choose.ts";
import { namesSeveral, parseFeature, weightsOf } from "../../pipeline/engines/layout/features/wording.ts";
import { weightsFor } from "../../pipeline/engines/layout/rank.ts";
import type { Prompt } from "../../pipeline/prompts/prompt.ts";
import { guideFor } from "../../pipeline/prompts/prompt.ts";
import type { Leaf } from "../../pipeline/records/fields.ts";
import { groupsOf } from "../../pipeline/records/rows.ts";
import type { Example } from "../learner/examples.ts";
import { examplesFor, isAlreadyRight } from "../learner/examples.ts";
import type { FitOptions } from "../learner/fit-cues.ts";
import { CUE_PRICES, fitCues } from "../learner/fit-cues.ts";
import type { Proposer } from "../search/round.ts";
import { promptWith } from "../search/search.ts";
import { bestCues, withChangedCues } from "./learned-cues.ts";

/** An engine that asks a model can use only a few plain cues, and each further set would cost a run over dev. */
const PRICE_FOR_A_MODEL = 1.5;

/** A field's cues at each price, or null if those that it has make no mistake. */
export function learnedCues(
  leaf: Leaf,
  examples: readonly Example[],
  prompt: Prompt,
  options: Pick<FitOptions, "admits" | "prices">,
): string[][] | null {
  const { cues = [] } = guideFor(prompt, leaf);
  if (isAlreadyRight(examples, weightsFor(leaf, cues))) return null;
  // A cue with several terms stays as it is. Where one of them needs another weight, a later cue gives it.
  const builtIn = weightsFor(leaf, cues.filter(namesSeveral));
  const inherited = weightsOf(cues.filter((cue) => !namesSeveral(cue)));
  return fitCues(examples, { builtIn, inherited, ...options }).map((changed) =>
    withChangedCues(cues, changed, builtIn),
  );
}

/** Needs no model: finds where each train label stands, and proposes the cues that tell it from the other candidates. */
export const proposeCues: Proposer = async (search, round) => {
  const { dataset, runner } = search;
  if (!Object.values(round.seen).some(({ errors }) => Object.keys(errors).length)) return [];
  const [documents, memorisation] = [await search.readTrain(), await search.memorisation()];
  const prices = runner.engine.model === null ? CUE_PRICES : [PRICE_FOR_A_MODEL];
  const current = await promptWith(search, "extract", round.kept);
  const admitted = new Map<string, boolean>();
  const admits = (feature: string) => {
    const understood = parseFeature(feature);
    // It must read back as it was written, which "starting with" before the term "ON A LINE WITH" would not.
    if (understood?.feature !== feature) return false;
    const { term } = understood;
    // A stray letter, or a word that is run together with a number, would mean nothing to a reviewer.
    if (term !== null && /(?:^| )[A-Z](?: |$)|\d \S|\S \d/.test(term)) return false;
    return term === null || remembered(admitted, term, () => !memorisation.inTerm(term));
  };

  const learned = new Map<string, string[][]>();
  for (const group of groupsOf(dataset.fields).filter(({ leaves }) => !leaves.some(isInNestedList))) {
    for (const [leaf, examples] of examplesFor(documents, group, dataset.locale)) {
      if (!examples.some(({ right }) => right.includes(true)) || search.budget.exhausted() === "--max-minutes")
        continue;
      const sets = learnedCues(leaf, examples, current, { admits, prices });
      if (sets) learned.set(leaf.name, sets);
    }
  }
  return bestCues(search, round, learned);
};

import { remembered } from "../../pipeline/base/memo.ts";
import { own } from "../../pipeline/base/own.ts";
import { isInNestedList } from "../../pipeline/engines/layout/extract.ts";
import { parseFeature, weightsOf } from "../../pipeline/engines/layout/features/wording.ts";
import { builtInWeights, weightsFor } from "../../pipeline/engines/layout/rank.ts";
import { type Cue, cueText, MAX_CUES_PER_FIELD, parseCue } from "../../pipeline/prompts/cues.ts";
import type { Guide } from "../../pipeline/prompts/prompt.ts";
import type { Leaf } from "../../pipeline/records/fields.ts";
import { groupsOf } from "../../pipeline/records/rows.ts";
import { examplesFor, isAlreadyRight } from "../learner/examples.ts";
import { CUE_PRICES, fitCues } from "../learner/fit-cues.ts";
import { poolOf } from "../search/candidate.ts";
import { withGuides, withOwnGuides } from "../search/own-guides.ts";
import type { Proposer } from "../search/search.ts";
import { sizeFault } from "../search/size-cap.ts";
import { trialBatch } from "../search/trial-batch.ts";

/** Needs no model: finds where each train label stands, and proposes the cues that tell it from the other candidates. */
export const proposeCues: Proposer = async (search, { pool, random }) => {
  const { dataset, runner, settings } = search;
  const [baseline] = poolOf(pool, "extract");
  const trial = trialBatch(search.train, baseline, random).map(({ file }) => file);
  if (!trial.length) return [];
  const [documents, memorisation] = [await search.readTrain(), await search.memorisation()];
  // A model is helped by a few plain cues, and each proposal costs it a run over dev.
  const levels = runner.engine.model === null ? CUE_PRICES : [{ name: "a few strong cues", price: 1.5 }];
  const start = withOwnGuides(baseline.content, dataset.fields);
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

  const learned = new Map<string, Guide[]>();
  for (const group of groupsOf(dataset.fields).filter(({ leaves }) => !leaves.some(isInNestedList))) {
    for (const [leaf, examples] of examplesFor(documents, group, dataset.locale)) {
      if (!examples.some(({ right }) => right.includes(true)) || search.budget.exhausted() === "--max-minutes")
        continue;
      const guide = own(start.fields, leaf.name) ?? {};
      const options = {
        builtIn: builtInWeights(leaf),
        inherited: weightsOf(guide.cues ?? []),
        admits,
        prices: levels.map(({ price }) => price),
      };
      if (isAlreadyRight(examples, weightsFor(leaf, guide.cues ?? []))) continue;
      learned.set(
        leaf.name,
        fitCues(examples, options).map((cues) => rewritten(leaf, guide, cues)),
      );
    }
  }
  const proposals = levels.map(({ name }, level) => ({
    prompt: "extract" as const,
    content: withGuides(
      start,
      [...learned].map(([field, guides]) => [field, guides[level] ?? {}]),
    ),
    proposer: "cues",
    parents: [baseline.id],
    change: `Learn ${name} from where ${documents.length} train documents have their labels.`,
    trial,
  }));
  return proposals.filter(
    ({ content }, level) => level === 0 || !sizeFault(baseline.content, content, settings.maxPromptSize),
  );
};

/** Cues that were there keep their places and their wording, so that the diff is small. Prose for a model stays as it is. */
function rewritten(leaf: Leaf, guide: Guide, cues: readonly Cue[]): Guide {
  const builtIn = builtInWeights(leaf);
  const fresh = new Map(
    cues.filter(({ feature, weight }) => weight !== (builtIn.get(feature) ?? 0)).map((cue) => [cue.feature, cue]),
  );
  const kept = (guide.cues ?? []).flatMap((text) => {
    const { feature } = parseCue(text);
    const understood = parseFeature(feature);
    if (!understood) return text;
    const cue = fresh.get(understood.feature);
    fresh.delete(understood.feature);
    return cue ? cueText({ feature, weight: cue.weight }) : [];
  });
  return { ...guide, cues: [...kept, ...[...fresh.values()].map(cueText)].slice(0, MAX_CUES_PER_FIELD) };
}

import { maskValues, sensitiveNames } from "../../harness/datasets/privacy.ts";
import { pagesText } from "../../pipeline/read/page/page-text.ts";
import { maskText } from "../../pipeline/values/mask.ts";
import { bestOf, poolOf } from "../search/candidate.ts";
import { withOwnGuides } from "../search/own-guides.ts";
import type { Proposer } from "../search/search.ts";
import { trialBatch } from "../search/trial-batch.ts";

const MAX_EXAMPLES = 3;

/** Shows the model a short train document that it gets wrong, with its label. This puts document text into git. */
export const proposeWorkedExample: Proposer = async (search, { pool, random }) => {
  const { fields } = search.dataset;
  const parent = bestOf(poolOf(pool, "extract"), fields);
  const origin = { prompt: "extract" as const, proposer: "worked-examples", parents: [parent.id] };
  if (sensitiveNames(fields).size)
    return [{ ...origin, refused: "the dataset has sensitive fields, whose text must not go into git" }];
  const batch = trialBatch(search.train, parent, random);
  const [shortest] = (await search.readTrain())
    .filter(
      ({ labelled }) =>
        batch.includes(labelled) && parent.train[labelled.file] !== 1 && !labelled.label.unscored.length,
    )
    .map(({ labelled, document }) => ({ labelled, text: maskText(pagesText(document.pages)) }))
    .sort((a, b) => a.text.length - b.text.length);
  if (!shortest) return [];
  const example = { text: shortest.text, values: maskValues(fields, shortest.labelled.label.values) };
  const content = {
    ...withOwnGuides(parent.content, fields),
    examples: [...(parent.content.examples ?? []), example].slice(-MAX_EXAMPLES),
  };
  // The example's own document would come out right whether or not anything was learned.
  const others = batch.filter((document) => document !== shortest.labelled).map(({ file }) => file);
  // Controls alone can show no gain, so then dev decides.
  const trial = others.some((file) => parent.train[file] !== 1) ? others : [];
  return [{ ...origin, content, change: "Add a worked example from a train document.", trial }];
};

import { setImmediate } from "node:timers/promises";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { withGuides } from "../../harness/prompts/own-guides.ts";
import { isInNestedList } from "../../pipeline/engines/layout/choose.ts";
import { parseFeature } from "../../pipeline/engines/layout/features/wording.ts";
import type { Guide, Prompt } from "../../pipeline/prompts/prompt.ts";
import type { Reader } from "../../pipeline/read/input.ts";
import { readAll } from "../../pipeline/read/sample.ts";
import { groupsOf } from "../../pipeline/records/rows.ts";
import { examplesFor } from "../learner/examples.ts";
import { learnedCues } from "./cues.ts";

const PRICE = 0.4;
/** The latest labels are enough, and a person is waiting. */
const MOST_DOCUMENTS = 40;

/**
 * A prompt with cues learned from the labels so far, for better drafts. It is never stored or scored, so one document is
 * reason enough for a cue. The test split is left out all the same, so that nothing is ever fitted to it.
 */
export async function draftPrompt(dataset: Dataset, prompt: Prompt, read: Reader): Promise<Prompt> {
  const labelled = dataset.documents.filter(({ split }) => split !== "test").slice(-MOST_DOCUMENTS);
  const byFile = new Map((await readAll(labelled, read)).map((document) => [document.file, document]));
  const documents = labelled.flatMap((one) =>
    [byFile.get(one.file)].flatMap((document) => (document ? { labelled: { ...one, corrected: true }, document } : [])),
  );
  const admits = (feature: string) => parseFeature(feature)?.feature === feature;
  const guides = new Map<string, Guide>();
  for (const group of groupsOf(dataset.fields).filter(({ leaves }) => !leaves.some(isInNestedList))) {
    for (const [leaf, examples] of examplesFor(documents, group, dataset.locale)) {
      // A server has other requests to answer.
      await setImmediate();
      const [cues] = (examples.length && learnedCues(leaf, examples, prompt, { admits, prices: [PRICE] })) || [];
      if (cues) guides.set(leaf.name, { cues });
    }
  }
  return withGuides(prompt, guides);
}

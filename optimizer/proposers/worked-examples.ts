import { sensitiveNames } from "../../harness/datasets/privacy.ts";
import { compactText } from "../../pipeline/read/page/compact-text.ts";
import { admit } from "../search/admit.ts";
import { inTurns, usableDocuments } from "../search/batches.ts";
import type { Draft } from "../search/edit.ts";
import { failingFields, movesBetween, observe, shareRight } from "../search/observations.ts";
import type { Proposer } from "../search/round.ts";
import { exampleKey, promptWith } from "../search/search.ts";

export const MAX_EXAMPLES = 3;
/** How many documents are tried as the next example, and on how many failures each. */
const [CONTENDERS, AUDITION_DOCUMENTS] = [3, 6];
export const EXAMPLE_CALLS = CONTENDERS * AUDITION_DOCUMENTS;

/** Tries a few short train documents as the next worked example, and proposes the one that mends most. */
export const proposeWorkedExample: Proposer = async (search, round) => {
  const { kept, seen, earlier } = round;
  if (sensitiveNames(search.dataset.fields).size)
    return { refused: "the dataset has sensitive fields, whose text must not go into git" };
  const current = await promptWith(search, "extract", kept);
  const failing = new Set([...failingFields(search, seen).values()].flat());
  if (!failing.size || (current.examples?.length ?? 0) >= MAX_EXAMPLES) return [];

  const failures = usableDocuments(search, round, kept).filter(({ file }) => failing.has(file));
  const wrongShare = (file: string) =>
    1 - shareRight(Object.fromEntries(Object.entries(seen).filter(([one]) => one === file)));
  // What goes wrong most teaches most, and every later call pays for an example's length.
  const ranked = (await search.readTrain())
    .filter(({ labelled }) => failures.includes(labelled) && !labelled.label.unscored.length)
    .filter(({ labelled }) => !earlier.some(({ edit }) => edit.example === exampleKey(labelled)))
    .map(({ labelled, document }) => ({
      labelled,
      worth: wrongShare(labelled.file) / compactText(document.pages).length,
    }))
    .sort((a, b) => b.worth - a.worth);
  const drafts = inTurns(ranked, ({ labelled }) => labelled.group)
    .slice(0, CONTENDERS)
    .map(({ labelled }) => ({
      edit: { field: null, example: exampleKey(labelled) },
      summary: "Add a worked example from a train document.",
      mistake: "",
    }));

  const contenders: Draft[] = [];
  for (const draft of drafts) if (!(await admit(search, round, [draft]))[0]?.refused) contenders.push(draft);
  if (contenders.length < 2) return (contenders.length ? contenders : drafts).slice(0, 1);
  const audition = usableDocuments(search, round, [...kept, ...contenders.map(({ edit }) => edit)])
    .filter(({ file }) => failing.has(file))
    .slice(0, AUDITION_DOCUMENTS);
  const gains: number[] = [];
  for (const { edit } of contenders) {
    const moves = movesBetween(seen, await observe(search, "extract", [...kept, edit], audition, "worked example"));
    gains.push(moves.reduce((sum, { cells }) => sum + cells, 0));
  }
  return contenders.filter((_, index) => index === gains.indexOf(Math.max(...gains)));
};

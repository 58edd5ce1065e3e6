import type { Guide } from "../../pipeline/prompts/prompt.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import type { Proposer } from "../search/round.ts";
import { promptWith } from "../search/search.ts";
import { findingsOn, guidesDraft, listed } from "./learned-guides.ts";

/** Needs no model: brings back columns that the plan drops, and drops those that repeat another. */
export const proposeTableGuides: Proposer = async (search, round) => {
  const [findings, prompt] = [await findingsOn(search, round), await promptWith(search, round.prompt, round.kept)];
  const fieldsWith = (wanted: string) => [
    ...new Set(findings.flatMap(({ kind, field }) => (kind === wanted && field ? field : []))),
  ];
  const [lost, repeated] = [fieldsWith("dropped-column"), fieldsWith("duplicate-column")];
  const guides = new Map<string, Guide>(Object.entries(prompt.fields));
  for (const { name, list } of leavesOf(search.dataset.fields).filter(({ name }) => lost.includes(name))) {
    const dropped = [name, list ?? name].filter((one) => guides.get(one)?.drop);
    // Where the prompt did not ask for the drop, a model chose it, and has to be told not to.
    for (const one of dropped.length ? dropped : [name])
      guides.set(one, { ...guides.get(one), drop: dropped.length ? undefined : false });
  }
  for (const name of repeated) guides.set(name, { ...guides.get(name), drop: true });
  return guidesDraft(prompt, guides, [
    lost.length && `Keep the column of ${listed(lost)}.`,
    repeated.length && `Drop ${listed(repeated)}, which another column repeats.`,
  ]);
};

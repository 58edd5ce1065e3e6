import type { Guide } from "../../pipeline/prompts/prompt.ts";
import { leavesOf } from "../../pipeline/records/fields.ts";
import { poolOf } from "../search/candidate.ts";
import { listed, withGuides } from "../search/own-guides.ts";
import { type Proposer, tryOut } from "../search/search.ts";

/** Needs no model: brings back columns that the plan drops, and drops those that repeat another. */
export const proposeTableGuides: Proposer = async (search, { pool }) => {
  const [baseline] = poolOf(pool, "plan-tables");
  if (Object.values(baseline.train).every((score) => score === 1)) return [];
  const findings = (await tryOut(search, baseline, search.train)).outputs.flatMap((output) => output.findings);
  const fieldsWith = (wanted: string) => [
    ...new Set(findings.flatMap(({ kind, field }) => (kind === wanted && field ? field : []))),
  ];
  const [lost, repeated] = [fieldsWith("dropped-column"), fieldsWith("duplicate-column")];
  const guides = new Map<string, Guide>(Object.entries(baseline.content.fields));
  for (const { name, list } of leavesOf(search.dataset.fields).filter(({ name }) => lost.includes(name))) {
    const dropped = [name, list ?? name].filter((one) => guides.get(one)?.drop);
    // Where the prompt did not ask for the drop, a model chose it, and has to be told not to.
    for (const one of dropped.length ? dropped : [name])
      guides.set(one, { ...guides.get(one), drop: dropped.length ? undefined : false });
  }
  for (const name of repeated) guides.set(name, { ...guides.get(name), drop: true });
  if (!lost.length && !repeated.length) return [];
  const parts = [
    lost.length && `Keep the column of ${listed(lost)}.`,
    repeated.length && `Drop ${listed(repeated)}, which another column repeats.`,
  ];
  const content = withGuides(baseline.content, guides);
  return [
    {
      prompt: "plan-tables",
      content,
      proposer: "table-guides",
      parents: [baseline.id],
      change: parts.filter(Boolean).join(" "),
      trial: [],
    },
  ];
};

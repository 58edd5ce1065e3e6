import { isDeepStrictEqual } from "node:util";
import type { Dataset } from "../../harness/datasets/dataset.ts";
import { type PromptFiles, parsePrompt, promptPath } from "../../harness/prompts/prompt-files.ts";
import { type Block, literal, type Text } from "../../harness/reports/blocks.ts";
import { counted, probability, pText, score, someOf, usageText } from "../../harness/reports/figures.ts";
import { changeTables, movedText } from "../../harness/reports/run-report.ts";
import { engineName } from "../../harness/runs/differences.ts";
import { parseCue } from "../../pipeline/cues.ts";
import type { Engine } from "../../pipeline/engine.ts";
import { leavesOf, own } from "../../pipeline/fields.ts";
import type { Guide, Prompt } from "../../pipeline/prompt.ts";
import type { Usage } from "../../pipeline/usage.ts";
import type { Verdict } from "../gate.ts";
import type { GateResult, Revision } from "../hearing.ts";
import { withOwnGuides } from "../proposers/own-guides.ts";

/** A change as it is put to a reviewer. It holds no document's values or names. */
export interface Offer {
  candidate: string;
  verdict: Verdict;
  title: string;
  body: Block[];
  /** The new prompt files, by their paths in the workspace. */
  files: Record<string, string>;
  /** The prompts that they replace. */
  replaced: Record<string, string>;
}

interface Facts extends GateResult {
  dataset: Dataset;
  baseline: PromptFiles;
  engine: Engine;
  usage: Usage;
  command: string;
}

function guideChange(before: Guide, after: Guide): [Text, Text] {
  const statements = (guide: Guide) => (guide.cues ?? []).map((cue) => parseCue(cue).statement);
  const added = (after.cues ?? []).filter((cue) => !statements(before).includes(parseCue(cue).statement));
  const removed = statements(before).filter((statement) => !statements(after).includes(statement)).length;
  const reweighted = (after.cues ?? []).filter((cue) => !added.includes(cue) && !before.cues?.includes(cue)).length;
  const synonyms = (after.synonyms ?? []).filter((synonym) => !before.synonyms?.includes(synonym));
  const parts = [
    added.length && `${counted(added.length, "cue")} added`,
    removed && `${counted(removed, "cue")} removed`,
    reweighted && `${counted(reweighted, "weight")} changed`,
    !isDeepStrictEqual(before.synonyms, after.synonyms) && "synonyms changed",
    before.note !== after.note && (after.note ? "note rewritten" : "note deleted"),
    before.type !== after.type && `type set to ${after.type ?? "be inferred"}`,
    before.drop !== after.drop && (after.drop ? "dropped" : "kept"),
  ];
  const strongest = added
    .map(parseCue)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, 2);
  const highlights = [
    ...(before.note !== after.note && after.note ? [after.note] : []),
    ...strongest.map(({ statement, weight }) => (weight < 0 ? `not ${statement}` : statement)),
    ...synonyms,
  ];
  return [parts.filter(Boolean).join(", "), someOf(highlights, 3)];
}

function revisionBlocks({ prompt: name, text, changes }: Revision, { dataset, baseline }: Facts): Block[] {
  const [old, next] = [baseline[name].prompt, parsePrompt(text, name).prompt];
  const guidesOf = (prompt: Prompt) => (name === "extract" ? withOwnGuides(prompt, dataset.fields) : prompt).fields;
  const [before, after] = [guidesOf(old), guidesOf(next)];
  const rows = Object.keys({ ...after, ...before })
    .filter((field) => !isDeepStrictEqual(own(before, field), own(after, field)))
    .map((field) => [literal(field), ...guideChange(own(before, field) ?? {}, own(after, field) ?? {})]);
  if (old.instructions !== next.instructions) {
    rows.push([
      "instructions",
      "edited",
      someOf(
        next.instructions.split("\n").filter((line) => !old.instructions.includes(line)),
        2,
      ),
    ]);
  }
  if (!isDeepStrictEqual(old.examples, next.examples))
    rows.push(["worked examples", "changed: the file now holds document text", ""]);
  return [
    { paragraph: [literal(promptPath(dataset.name, name)), `, version ${old.version} to ${next.version}:`] },
    { list: changes.map(literal) },
    { header: ["field", "change", "for example"], rows, left: 3 },
  ];
}

export function offerOf(facts: Facts): Offer {
  const { dataset, baseline, ruling, revisions, engine, usage, command, candidate } = facts;
  const { verdict, comparison, guards, tries } = ruling;
  const critical = new Set(leavesOf(dataset.fields).flatMap(({ name, field }) => (field.critical ? name : [])));
  const moved = `${ruling.score} ${score(ruling.before)} → ${score(ruling.after)}`;
  const titles: Record<Verdict, string> = {
    improved: `Improve the ${dataset.name} prompts: ${moved}`,
    fixed: `Fix corrected documents in the ${dataset.name} prompts`,
    unproven: `Unproven: change the ${dataset.name} prompts: ${moved}`,
    rejected: `Rejected: ${moved}`,
  };
  const test = `One-sided paired permutation test over ${counted(comparison.groups, "group")}: ${pText(ruling.p)}.`;
  const ledger = `The level is ${probability(ruling.alpha)}, since ${counted(tries, "candidate")} met these test labels against this baseline.`;
  const body: Block[] = [
    { paragraph: [`Verdict: ${verdict}. `, verdict === "rejected" ? literal(ruling.reason) : ruling.reason] },
    { heading: "On the test split, which the search never saw" },
    ...changeTables(comparison, (name) => critical.has(name)),
    { paragraph: movedText(comparison) },
    { heading: "What changed, and why" },
    ...revisions.flatMap((revision) => revisionBlocks(revision, facts)),
    { heading: "The gate" },
    {
      list: [
        `${test} ${ledger}`,
        ...guards.map(({ name, holds, detail }) => [
          `${holds ? "Holds" : "FAILS"}: ${name.replace(/^./, (first) => first.toLowerCase())}. `,
          literal(detail),
        ]),
        ...(revisions.length > 1
          ? [`The test is of ${ruling.score}. The other prompts gained on dev, and are held to the guards.`]
          : []),
        [
          "Engine ",
          literal(engineName({ engine: engine.name, model: engine.model })),
          `${engine.name === "layout" ? ", which is not a language model" : ""}. It took ${usageText(usage)}.`,
        ],
      ],
    },
    { paragraph: "To reproduce it:" },
    { code: command, language: "sh" },
  ];
  const byPath = (textOf: (revision: Revision) => string) =>
    Object.fromEntries(revisions.map((one) => [promptPath(dataset.name, one.prompt), textOf(one)]));
  return {
    candidate,
    verdict,
    title: titles[verdict],
    body,
    files: byPath(({ text }) => text),
    replaced: byPath(({ prompt }) => baseline[prompt].text),
  };
}

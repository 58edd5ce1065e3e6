import { groupBy } from "../../base/group-by.ts";
import { memoize } from "../../base/memo.ts";
import type { ParsedDocument, Phrase } from "../../locate/parsed-document.ts";
import type { Prompt } from "../../prompts/prompt.ts";
import { guideFor } from "../../prompts/prompt.ts";
import type { Fields, Leaf } from "../../records/fields.ts";
import { nameWords } from "../../records/fields.ts";
import { groupsOf } from "../../records/rows.ts";
import { featureTableOf } from "./candidates.ts";
import { columnsLikeNames } from "./column-names.ts";
import { isAboutName } from "./features/wording.ts";
import type { Choice } from "./rank.ts";
import { chooser, weightsFor } from "./rank.ts";
import { isInRow, slotsFor } from "./slots.ts";
import { isSummary } from "./structure/column-totals.ts";
import { gridsOf, rowsIn } from "./structure/grid.ts";
import { headingsOf } from "./structure/sections.ts";
import type { Grid, GridRow } from "./structure/table.ts";
import { titlesOf } from "./structure/table.ts";
/** What was chosen for one field: one choice, or one for each row of its list. */
export interface Picked {
  leaf: Leaf;
  choices: (Choice | null)[];
  hasCandidates: boolean;
  /** The features that stand for columns which only resemble the field's name. */
  resembling: ReadonlySet<string>;
}

const RESEMBLANCE_WEIGHT = 4;

const weightsOfLeaf = memoize((prompt: Prompt) =>
  memoize((leaf: Leaf) => weightsFor(leaf, guideFor(prompt, leaf).cues ?? [])),
);

/** Geometry alone cannot tell which outer row an inner one belongs to. */
export function isInNestedList({ steps }: Leaf): boolean {
  return steps.filter((step) => step === null).length > 1;
}

function pickAll(parsed: ParsedDocument, leaves: readonly Leaf[], prompt: Prompt): Picked[] {
  const weighted = leaves.map((leaf) => ({ leaf, weights: weightsOfLeaf(prompt)(leaf) }));
  const distinct = new Map(gridsOf(parsed).map((grid) => [titlesOf(grid), grid]));
  const named = weighted.filter(({ leaf }) => isInRow(leaf) && !leaf.field.synonyms?.length);
  const alike = named.length ? [...distinct.values()].flatMap((grid) => columnsLikeNames(grid, named)) : [];
  return weighted.map(({ leaf, weights }) => {
    const resembling = new Set(
      alike.flatMap(([other, feature]) => (other === leaf && !weights.has(feature) ? feature : [])),
    );
    const further = [...resembling].map((feature) => [feature, RESEMBLANCE_WEIGHT] as const);
    const slots = slotsFor(parsed, leaf);
    const choose = chooser(leaf, featureTableOf(parsed), further.length ? new Map([...weights, ...further]) : weights);
    const used = new Set<Phrase>();
    const choices = slots.map((slot) => {
      const choice = choose(slot);
      if (!choice || choice.candidate.isShared) return choice;
      const { phrases } = choice.candidate.span;
      if (used.has(phrases[0])) return null;
      for (const phrase of phrases) used.add(phrase);
      return choice;
    });
    return { leaf, choices, hasCandidates: slots.some((slot) => slot.length), resembling };
  });
}

const wordsOfList = (list: string) => nameWords(list.split(".").at(-1) ?? "").map((word) => word.replace(/s$/, ""));

/** Whether a table's heading, or its first column's, has a list's name in it. */
function isCalled({ header: [top], columns }: Grid, list: string): boolean {
  const heading = top && headingsOf(top.parsed)[top.index];
  const texts = [heading && top.index - heading.line.index <= 2 ? heading.text : "", columns[0]?.title];
  const printed = wordsOfList(texts.join(" ").replaceAll(".", " "));
  return wordsOfList(list).every((word) => printed.includes(word));
}

/** Which of the document's rows are a list's. Those of some other table match few of its fields, and fewer by name. */
function rowsOfList(
  parsed: ParsedDocument,
  picked: readonly Picked[],
  list: string,
  lists: readonly string[],
): number[] {
  const found = picked.filter(({ choices }) => choices.some(Boolean));
  const needed = Math.max(Math.min(2, picked.length), Math.ceil(found.length / 2));
  const slots = [...(picked[0]?.choices.keys() ?? [])].filter((slot) => {
    const chosen = found.flatMap(({ choices }) => choices[slot] ?? []);
    return chosen.length >= needed && chosen.some(({ candidate }) => !candidate.isShared);
  });
  if (!picked.some(({ leaf }) => isInRow(leaf))) return slots;
  const byGrid = [...groupBy(slots, (slot) => (rowsIn(parsed)[slot] as GridRow).grid)];
  const called = byGrid.flatMap(([grid]) => (lists.length > 1 && isCalled(grid, list) ? titlesOf(grid) : []));
  const isAnothers = (grid: Grid) =>
    lists.some((other) => isCalled(grid, other)) || (called.length > 0 && !called.includes(titlesOf(grid)));
  // Amounts under their labels are a summary, unless they are all that there is.
  const hasItems = byGrid.some(([grid]) => !isSummary(grid));
  const tables = byGrid
    .filter(([grid]) => !(hasItems && isSummary(grid)))
    .filter(([grid]) => isCalled(grid, list) || !isAnothers(grid))
    .map(([, own]) => ({
      own,
      named: found.filter(({ choices }) => own.some((slot) => choices[slot]?.cues.some(isAboutName))).length,
    }));
  const most = Math.max(0, ...tables.map(({ named }) => named));
  return tables.flatMap(({ own, named }) => (most < 2 || named * 2 > most ? own : []));
}

/** For each group of fields, what a prompt's cues choose. */
export function choose(parsed: ParsedDocument, fields: Fields, prompt: Prompt): Picked[][] {
  const groups = groupsOf(fields).filter(({ leaves }) => !leaves.some(isInNestedList));
  // All candidates are found first, since the table is indexed again whenever it has grown.
  for (const leaf of groups.flatMap(({ leaves }) => leaves)) slotsFor(parsed, leaf);
  const lists = groups.flatMap(({ list, leaves }) => (list !== null && leaves.some(isInRow) ? list : []));
  return groups.map(({ list, leaves }) => {
    const picked = pickAll(parsed, leaves, prompt);
    if (list === null) return picked;
    const rows = rowsOfList(parsed, picked, list, lists);
    return picked.map((one) => ({ ...one, choices: rows.map((slot) => one.choices[slot] ?? null) }));
  });
}

import { memoize } from "../../base/memo.ts";
import { type ParsedDocument, type Phrase, parseDocument, sourceAt } from "../../locate/parsed-document.ts";
import { guideFor, type Prompt } from "../../prompts/prompt.ts";
import type { Document } from "../../read/page/document.ts";
import { absent } from "../../records/extracted-values.ts";
import { type Fields, type Leaf, leavesOf } from "../../records/fields.ts";
import { type ExtractedValue, type Path, pathIn } from "../../records/record.ts";
import { groupsOf } from "../../records/rows.ts";
import { isUnsettled } from "../../values/evidence.ts";
import { findCandidates, slotsFor, type ValueCandidate } from "./candidates.ts";
import type { FeatureTable, Weights } from "./features/feature-table.ts";
import { type Choice, chooser, reasonFor, weightsFor } from "./rank.ts";
import { spanBox } from "./structure/spans.ts";

/** What was chosen for one field, in each of the places that can hold a value of it. */
interface Column {
  leaf: Leaf;
  weights: Weights;
  table: FeatureTable;
  slots: ValueCandidate[][];
  choices: (Choice | null)[];
}

const weightsOfLeaf = memoize((prompt: Prompt) =>
  memoize((leaf: Leaf) => weightsFor(leaf, guideFor(prompt, leaf).cues ?? [])),
);

export function extractByLayout(document: Document, fields: Fields, prompt: Prompt, locale: string): ExtractedValue[] {
  const parsed = parseDocument(document, locale);
  // All candidates are found first, since the table is indexed again whenever it has grown.
  for (const leaf of leavesOf(fields)) findCandidates(parsed, leaf);
  return groupsOf(fields).flatMap(({ list, leaves }) => {
    if (leaves.some(isInNestedList)) return [];
    const columns = leaves.map((leaf) => chooseAll(parsed, leaf, prompt));
    if (list === null) return columns.map((column) => extractedValueOf(column, 0, column.leaf.keys));
    // A row of some other table matches a column or two at most.
    const needed = Math.max(
      Math.min(2, columns.length),
      Math.ceil(columns.filter(({ choices }) => choices.some(Boolean)).length / 2),
    );
    const isRow = (slot: number) =>
      columns.reduce((filled, { choices }) => filled + (choices[slot] ? 1 : 0), 0) >= needed;
    const rows = [...(columns[0]?.slots.keys() ?? [])].filter(isRow);
    return rows.flatMap((slot, row) =>
      columns.map((column) => extractedValueOf(column, slot, pathIn(column.leaf, [row]))),
    );
  });
}

/** Geometry alone cannot tell which outer row an inner one belongs to. */
export function isInNestedList({ steps }: Leaf): boolean {
  return steps.filter((step) => step === null).length > 1;
}

function chooseAll(parsed: ParsedDocument, leaf: Leaf, prompt: Prompt): Column {
  const weights = weightsOfLeaf(prompt)(leaf);
  const { table, slots } = slotsFor(parsed, leaf);
  const choose = chooser(leaf, table, weights);
  const used = new Set<Phrase>();
  const choices = slots.map((slot) => {
    const choice = choose(slot);
    if (!choice || used.has(choice.candidate.span.phrases[0])) return null;
    for (const phrase of choice.candidate.span.phrases) used.add(phrase);
    return choice;
  });
  return { leaf, weights, table, slots, choices };
}

function extractedValueOf({ leaf, weights, table, slots, choices }: Column, slot: number, path: Path): ExtractedValue {
  const choice = choices[slot];
  if (!choice) {
    const reason = slots[slot]?.length
      ? "Nothing stands where the cues point."
      : `Nothing here reads as ${leaf.field.type}.`;
    return absent(path, reason);
  }
  const { span, value } = choice.candidate;
  const [{ line }] = span.phrases;
  return {
    path,
    value: span.text,
    normalized_value: value,
    reason: reasonFor(table, choice.candidate, weights),
    confidence: choice.confidence,
    source: sourceAt(line.page, spanBox(span), span.text),
    ...(isUnsettled(leaf.field, span.text, line.parsed.locale) && { ambiguous: true }),
  };
}

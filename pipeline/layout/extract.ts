import { memoize } from "../cache.ts";
import type { Document } from "../document.ts";
import type { Fields, Leaf } from "../fields.ts";
import { guideFor, type Prompt } from "../prompt.ts";
import { type Answer, pathIn } from "../record.ts";
import { groupsOf } from "../values/rows.ts";
import { slotsFor } from "./candidates.ts";
import { chooser, reasonFor, weightsFor } from "./rank.ts";
import { type Phrase, type Sheet, sheetOf, sourceAt } from "./sheet.ts";
import { spanBox } from "./spans.ts";

type Found = Omit<Answer, "path">;

const groupsOfFields = memoize(groupsOf);
const weightsOfLeaf = memoize((prompt: Prompt) =>
  memoize((leaf: Leaf) => weightsFor(leaf, guideFor(prompt, leaf).cues ?? [])),
);

export function extractByLayout(document: Document, fields: Fields, prompt: Prompt, locale: string): Answer[] {
  const sheet = sheetOf(document, locale);
  return groupsOfFields(fields).flatMap((group) => {
    if (group.list === null) {
      return group.leaves.flatMap((leaf) =>
        findAll(sheet, leaf, prompt).map((found) => ({ path: leaf.keys, ...found })),
      );
    }
    if (group.leaves.some(isInNestedList)) return [];
    const columns = group.leaves.map((leaf) => ({ leaf, found: findAll(sheet, leaf, prompt) }));
    const filled = (slot: number) => columns.filter(({ found }) => found[slot]?.source).length;
    // A row of some other table matches a column or two at most.
    const needed = Math.max(
      Math.min(2, columns.length),
      Math.ceil(columns.filter(({ found }) => found.some((one) => one.source)).length / 2),
    );
    const slots = (columns[0]?.found ?? []).map((_, slot) => slot).filter((slot) => filled(slot) >= needed);
    return slots.flatMap((slot, row) =>
      columns.flatMap(({ leaf, found }) => (found[slot] ? [{ path: pathIn(leaf, [row]), ...found[slot] }] : [])),
    );
  });
}

/** Geometry alone cannot tell which outer row an inner one belongs to. */
export function isInNestedList({ steps }: Leaf): boolean {
  return steps.filter((step) => step === null).length > 1;
}

function findAll(sheet: Sheet, leaf: Leaf, prompt: Prompt): Found[] {
  const weights = weightsOfLeaf(prompt)(leaf);
  const { table, slots } = slotsFor(sheet, leaf);
  const choose = chooser(leaf, table, weights);
  const used = new Set<Phrase>();
  return slots.map((slot) => {
    const choice = choose(slot);
    if (!choice || used.has(choice.candidate.span.phrases[0])) {
      const reason = slot.length ? "Nothing stands where the cues point." : `Nothing here reads as ${leaf.field.type}.`;
      return { value: null, normalized_value: null, reason, confidence: 0, source: null };
    }
    const { span, value } = choice.candidate;
    for (const phrase of span.phrases) used.add(phrase);
    return {
      value: span.text,
      normalized_value: value,
      reason: reasonFor(table, choice.candidate, weights),
      confidence: choice.confidence,
      source: sourceAt(span.phrases[0].line.page, spanBox(span), span.text),
    };
  });
}

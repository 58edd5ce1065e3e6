import { distance } from "fastest-levenshtein";
import { assign } from "../../evaluators/base/assignment.ts";
import type { LabelledDocument } from "../../harness/datasets/labelled.ts";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { memoize, remembered } from "../../pipeline/base/memo.ts";
import { featureTableOf, type ValueCandidate } from "../../pipeline/engines/layout/candidates.ts";
import {
  type FeatureTable,
  type Ranked,
  scoresOf,
  type Weights,
} from "../../pipeline/engines/layout/features/feature-table.ts";
import { slotsFor } from "../../pipeline/engines/layout/slots.ts";
import { parseDocument } from "../../pipeline/locate/parsed-document.ts";
import type { Document } from "../../pipeline/read/page/document.ts";
import type { Leaf } from "../../pipeline/records/fields.ts";
import { type Group, rowsOf } from "../../pipeline/records/rows.ts";
import { keysAreClose, valueKey } from "../../pipeline/values/compare.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";

/** A term that fewer groups than this have is one vendor's wording, or its name. */
export const MIN_GROUPS = 3;

export interface TrainDocument {
  labelled: LabelledDocument;
  document: Document;
}

/** One choice that the engine has to make. With no right candidate, the right choice is none. */
export interface Example {
  table: FeatureTable;
  candidates: Ranked[];
  right: boolean[];
  group: string;
  corrected: boolean;
  weight: number;
}

/** A person looked at this document, and expects the next prompt to get it right. */
const CORRECTED_WEIGHT = 3;

function marks(leaf: Leaf, candidates: ValueCandidate[], wanted: readonly Scalar[]): boolean[] {
  const keys = wanted.map((value) => valueKey(leaf.field, value));
  const isWanted = (value: Scalar) => {
    const key = valueKey(leaf.field, value);
    return keys.some((other) => keysAreClose(leaf.field, other, key));
  };
  const known = new Map<Scalar, boolean>();
  return candidates.map(({ value }) => remembered(known, value, isWanted));
}

/** A text with a typing or OCR error in it still shows where the value stands. */
function nearest({ field }: Leaf, candidates: ValueCandidate[], wanted: Scalar): boolean[] {
  const key = valueKey(field, wanted);
  const allowed = field.type === "text" ? Math.floor(key.length / 12) : 0;
  const distances = candidates.map(({ value }) => {
    const other = valueKey(field, value);
    return Math.abs(other.length - key.length) > allowed ? Infinity : distance(key, other);
  });
  const least = distances.reduce((a, b) => Math.min(a, b), allowed);
  return distances.map((edits) => edits <= least);
}

/** Finds where each label of a group of fields stands in a document. A label that is printed nowhere teaches nothing. */
function choicesIn(
  { labelled: { label }, document }: TrainDocument,
  group: Group,
  locale: string,
): Map<Leaf, Pick<Example, "table" | "candidates" | "right">[]> {
  const parsed = parseDocument(document, locale);
  const leaves = group.leaves.filter(
    (leaf) => Object.hasOwn(label.values, leaf.keys[0] ?? "") && !label.unscored.includes(leaf.list ?? leaf.name),
  );
  const rows = rowsOf(label.values, group);
  if (!leaves.length) return new Map();
  const slots = new Map(leaves.map((leaf) => [leaf, slotsFor(parsed, leaf)]));
  const table = featureTableOf(parsed);
  const choice = (leaf: Leaf, candidates: ValueCandidate[] = [], wanted: Scalar | undefined) => {
    const exact = marks(leaf, candidates, wanted === undefined ? [] : [wanted]);
    const right = wanted === undefined || exact.includes(true) ? exact : nearest(leaf, candidates, wanted);
    return candidates.length && (wanted === undefined || right.includes(true)) ? [{ table, candidates, right }] : [];
  };
  if (group.list === null)
    return new Map(leaves.map((leaf) => [leaf, choice(leaf, slots.get(leaf)?.[0], rows[0]?.cells.get(leaf.name))]));
  if (leaves[0]?.name === group.list) {
    const [leaf] = leaves;
    const wanted = rows.flatMap(({ cells }) => cells.get(leaf.name) ?? []);
    return new Map([
      [
        leaf,
        (slots.get(leaf) ?? [])
          .filter((slot) => slot.length)
          .map((candidates) => ({ table, candidates, right: marks(leaf, candidates, wanted) })),
      ],
    ]);
  }

  const keys = leaves.map((leaf) =>
    (slots.get(leaf) ?? []).map((slot) => new Set(slot.map(({ value }) => valueKey(leaf.field, value)))),
  );
  const wanted = rows.map(({ cells }) =>
    leaves.map((leaf) => (cells.has(leaf.name) ? valueKey(leaf.field, cells.get(leaf.name) ?? "") : "")),
  );
  const matches = (slot: number, row: number) =>
    keys.filter((bySlot, column) => bySlot[slot]?.has(wanted[row]?.[column] ?? "")).length;
  const pairs = assign(keys[0]?.length ?? 0, rows.length, matches).filter(
    ([slot, row]) => matches(slot, row) * 2 >= Math.max(1, rows[row]?.cells.size ?? 0),
  );
  const rowOf = new Map(pairs);
  return new Map(
    leaves.map((leaf) => [
      leaf,
      (slots.get(leaf) ?? []).flatMap((slot, index) =>
        choice(leaf, slot, rows[rowOf.get(index) ?? -1]?.cells.get(leaf.name)),
      ),
    ]),
  );
}

/** With too few groups to go by, a list's rows stand in for them, so many to a group. */
const ROWS_AS_GROUP = 15;

export function examplesFor(documents: readonly TrainDocument[], group: Group, locale: string): Map<Leaf, Example[]> {
  const sizes = groupBy(documents, ({ labelled }) => labelled.group);
  const examples = new Map(group.leaves.map((leaf): [Leaf, Example[]] => [leaf, []]));
  const isByRows = sizes.size < MIN_GROUPS && group.list !== null;
  for (const one of documents) {
    const { group: name, corrected } = one.labelled;
    // A vendor's tenth receipt says little that its first did not.
    const weight = corrected ? CORRECTED_WEIGHT : 1 / Math.sqrt(sizes.get(name)?.length ?? 1);
    for (const [leaf, choices] of choicesIn(one, group, locale)) {
      examples.get(leaf)?.push(
        ...choices.map((choice, row) => ({
          ...choice,
          group: isByRows ? `${name} ${Math.floor(row / ROWS_AS_GROUP)}` : name,
          corrected,
          weight: weight / Math.sqrt(choices.length),
        })),
      );
    }
  }
  return examples;
}

/** A field that makes no mistake has nothing to learn, and its cues may know wordings that train does not. */
export function isAlreadyRight(examples: readonly Example[], weights: Weights): boolean {
  const scoresIn = memoize((table: FeatureTable) => scoresOf(table, weights));
  return examples.every(({ table, candidates, right }) => {
    const scores = candidates.map(({ entry }) => scoresIn(table)[entry] ?? 0);
    const best = scores.reduce((a, b) => Math.max(a, b), 0);
    return best > 0 ? right[scores.indexOf(best)] : !right.includes(true);
  });
}

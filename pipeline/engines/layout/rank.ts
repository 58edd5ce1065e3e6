import { type Leaf, nameWords } from "../../records/fields.ts";
import { namesDebit } from "../../values/amount.ts";
import { valueKey } from "../../values/compare.ts";
import type { ScalarField } from "../../values/scalar.ts";
import type { ValueCandidate } from "./candidates.ts";
import { type FeatureTable, featuresOf, hasEvidence, scoresOf, type Weights } from "./features/feature-table.ts";
import { is, termsOf, weightsOf } from "./features/wording.ts";
import { isInRow } from "./slots.ts";

export interface Choice {
  candidate: ValueCandidate;
  confidence: number;
  /** The cues that speak for it, the strongest first. */
  cues: string[];
}

const EPSILON = 1e-9;

/** A field that is named as one end of a range takes that end. An inferred one still needs its label. */
function rangeWeights(words: readonly string[], { synonyms }: ScalarField): [string, number][] {
  const alone = synonyms ? 0 : 3;
  if (words.some((word) => /^(?:START|FROM|BEGIN)$/.test(word)))
    return [
      [is.rangeStart, alone],
      [is.rangeEnd, -8],
    ];
  if (words.some((word) => /^(?:END|TO|UNTIL)$/.test(word)))
    return [
      [is.rangeEnd, alone],
      [is.rangeStart, -8],
      [is.pastValue, 0],
    ];
  return [];
}

/** The cues that every field has unless its guide says otherwise: its name is its label, and a value is whole. */
export function builtInWeights(leaf: Leaf): Map<string, number> {
  const { keys, field, list } = leaf;
  const weights = new Map<string, number>();
  const inRow = isInRow(leaf);
  const words = termsOf(nameWords(keys.at(-1) ?? "").join(" "));
  // An inferred field lists the very labels that it was found under, so nothing looser is wanted.
  if (field.synonyms?.length) {
    for (const label of field.synonyms.map((synonym) => termsOf(synonym).join(" "))) {
      if (inRow) weights.set(is.wholeColumn(label), 6);
      else weights.set(is.wholeLabel(label), 6).set(is.wholeHeading(label), 3.5);
    }
    if (!inRow && keys.length > 1)
      weights.set(is.anywhere, -6).set(is.section(termsOf(nameWords(keys[0] ?? "").join(" ")).join(" ")), 6);
    weights.set(is.pastValue, -3);
  } else if (inRow) {
    weights.set(is.column(words.join(" ")), 4).set(is.wholeColumn(words.join(" ")), 2);
    // "Vehicle 12" may head some rows, or stand under one.
    if (field.type === "id" || field.type === "text") weights.set(is.wholeLabel(words.join(" ")), 4);
    if (field.type === "date") weights.set(is.groupHeading, 2);
  } else {
    // The last word of a name tends to be its type, as in "due date", and says little alone.
    for (const word of words.slice(0, -1)) weights.set(is.label(word), 1);
    for (const outer of keys.slice(0, -1)) weights.set(is.section(termsOf(nameWords(outer).join(" ")).join(" ")), 1);
    const label = words.join(" ");
    weights.set(is.label(label), 4).set(is.wholeLabel(label), 2).set(is.wholeHeading(label), 3).set(is.pastValue, -1);
    if (list !== null) weights.set(is.section(label), 3);
    if (field.type === "enum") weights.set(is.anywhere, 1);
  }
  if (field.type === "text" || field.type === "id") weights.set(is.cutShort, -3).set(is.midPhrase, -2);
  if (field.type === "text") weights.set(is.severalPhrases, -4).set(is.hasColon, -3);
  // Text that is joined to what goes before or after it has been cut in the wrong place.
  if (field.type === "text") {
    for (const mark of [",", "&"]) weights.set(is.belowEnd(mark), -2).set(is.ends(mark), -2);
    weights.set(is.starts("&"), -2).set(is.openBracket, -2);
  }
  if (field.type === "text" && !inRow) weights.set(is.severalLines, -1).set(is.skipsWords, -2);
  if (field.type === "text" && inRow) weights.set(is.partOfCell, -1).set(is.afterColon, -3);
  if (field.type === "money") weights.set(is.rightBefore("%"), -6);
  if (field.type === "date") weights.set(is.inCode, -3);
  if (field.type === "date") for (const [feature, weight] of rangeWeights(words, field)) weights.set(feature, weight);
  if (inRow) weights.delete(is.pastValue);
  if (inRow && field.type !== "date") weights.set(is.carriedDoubtfully, -10);
  if (inRow && field.type !== "id" && field.type !== "text" && field.type !== "date") weights.set(is.carried, -10);
  if (inRow && field.type === "money") {
    weights.set(is.negated, -3);
    if (!namesDebit(leaf.name)) weights.set(is.negativeByMark, 6);
  }
  return weights;
}

export function weightsFor(leaf: Leaf, cues: readonly string[]): Weights {
  return new Map([...builtInWeights(leaf), ...weightsOf(cues)]);
}

/** Picks from slots by the summed weight of the cues that hold. Finding nothing scores 0, so a value must beat that. */
export function chooser(
  leaf: Leaf,
  table: FeatureTable,
  weights: Weights,
): (slot: readonly ValueCandidate[]) => Choice | null {
  if (!hasEvidence(table, weights)) return () => null;
  const scores = scoresOf(table, weights);
  return (slot) => {
    let [best, top]: [ValueCandidate | undefined, number] = [undefined, 0];
    for (const candidate of slot) {
      const score = scores[candidate.entry] as number;
      if (score > top + EPSILON) [best, top] = [candidate, score];
    }
    if (!best) return null;
    const { value } = best;
    const agrees = (other: ValueCandidate) =>
      other.value === value || valueKey(leaf.field, other.value) === valueKey(leaf.field, value);
    let [agreeing, all] = [0, Math.exp(-top)];
    for (const candidate of slot) {
      const score = scores[candidate.entry] as number;
      if (score <= EPSILON) continue;
      const share = Math.exp(score - top);
      all += share;
      if (share > 1e-4 && agrees(candidate)) agreeing += share;
    }
    return {
      candidate: best,
      // Of two equals, neither may be rounded up to a half.
      confidence: Math.min(Math.round((agreeing / all) * 1000), agreeing * 2 < all ? 490 : 1000) / 1000,
      cues: cuesFor(table, best, weights),
    };
  };
}

function cuesFor(table: FeatureTable, candidate: ValueCandidate, weights: Weights): string[] {
  const weight = (feature: string) => weights.get(feature) ?? 0;
  return featuresOf(table, candidate)
    .filter((feature) => weight(feature) > 0)
    .sort((a, b) => weight(b) - weight(a));
}

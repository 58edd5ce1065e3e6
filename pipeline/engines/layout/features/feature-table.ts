import { addItem, closeList, emptyLists, invert, listAt, type NumberLists } from "./number-lists.ts";

/**
 * The features that are true of one document's candidates. They come in sets that candidates share, and are
 * numbered: a page has thousands of candidates, and each is scored for every field.
 */
export interface FeatureTable {
  features: string[];
  numbers: Map<string, number>;
  /** For each feature set, its features. */
  sets: NumberLists;
  /** For each candidate, its feature sets. */
  entries: NumberLists;
  /** The same two the other way round, once something has been scored. */
  index: { setsWith: NumberLists; entriesWith: NumberLists } | null;
}

/** Something to be ranked, by its entry in a table. */
export interface Ranked {
  entry: number;
}

export type Weights = ReadonlyMap<string, number>;

export function emptyFeatureTable(): FeatureTable {
  return { features: [], numbers: new Map(), sets: emptyLists(), entries: emptyLists(), index: null };
}

export function addFeatureSet(table: FeatureTable, features: readonly string[]): number {
  for (const feature of features) {
    let number = table.numbers.get(feature);
    if (number === undefined) {
      number = table.features.push(feature) - 1;
      table.numbers.set(feature, number);
    }
    addItem(table.sets, number);
  }
  return closeList(table.sets);
}

/** No feature may be in two of a candidate's feature sets, or it would count twice. */
export function addEntry(table: FeatureTable, sets: readonly number[]): number {
  table.index = null;
  for (const set of sets) addItem(table.entries, set);
  return closeList(table.entries);
}

/** A further entry, which has all the features of another and some more. */
export function addVariant(table: FeatureTable, { entry }: Ranked, set: number): number {
  return addEntry(table, [...listAt(table.entries, entry), set]);
}

export function featuresOf(table: FeatureTable, { entry }: Ranked): string[] {
  const all: string[] = [];
  for (const set of listAt(table.entries, entry)) {
    for (const number of listAt(table.sets, set)) all.push(table.features[number] as string);
  }
  return all;
}

/** Whether any candidate could score above 0. */
export function hasEvidence({ numbers }: FeatureTable, weights: Weights): boolean {
  for (const [feature, weight] of weights) if (weight > 0 && numbers.has(feature)) return true;
  return false;
}

/** For each entry, the summed weight of the features that hold for it. */
export function scoresOf(table: FeatureTable, weights: Weights): Float64Array {
  table.index ??= {
    setsWith: invert(table.sets, table.features.length),
    entriesWith: invert(table.entries, table.sets.count),
  };
  const { starts, items } = table.index.entriesWith;
  const scores = new Float64Array(table.entries.count);
  for (const [feature, weight] of weights) {
    const number = table.numbers.get(feature);
    if (number === undefined) continue;
    for (const set of listAt(table.index.setsWith, number)) {
      for (let at = starts[set] as number; at < (starts[set + 1] as number); at++)
        (scores[items[at] as number] as number) += weight;
    }
  }
  return scores;
}

import { addItem, closeList, emptyLists, invert, listAt, type NumberLists } from "./number-lists.ts";

/**
 * The statements that are true of one document's candidates. They come in bundles that candidates share, and are
 * numbered: a page has thousands of candidates, and each is scored for every field.
 */
export interface FactTable {
  statements: string[];
  numbers: Map<string, number>;
  /** For each bundle, its statements. */
  bundles: NumberLists;
  /** For each candidate, its bundles. */
  entries: NumberLists;
  /** The same two the other way round, once something has been scored. */
  index: { bundlesWith: NumberLists; entriesWith: NumberLists } | null;
}

/** Something to be ranked, by its entry in a table. */
export interface Described {
  entry: number;
}

export type Weights = ReadonlyMap<string, number>;

export function emptyFactTable(): FactTable {
  return { statements: [], numbers: new Map(), bundles: emptyLists(), entries: emptyLists(), index: null };
}

export function addBundle(table: FactTable, statements: readonly string[]): number {
  for (const statement of statements) {
    let number = table.numbers.get(statement);
    if (number === undefined) {
      number = table.statements.push(statement) - 1;
      table.numbers.set(statement, number);
    }
    addItem(table.bundles, number);
  }
  return closeList(table.bundles);
}

/** No statement may be in two of a candidate's bundles, or it would count twice. */
export function addEntry(table: FactTable, bundles: readonly number[]): number {
  table.index = null;
  for (const bundle of bundles) addItem(table.entries, bundle);
  return closeList(table.entries);
}

export function statementsOf(table: FactTable, { entry }: Described): string[] {
  const all: string[] = [];
  for (const bundle of listAt(table.entries, entry)) {
    for (const number of listAt(table.bundles, bundle)) all.push(table.statements[number] as string);
  }
  return all;
}

/** Whether any candidate could score above 0. */
export function hasEvidence({ numbers }: FactTable, weights: Weights): boolean {
  for (const [statement, weight] of weights) if (weight > 0 && numbers.has(statement)) return true;
  return false;
}

/** For each entry, the summed weight of the statements that hold for it. */
export function scoresOf(table: FactTable, weights: Weights): Float64Array {
  table.index ??= {
    bundlesWith: invert(table.bundles, table.statements.length),
    entriesWith: invert(table.entries, table.bundles.count),
  };
  const { starts, items } = table.index.entriesWith;
  const scores = new Float64Array(table.entries.count);
  for (const [statement, weight] of weights) {
    const number = table.numbers.get(statement);
    if (number === undefined) continue;
    for (const bundle of listAt(table.index.bundlesWith, number)) {
      for (let at = starts[bundle] as number; at < (starts[bundle + 1] as number); at++)
        (scores[items[at] as number] as number) += weight;
    }
  }
  return scores;
}

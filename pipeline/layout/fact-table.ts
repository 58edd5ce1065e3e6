/**
 * The statements that are true of one document's candidates. They come in bundles that neighbouring candidates
 * share, and are numbered: a page has thousands of candidates, and each is scored for every field.
 */
export interface FactTable {
  statements: string[];
  numbers: Map<string, number>;
  /** Bundle `b` is `facts[starts[b]]` up to `facts[starts[b + 1]]`. */
  starts: number[];
  facts: number[];
}

/** Something to be ranked, by its bundles in a table. */
export interface Described {
  bundles: number[];
}

export type Weights = ReadonlyMap<string, number>;

export function emptyFactTable(): FactTable {
  return { statements: [], numbers: new Map(), starts: [0], facts: [] };
}

export function addBundle(table: FactTable, statements: readonly string[]): number {
  for (const statement of statements) {
    let number = table.numbers.get(statement);
    if (number === undefined) {
      number = table.statements.push(statement) - 1;
      table.numbers.set(statement, number);
    }
    table.facts.push(number);
  }
  return table.starts.push(table.facts.length) - 2;
}

export function statementsOf({ statements, starts, facts }: FactTable, { bundles }: Described): string[] {
  const all: string[] = [];
  for (const bundle of bundles) {
    for (let index = starts[bundle] as number; index < (starts[bundle + 1] as number); index++)
      all.push(statements[facts[index] as number] as string);
  }
  return all;
}

/** Gives the summed weight of the statements that hold for a candidate. Nothing may be added to the table meanwhile. */
export function scorer({ numbers, starts, facts }: FactTable, weights: Weights): (candidate: Described) => number {
  const byNumber = new Float64Array(numbers.size);
  for (const [statement, weight] of weights) {
    const number = numbers.get(statement);
    if (number !== undefined) byNumber[number] = weight;
  }
  const byBundle = new Float64Array(starts.length).fill(Number.NaN);
  return ({ bundles }) => {
    let total = 0;
    for (const bundle of bundles) {
      let score = byBundle[bundle] as number;
      if (Number.isNaN(score)) {
        score = 0;
        for (let index = starts[bundle] as number; index < (starts[bundle + 1] as number); index++)
          score += byNumber[facts[index] as number] as number;
        byBundle[bundle] = score;
      }
      total += score;
    }
    return total;
  };
}

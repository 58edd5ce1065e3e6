import { groupBy } from "../../pipeline/values/group-by.ts";
import type { Example } from "./examples.ts";

/** Many lists of numbers in two flat arrays. A text field can have a million candidates. */
interface Lists {
  starts: Int32Array;
  items: Int32Array;
  at(index: number): Int32Array;
}

function listsOf(starts: Int32Array, items: Int32Array): Lists {
  return { starts, items, at: (index) => items.subarray(starts[index], starts[index + 1]) };
}

/** For each number below `size`, the lists that have it. */
export function invert(lists: Lists, size: number): Lists {
  const starts = new Int32Array(size + 1);
  for (const item of lists.items) starts[item + 1] = (starts[item + 1] as number) + 1;
  for (let index = 0; index < size; index++)
    starts[index + 1] = (starts[index + 1] as number) + (starts[index] as number);
  const [next, items] = [starts.slice(), new Int32Array(lists.items.length)];
  for (let list = 0; list < lists.starts.length - 1; list++) {
    for (let index = lists.starts[list] as number; index < (lists.starts[list + 1] as number); index++) {
      const item = lists.items[index] as number;
      items[next[item] as number] = list;
      next[item] = (next[item] as number) + 1;
    }
  }
  return listsOf(starts, items);
}

/** Numbers the statements, bundles and candidates of all the examples' documents together. */
export function flatten(examples: readonly Example[]) {
  const numbers = new Map<string, number>();
  const tables = [...groupBy(examples, ({ table }) => table).keys()];
  const count = examples.reduce((sum, { candidates }) => sum + candidates.length, 0);
  const facts = new Int32Array(tables.reduce((sum, table) => sum + table.facts.length, 0));
  const renumbering = new Map(
    tables.map((table) => [
      table,
      {
        bundles: new Int32Array(table.starts.length).fill(-1),
        statements: new Int32Array(table.statements.length).fill(-1),
      },
    ]),
  );
  const [factStarts, bundleStarts, bundles, firstCandidates] = [[0], [0], [] as number[], [0]];
  const [exampleOf, isRight] = [new Int32Array(count), new Uint8Array(count)];

  examples.forEach(({ table, candidates, right }, example) => {
    const known = renumbering.get(table) as { bundles: Int32Array; statements: Int32Array };
    const addBundle = (local: number) => {
      let end = factStarts.at(-1) as number;
      for (let index = table.starts[local] as number; index < (table.starts[local + 1] as number); index++) {
        const fact = table.facts[index] as number;
        if (known.statements[fact] === -1) {
          const statement = table.statements[fact] as string;
          known.statements[fact] = numbers.get(statement) ?? numbers.set(statement, numbers.size).size - 1;
        }
        facts[end++] = known.statements[fact] as number;
      }
      known.bundles[local] = factStarts.push(end) - 2;
    };
    candidates.forEach((candidate, index) => {
      exampleOf[bundleStarts.length - 1] = example;
      isRight[bundleStarts.length - 1] = right[index] ? 1 : 0;
      for (const local of candidate.bundles) {
        if (known.bundles[local] === -1) addBundle(local);
        bundles.push(known.bundles[local] as number);
      }
      bundleStarts.push(bundles.length);
    });
    firstCandidates.push(bundleStarts.length - 1);
  });
  return {
    numbers,
    factsOfBundle: listsOf(Int32Array.from(factStarts), facts.subarray(0, factStarts.at(-1))),
    bundlesOfCandidate: listsOf(Int32Array.from(bundleStarts), Int32Array.from(bundles)),
    exampleOf,
    isRight,
    firstCandidates,
  };
}

import { memoize } from "../../pipeline/base/memo.ts";
import type { FactTable } from "../../pipeline/engines/layout/features/feature-table.ts";
import { addItem, closeList, emptyLists } from "../../pipeline/engines/layout/features/number-lists.ts";
import type { Example } from "./examples.ts";

const UNSEEN = -1;

/** Numbers the statements, bundles and candidates of all the examples' documents together. */
export function flatten(examples: readonly Example[]) {
  const numbers = new Map<string, number>();
  const [factsOfBundle, bundlesOfCandidate] = [emptyLists(), emptyLists()];
  /** Gives the shared number of one of a table's bundles, adding it when it is first met. */
  const renumbererOf = memoize(({ statements, bundles: { starts, items, count } }: FactTable) => {
    const [knownBundles, knownStatements] = [count, statements.length].map((size) =>
      new Int32Array(size).fill(UNSEEN),
    ) as [Int32Array, Int32Array];
    return (bundle: number) => {
      if (knownBundles[bundle] !== UNSEEN) return knownBundles[bundle] as number;
      for (let at = starts[bundle] as number; at < (starts[bundle + 1] as number); at++) {
        const fact = items[at] as number;
        if (knownStatements[fact] === UNSEEN) {
          const statement = statements[fact] as string;
          knownStatements[fact] = numbers.get(statement) ?? numbers.set(statement, numbers.size).size - 1;
        }
        addItem(factsOfBundle, knownStatements[fact] as number);
      }
      knownBundles[bundle] = closeList(factsOfBundle);
      return knownBundles[bundle];
    };
  });

  const count = examples.reduce((sum, { candidates }) => sum + candidates.length, 0);
  const [exampleOf, isRight, firstCandidates] = [new Int32Array(count), new Uint8Array(count), [0]];
  examples.forEach(({ table, candidates, right }, example) => {
    const renumbered = renumbererOf(table);
    const { starts, items } = table.entries;
    candidates.forEach(({ entry }, index) => {
      for (let at = starts[entry] as number; at < (starts[entry + 1] as number); at++)
        addItem(bundlesOfCandidate, renumbered(items[at] as number));
      const candidate = closeList(bundlesOfCandidate);
      exampleOf[candidate] = example;
      isRight[candidate] = right[index] ? 1 : 0;
    });
    firstCandidates.push(bundlesOfCandidate.count);
  });
  return { numbers, factsOfBundle, bundlesOfCandidate, exampleOf, isRight, firstCandidates };
}

import { memoize } from "../../pipeline/base/memo.ts";
import type { FeatureTable } from "../../pipeline/engines/layout/features/feature-table.ts";
import { addItem, closeList, emptyLists } from "../../pipeline/engines/layout/features/number-lists.ts";
import type { Example } from "./examples.ts";

const UNSEEN = -1;

/** Numbers the features, feature sets and candidates of all the examples' documents together. */
export function flatten(examples: readonly Example[]) {
  const numbers = new Map<string, number>();
  const [featuresOfSet, setsOfCandidate] = [emptyLists(), emptyLists()];
  /** Gives the shared number of one of a table's feature sets, adding it when it is first met. */
  const renumbererOf = memoize(({ features, sets: { starts, items, count } }: FeatureTable) => {
    const [knownSets, knownFeatures] = [count, features.length].map((size) => new Int32Array(size).fill(UNSEEN)) as [
      Int32Array,
      Int32Array,
    ];
    return (set: number) => {
      if (knownSets[set] !== UNSEEN) return knownSets[set] as number;
      for (let at = starts[set] as number; at < (starts[set + 1] as number); at++) {
        const local = items[at] as number;
        if (knownFeatures[local] === UNSEEN) {
          const feature = features[local] as string;
          knownFeatures[local] = numbers.get(feature) ?? numbers.set(feature, numbers.size).size - 1;
        }
        addItem(featuresOfSet, knownFeatures[local] as number);
      }
      knownSets[set] = closeList(featuresOfSet);
      return knownSets[set];
    };
  });

  const count = examples.reduce((sum, { candidates }) => sum + candidates.length, 0);
  const [exampleOf, isRight, firstCandidates] = [new Int32Array(count), new Uint8Array(count), [0]];
  examples.forEach(({ table, candidates, right }, example) => {
    const renumbered = renumbererOf(table);
    const { starts, items } = table.entries;
    candidates.forEach(({ entry }, index) => {
      for (let at = starts[entry] as number; at < (starts[entry + 1] as number); at++)
        addItem(setsOfCandidate, renumbered(items[at] as number));
      const candidate = closeList(setsOfCandidate);
      exampleOf[candidate] = example;
      isRight[candidate] = right[index] ? 1 : 0;
    });
    firstCandidates.push(setsOfCandidate.count);
  });
  return { numbers, featuresOfSet, setsOfCandidate, exampleOf, isRight, firstCandidates };
}

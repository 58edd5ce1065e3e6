import fc from "fast-check";
import { expect, test } from "vitest";
import {
  addEntry,
  addFeatureSet,
  emptyFeatureTable,
  featuresOf,
  scoresOf,
} from "../../../../../pipeline/engines/layout/features/feature-table.ts";

test("an entry scores the summed weight of its statements, also where entries are added between scorings", () => {
  const feature = fc.constantFrom(..."abcdefgh");
  const sets = fc.array(fc.array(feature, { maxLength: 4 }), { minLength: 1, maxLength: 30 });
  const entries = fc.array(fc.array(fc.nat(), { maxLength: 4 }), { maxLength: 30 });
  const weights = fc.array(fc.tuple(feature, fc.integer({ min: -5, max: 5 }))).map((pairs) => new Map(pairs));
  fc.assert(
    fc.property(sets, entries, weights, (given, picks, weightOf) => {
      const table = emptyFeatureTable();
      const numbers = given.map((set) => addFeatureSet(table, set));
      for (const picked of picks.map((some) => some.map((pick) => pick % given.length))) {
        const entry = addEntry(
          table,
          picked.map((index) => numbers[index]),
        );
        const features = picked.flatMap((index) => given[index]);
        expect(featuresOf(table, { entry })).toEqual(features);
        expect(scoresOf(table, weightOf)[entry]).toBe(features.reduce((sum, one) => sum + (weightOf.get(one) ?? 0), 0));
      }
    }),
  );
});

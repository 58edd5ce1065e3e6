import fc from "fast-check";
import { expect, test } from "vitest";
import {
  addBundle,
  addEntry,
  emptyFactTable,
  scoresOf,
  statementsOf,
} from "../../../../../pipeline/engines/layout/features/feature-table.ts";

test("an entry scores the summed weight of its statements, also where entries are added between scorings", () => {
  const statement = fc.constantFrom(..."abcdefgh");
  const bundles = fc.array(fc.array(statement, { maxLength: 4 }), { minLength: 1, maxLength: 30 });
  const entries = fc.array(fc.array(fc.nat(), { maxLength: 4 }), { maxLength: 30 });
  const weights = fc.array(fc.tuple(statement, fc.integer({ min: -5, max: 5 }))).map((pairs) => new Map(pairs));
  fc.assert(
    fc.property(bundles, entries, weights, (given, picks, weightOf) => {
      const table = emptyFactTable();
      const numbers = given.map((bundle) => addBundle(table, bundle));
      for (const picked of picks.map((some) => some.map((pick) => pick % given.length))) {
        const entry = addEntry(
          table,
          picked.map((index) => numbers[index]),
        );
        const statements = picked.flatMap((index) => given[index]);
        expect(statementsOf(table, { entry })).toEqual(statements);
        expect(scoresOf(table, weightOf)[entry]).toBe(
          statements.reduce((sum, one) => sum + (weightOf.get(one) ?? 0), 0),
        );
      }
    }),
  );
});

import { z } from "zod";
import { groupBy } from "../../pipeline/base/group-by.ts";
import { remembered } from "../../pipeline/base/memo.ts";
import { own } from "../../pipeline/base/own.ts";
import { type Fields, type Leaf, leavesOf, nameKey } from "../../pipeline/records/fields.ts";
import {
  type ExtractedValue,
  leafName,
  pathIn,
  scalarsOf,
  type Values,
  valuesOf,
} from "../../pipeline/records/record.ts";
import { valueKey } from "../../pipeline/values/compare.ts";
import { parseValue, scalarText } from "../../pipeline/values/parse.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";
import { isAmount } from "../../pipeline/values/scalar.ts";
import { assign, sharedCount } from "../base/assignment.ts";

/** One document's label, and what was extracted from it under the inferred schema. */
export interface Evidence {
  label: Values;
  found: Values;
}

export const fieldPairsSchema = z.object({
  /** For each declared field, by name, its place in the inferred schema. */
  places: z.record(
    z.string(),
    z.object({ name: z.string(), type: z.string(), wellTyped: z.boolean(), duplicates: z.array(z.string()) }),
  ),
  /** Inferred fields that never hold a value. */
  dead: z.array(z.string()),
  /** Unpaired ones that hold a value in few documents. */
  sparse: z.array(z.string()).optional(),
});
export type FieldPairs = z.infer<typeof fieldPairsSchema>;

const PAIRS_BY_VALUES = 0.5;
const DUPLICATES = 0.9;
/** A field that is filled in fewer documents than this is some document's own, and no part of a schema for them all. */
const RECURS = 0.2;

function family({ field: { type }, steps }: Leaf): string {
  const kind = isAmount(type) ? "amount" : type === "date" || type === "boolean" ? type : "text";
  return `${kind} ${steps.filter((step) => step === null).length}`;
}

export function valuesByField(values: Values): Map<string, Scalar[]> {
  const cells = groupBy(scalarsOf(values), ({ path }) => leafName(path));
  return new Map([...cells].map(([name, inField]) => [name, inField.map(({ value }) => value)]));
}

/** Pairs declared fields with inferred ones, by name or by the values that land in them. */
export function pairFields(
  declared: Fields,
  inferred: Fields,
  evidence: readonly Evidence[],
  locale: string,
): FieldPairs {
  const [wanted, offered] = [leavesOf(declared), leavesOf(inferred)];
  const documents = evidence.map(({ label, found }) => ({
    label,
    labelled: valuesByField(label),
    found: valuesByField(found),
  }));
  const agreement = (a: Leaf, b: Leaf, keys: Map<Scalar, string>) => {
    const keyOf = (value: Scalar) =>
      remembered(keys, value, () => valueKey(a.field, parseValue(a.field, value, locale) ?? value));
    let [hits, given, labelled] = [0, 0, 0];
    for (const document of documents.filter(({ label }) => Object.hasOwn(label, a.keys[0] ?? ""))) {
      const [left, right] = [document.labelled.get(a.name) ?? [], document.found.get(b.name) ?? []];
      if (right.length)
        hits += sharedCount(
          left.map((value) => valueKey(a.field, value)),
          right.map(keyOf),
        );
      given += right.length;
      labelled += left.length;
    }
    // One shared value can be chance, unless one is all there is.
    return hits >= Math.min(2, labelled) && hits
      ? { precision: hits / given, recall: hits / labelled }
      : { precision: 0, recall: 0 };
  };
  const agreements = wanted.map((a) => {
    const keys = new Map<Scalar, string>();
    return offered.map((b) => agreement(a, b, keys));
  });
  const byName = (a: Leaf, b: Leaf) => {
    const sameEnd =
      (a.list === null) === (b.list === null) && nameKey(a.keys.at(-1) ?? "") === nameKey(b.keys.at(-1) ?? "");
    return nameKey(a.name) === nameKey(b.name) ? 0.5 : sameEnd ? 0.25 : 0;
  };
  // A field that is called "total" is the total, whatever lands in it.
  const bestNames = offered.map((b) => Math.max(0, ...wanted.map((a) => byName(a, b))));
  const worth = (row: number, column: number) => {
    const [a, b, { precision = 0, recall = 0 } = {}] = [wanted[row], offered[column], agreements[row]?.[column]];
    const likeness = a && b ? byName(a, b) : -1;
    if (likeness < (bestNames[column] ?? 0)) return 0;
    return likeness + (likeness || precision >= PAIRS_BY_VALUES ? precision + recall : 0);
  };
  const pairs = assign(wanted.length, offered.length, worth).filter(([row, column]) => worth(row, column) > 0);
  const spare = new Set([...offered.keys()].filter((column) => pairs.every((pair) => pair[1] !== column)));
  const places = pairs.map(([row, column]) => {
    const [a, b] = [wanted[row] as Leaf, offered[column] as Leaf];
    const copies = [...spare].filter(
      (other) =>
        (agreements[row]?.[other]?.precision ?? 0) >= DUPLICATES &&
        (offered[other]?.list === null) === (a.list === null),
    );
    for (const copy of copies) spare.delete(copy);
    const duplicates = copies.flatMap((copy) => offered[copy]?.name ?? []);
    return [
      a.name,
      {
        name: b.name,
        type: b.list ? `a list of ${b.field.type}` : b.field.type,
        wellTyped: family(a) === family(b),
        duplicates,
      },
    ] as const;
  });
  const unpaired = documents.length ? [...spare].flatMap((column) => offered[column]?.name ?? []) : [];
  const filledIn = (name: string) => documents.filter(({ found }) => found.has(name)).length;
  return {
    places: Object.fromEntries(places),
    dead: unpaired.filter((name) => !filledIn(name)),
    sparse: unpaired.filter((name) => filledIn(name) && filledIn(name) < RECURS * documents.length),
  };
}

/** Moves values extracted under the inferred schema to the declared fields that they are paired with. */
export function translateExtracted(
  declared: Fields,
  pairs: FieldPairs,
  extractedValues: readonly ExtractedValue[],
  locale: string,
): ExtractedValue[] {
  const byName = groupBy(extractedValues, ({ path }) => leafName(path));
  const rowsIn = ({ path }: ExtractedValue) => path.filter((step) => typeof step === "number");
  const translated = leavesOf(declared).flatMap((leaf) => {
    const place = own(pairs.places, leaf.name);
    return ((place && byName.get(place.name)) ?? []).map((extracted) => {
      const raw = extracted.normalized_value;
      const normalized_value = raw === null ? null : (parseValue(leaf.field, raw, locale) ?? scalarText(raw));
      return { ...extracted, normalized_value, path: pathIn(leaf, rowsIn(extracted)) };
    });
  });
  return translated.sort((a, b) => (rowsIn(a)[0] ?? 0) - (rowsIn(b)[0] ?? 0));
}

/** As `translateExtracted`, for a plain record. */
export function translateValues(declared: Fields, pairs: FieldPairs, values: Values, locale: string): Values {
  const extractedValues = scalarsOf(values).map(
    ({ path, value }): ExtractedValue => ({
      path,
      value: null,
      normalized_value: value,
      reason: "",
      confidence: 1,
      source: null,
    }),
  );
  return valuesOf(declared, translateExtracted(declared, pairs, extractedValues, locale));
}

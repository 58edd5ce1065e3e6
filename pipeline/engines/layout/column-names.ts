import { own } from "../../base/own.ts";
import type { Leaf } from "../../records/fields.ts";
import { nameWords } from "../../records/fields.ts";
import { runsOf } from "./features/context.ts";
import type { Weights } from "./features/feature-table.ts";
import { is, isNumberTerm, parseFeature, termsOf } from "./features/wording.ts";
import type { Grid } from "./structure/table.ts";

/** Words that say what kind of thing a column holds, and little of which. */
const GENERAL = new Set("NAME NUMBER ID CODE VALUE AMOUNT DATE TYPE TEXT OF THE".split(" "));
const GENERAL_WEIGHT = 0.3;
const SHORT_FORMS: Record<string, string> = {
  NO: "NUMBER",
  NR: "NUMBER",
  NUM: "NUMBER",
  "#": "NUMBER",
  QTY: "QUANTITY",
  AMT: "AMOUNT",
  ACCT: "ACCOUNT",
};
const LEAST_LIKENESS = 0.5;

const wordsIn = (text: string) =>
  termsOf(text)
    .filter((term) => !isNumberTerm(term))
    .map((term) => own(SHORT_FORMS, term) ?? term);
const weightOf = (words: readonly string[]) =>
  words.reduce((sum, word) => sum + (GENERAL.has(word) ? GENERAL_WEIGHT : 1), 0);

/** The same word, or one that is cut short or has an ending: "Juris." and "Tests". */
function isSameWord(a: string, b: string): boolean {
  return a === b || (Math.min(a.length, b.length) >= 3 && (a.startsWith(b) || b.startsWith(a)));
}

function likeness(name: readonly string[], title: readonly string[]): number {
  if (name.length > 2 && title.join("") === name.map((word) => word[0]).join("")) return 1;
  const within = (words: readonly string[], others: readonly string[]) =>
    weightOf(words.filter((word) => others.some((other) => isSameWord(word, other))));
  return (within(name, title) + within(title, name)) / (weightOf(name) + weightOf(title) || 1);
}

/** A field called only `name` goes by its list's name too: `tests.name`. */
function namesOf({ keys }: Leaf, weights: Weights): string[][] {
  // What labels a value in one layout heads its column in another.
  const labels = [...weights].flatMap(([feature, weight]) =>
    weight > 0 && feature.startsWith(is.wholeLabel("")) ? [wordsIn(parseFeature(feature)?.term ?? "")] : [],
  );
  const [outer = [], inner = []] = keys.slice(-2).map((key) => wordsIn(nameWords(key).join(" ")));
  return inner.every((word) => GENERAL.has(word)) ? [inner, [...outer, ...inner], ...labels] : [inner, ...labels];
}

/**
 * For the fields whose cues name no column of a table, the column whose header is most like the field's name, as a
 * feature. A column serves one field, so `total_miles` does not take the "Miles" that `miles` has.
 */
export function columnsLikeNames(grid: Grid, weighted: readonly { leaf: Leaf; weights: Weights }[]): [Leaf, string][] {
  const titles = grid.columns.map(({ title }) => termsOf(title)).filter((terms) => terms.length);
  const isNamed = (terms: string[], weights: Weights) =>
    [is.wholeColumn(terms.join(" ")), ...runsOf(terms).map(is.column)].reduce(
      (sum, feature) => sum + (weights.get(feature) ?? 0),
      0,
    ) > 0;
  const leaves = new Set(weighted.filter(({ weights }) => !titles.some((terms) => isNamed(terms, weights))));
  const free = new Set(titles.filter((terms) => !weighted.some(({ weights }) => isNamed(terms, weights))));
  const pairs = [...leaves].flatMap((field) =>
    [...free].map((terms) => ({
      field,
      terms,
      score: Math.max(...namesOf(field.leaf, field.weights).map((name) => likeness(name, wordsIn(terms.join(" "))))),
    })),
  );
  return pairs
    .filter(({ score }) => score >= LEAST_LIKENESS)
    .sort((a, b) => b.score - a.score)
    .filter(({ field, terms }) => leaves.has(field) && free.delete(terms) && leaves.delete(field))
    .map(({ field, terms }) => [field.leaf, is.wholeColumn(terms.join(" "))]);
}

import { groupBy } from "../../base/group-by.ts";
import { memoize, remembered } from "../../base/memo.ts";
import type { ParsedDocument, Phrase } from "../../locate/parsed-document.ts";
import { perDocument } from "../../locate/parsed-document.ts";
import type { Leaf } from "../../records/fields.ts";
import { amountToJson } from "../../values/amount.ts";
import type { ValueCandidate } from "./candidates.ts";
import { candidatesFor, featureTableOf } from "./candidates.ts";
import { phraseTerms, runsOf, when } from "./features/context.ts";
import { addFeatureSet, addVariant } from "./features/feature-table.ts";
import { is, termsOf } from "./features/wording.ts";
import { rowsIn } from "./structure/grid.ts";
import { sharedCellsOf } from "./structure/shared-cells.ts";
import { debitsIn } from "./structure/signs.ts";
import type { GridRow } from "./structure/table.ts";
import { columnOf } from "./structure/table.ts";

const LONGEST_MARK = 10;

const byPhrase = memoize((candidates: ValueCandidate[]) => groupBy(candidates, ({ span }) => span.phrases[0]));

/** Gives a candidate further features. Rows that share a cell share its entry too. */
const variantsIn = perDocument((parsed) => {
  const table = featureTableOf(parsed);
  const [sets, entries] = [new Map<string, number>(), new Map<string, number>()];
  return (candidate: ValueCandidate, features: readonly string[]): number => {
    const set = remembered(sets, features.join("\n"), () => addFeatureSet(table, features));
    return remembered(entries, `${candidate.entry} ${set}`, () => addVariant(table, candidate, set));
  };
});

/** For each row, its own candidates, and those that are printed once for several rows. */
const inRows = perDocument((parsed) =>
  memoize((candidates: ValueCandidate[]) => {
    const at = (phrase: Phrase) => byPhrase(candidates).get(phrase) ?? [];
    const shared = (phrase: Phrase, ...features: string[]) =>
      at(phrase).map((one) => ({ ...one, entry: variantsIn(parsed)(one, features), isShared: true }));
    const [inHeading, overTable] = [is.groupHeading, is.aboveTable].map((feature) =>
      memoize((phrases: readonly Phrase[]) => phrases.flatMap((phrase) => shared(phrase, feature))),
    );
    return rowsIn(parsed).map((row) => {
      const { carried = [], doubtful = [], heading = [], aboveTable = [] } = sharedCellsOf(parsed).get(row) ?? {};
      return [
        ...row.lines.flatMap(({ phrases }) => phrases.flatMap(at)),
        ...carried.flatMap((phrase) =>
          shared(phrase, is.carried, ...when(doubtful.includes(phrase), is.carriedDoubtfully)),
        ),
        ...(inHeading?.(heading) ?? []),
        ...(overTable?.(aboveTable) ?? []),
      ];
    });
  }),
);

/** What in its row could make an amount negative. */
function negatingFeatures({ grid, main }: GridRow, cell: Phrase): string[] {
  const marks = main.phrases.filter(({ text }) => text.length <= LONGEST_MARK && /^\p{L}+\.?$/u.test(text));
  const trailing = termsOf(cell.text.slice(cell.tokens.at(-1)?.end)).filter((term) => /^\p{L}{1,2}$/u.test(term));
  return [
    is.negated,
    ...when(debitsIn(grid).has(cell), is.negativeByMark),
    ...new Set([...marks.flatMap(phraseTerms), ...trailing].map(is.negativeBy)),
    ...runsOf(termsOf(grid.columns[columnOf(grid, cell)]?.title ?? "")).map(is.negativeIn),
  ];
}

/** A sum of money in a row may have its sign elsewhere, so it is a candidate a second time, as negative. */
const withNegatives = perDocument((parsed) =>
  memoize((slots: ValueCandidate[][]) =>
    rowsIn(parsed).map((row, index) => {
      const slot = slots[index] ?? [];
      const positive = slot.filter(({ value, isShared }) => !isShared && Number(value) > 0);
      const negative = positive.map((one) => ({
        span: one.span,
        value: amountToJson(`-${one.span.value}`),
        entry: variantsIn(parsed)(one, negatingFeatures(row, one.span.phrases[0])),
      }));
      return [...slot, ...negative];
    }),
  ),
);

export const isInRow = ({ list, name }: Leaf) => list !== null && list !== name;

/**
 * The places that can each hold one value of a field, with the candidates in them: the whole document,
 * each row of its tables (the same rows for every field), or for a list of plain values each phrase.
 */
export function slotsFor(parsed: ParsedDocument, leaf: Leaf): ValueCandidate[][] {
  const candidates = candidatesFor(parsed, leaf);
  if (leaf.list === null) return [candidates];
  if (!isInRow(leaf))
    return parsed.lines.flatMap(({ phrases }) => phrases.map((phrase) => byPhrase(candidates).get(phrase) ?? []));
  const slots = inRows(parsed)(candidates);
  return leaf.field.type === "money" ? withNegatives(parsed)(slots) : slots;
}

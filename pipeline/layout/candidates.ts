import { memoize } from "../cache.ts";
import type { Leaf, ScalarType } from "../fields.ts";
import type { Scalar } from "../record.ts";
import { amountToJson } from "../values/amount.ts";
import { parseValue } from "../values/parse.ts";
import { addBundle, type Described, emptyFactTable, type FactTable } from "./fact-table.ts";
import { gridsOf, rowByLine } from "./grid.ts";
import type { Phrase, Sheet, SheetLine } from "./sheet.ts";
import { lastPhrase, type Span, type SpanKind, spansOf } from "./spans.ts";
import { is } from "./statements.ts";
import { factsAtEnd, factsAtStart, factsBelowLine, factsOfColumn, factsOfLabel, factsOfLine } from "./surroundings.ts";
import { traitsOf } from "./traits.ts";

export interface Candidate extends Described {
  span: Span;
  value: Scalar;
}

const KINDS: Record<ScalarType, SpanKind> = {
  text: "text",
  id: "id",
  number: "amount",
  money: "amount",
  date: "date",
  boolean: "word",
  enum: "word",
};

function byPlace(describe: (phrase: Phrase, offset: number) => number): (phrase: Phrase, offset: number) => number {
  const known = new Map<number, number>();
  return (phrase, offset) => {
    const place = (phrase.line.index * 2 ** 12 + phrase.index) * 2 ** 16 + offset;
    const bundle = known.get(place) ?? describe(phrase, offset);
    known.set(place, bundle);
    return bundle;
  };
}

/** Finds a sheet's candidates of each kind when they are first asked for, all described in one table. */
const finderFor = memoize((sheet: Sheet) => {
  const table = emptyFactTable();
  const shared = memoize((facts: string[]) => addBundle(table, facts));
  const unlabelled = addBundle(table, [is.unlabelled]);
  const ofLine = memoize((line: SheetLine) => addBundle(table, factsOfLine(sheet, line)));
  const belowLine = memoize((line: SheetLine) => addBundle(table, factsBelowLine(sheet, line)));
  const atStart = byPlace((phrase, start) => addBundle(table, factsAtStart(sheet, phrase, start)));
  const atEnd = byPlace((phrase, end) => addBundle(table, factsAtEnd(sheet, phrase, end)));
  const ofLabel = byPlace((phrase, start) => {
    const facts = factsOfLabel(phrase, start);
    return facts.length ? addBundle(table, facts) : unlabelled;
  });
  // A label may be set level with the middle or the last line of a value that wraps.
  const labelOf = ({ phrases, start }: Span) => {
    let label = ofLabel(phrases[0], start);
    for (const other of phrases) if (label === unlabelled && other.line !== phrases[0].line) label = ofLabel(other, 0);
    return label;
  };
  const find = (kind: SpanKind): Candidate[] => {
    const spans = spansOf(sheet, kind);
    const traits = traitsOf(sheet, kind, spans);
    return spans.map((span, index) => {
      const [first, last] = [span.phrases[0], lastPhrase(span)];
      const place = [
        labelOf(span),
        atStart(first, span.start),
        atEnd(last, span.end),
        ofLine(first.line),
        belowLine(last.line),
      ];
      return {
        span,
        value: kind === "amount" ? amountToJson(span.value) : span.value,
        bundles: place.concat(shared(factsOfColumn(sheet, first.line, span)), addBundle(table, traits[index] ?? [])),
      };
    });
  };
  const found = new Map<SpanKind, Candidate[]>();
  return { table, candidatesOf: (kind: SpanKind) => found.get(kind) ?? found.set(kind, find(kind)).get(kind) ?? [] };
});

function candidatesFor(sheet: Sheet, { field }: Leaf): Candidate[] {
  const kind = KINDS[field.type];
  const candidates = finderFor(sheet).candidatesOf(kind);
  if (kind !== "word") return candidates;
  return candidates.flatMap((candidate) => {
    const value = candidate.span.phrases.length > 1 ? undefined : parseValue(field, candidate.span.text, sheet.locale);
    return value === undefined ? [] : [{ ...candidate, value }];
  });
}

function intoSlots(
  candidates: Candidate[],
  places: object[],
  placeOf: (phrase: Phrase) => object | undefined,
): Candidate[][] {
  const slots = new Map<object | undefined, Candidate[]>(places.map((place) => [place, []]));
  for (const candidate of candidates) slots.get(placeOf(candidate.span.phrases[0]))?.push(candidate);
  return [...slots.values()];
}

const inRows = memoize((sheet: Sheet) => {
  const [rows, rowOf] = [gridsOf(sheet).flatMap((grid) => grid.rows), rowByLine(sheet)];
  return memoize((candidates: Candidate[]) => intoSlots(candidates, rows, ({ line }) => rowOf.get(line)));
});

/**
 * The places that can each hold one value of a field, with the candidates in them: the whole document,
 * each row of its tables (the same rows for every field), or for a list of plain values each phrase.
 */
export function slotsFor(sheet: Sheet, leaf: Leaf): { table: FactTable; slots: Candidate[][] } {
  const [{ table }, candidates] = [finderFor(sheet), candidatesFor(sheet, leaf)];
  if (leaf.list === null) return { table, slots: [candidates] };
  if (leaf.list !== leaf.name) return { table, slots: inRows(sheet)(candidates) };
  return {
    table,
    slots: intoSlots(
      candidates,
      sheet.lines.flatMap((line) => line.phrases),
      (phrase) => phrase,
    ),
  };
}

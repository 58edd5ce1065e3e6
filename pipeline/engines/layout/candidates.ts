import { memoize, remembered } from "../../base/memo.ts";
import { type Phrase, perSheet, type Sheet } from "../../locate/parsed-document.ts";
import type { Leaf } from "../../records/fields.ts";
import { amountToJson } from "../../values/amount.ts";
import { parseValue } from "../../values/parse.ts";
import type { Scalar, ScalarType } from "../../values/scalar.ts";
import {
  factsAtEnd,
  factsAtStart,
  factsBelowLine,
  factsOfColumn,
  factsOfLabel,
  factsOfLine,
  factsUnder,
  type Label,
  labelBefore,
  phraseAbove,
} from "./features/context.ts";
import { addBundle, addEntry, type Described, emptyFactTable, type FactTable } from "./features/feature-table.ts";
import { formKey, formOf } from "./features/form.ts";
import { standingsOf } from "./features/relative.ts";
import { gridsOf, rowByLine } from "./structure/grid.ts";
import { lastPhrase, type Span, type SpanKind, spansOf } from "./structure/spans.ts";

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

/** Describes each place in a sheet once. */
function byPlace(sheet: Sheet, describe: (phrase: Phrase, offset: number) => number) {
  const known = new Int32Array(sheet.length).fill(-1);
  return (phrase: Phrase, offset: number): number => {
    const place = phrase.position + offset;
    if (known[place] === -1) known[place] = describe(phrase, offset);
    return known[place] as number;
  };
}

/** Finds a sheet's candidates of each kind when they are first asked for, all described in one table. */
const finderFor = perSheet((sheet) => {
  const table = emptyFactTable();
  /** One bundle for all that have the same key. */
  const shared = <T>(keyOf: (source: T) => unknown, describe: (source: T) => readonly string[]) => {
    const known = new Map<unknown, number>();
    return (source: T) => {
      const key = keyOf(source);
      return known.get(key) ?? remembered(known, key, () => addBundle(table, describe(source)));
    };
  };
  const itself = (source: unknown) => source;
  const nothing = addBundle(table, []);
  const [ofLine, belowLine] = [shared(itself, factsOfLine), shared(itself, factsBelowLine)];
  const ofColumn = shared(itself, (facts: string[]) => facts);
  const ofLabel = shared(({ terms, pastValue }: Label) => `${pastValue} ${terms.join(" ")}`, factsOfLabel);
  const underText = shared(({ text }: Phrase) => text, factsUnder);
  const under = byPlace(sheet, (phrase, start) => {
    const above = phraseAbove(phrase, start);
    return above ? underText(above) : nothing;
  });
  const atStart = byPlace(sheet, (phrase, start) => addBundle(table, factsAtStart(phrase, start)));
  const atEnd = byPlace(sheet, (phrase, end) => addBundle(table, factsAtEnd(phrase, end)));
  const labelAt = byPlace(sheet, (phrase, start) => ofLabel(labelBefore(phrase, start)));
  // A label may be set level with the middle or the last line of a value that wraps.
  const labelOf = ({ phrases, start }: Span) => {
    const [first] = phrases;
    if (phrases.length === 1 || labelBefore(first, start).terms.length) return labelAt(first, start);
    const labelled = phrases.find((other) => other.line !== first.line && labelBefore(other, 0).terms.length);
    return labelled ? labelAt(labelled, 0) : labelAt(first, start);
  };

  const find = (kind: SpanKind): Candidate[] => {
    const spans = spansOf(sheet, kind);
    const standings = standingsOf(sheet, kind, spans);
    const ofForm = shared(
      (span: Span) => formKey(span, kind),
      (span) => formOf(span, kind),
    );
    return spans.map((span, index) => {
      const [first, last] = [span.phrases[0], lastPhrase(span)];
      const standing = standings[index];
      const entry = addEntry(table, [
        labelOf(span),
        atStart(first, span.start),
        under(first, span.start),
        atEnd(last, span.end),
        ofLine(first.line),
        belowLine(last.line),
        ofColumn(factsOfColumn(first.line, span)),
        ofForm(span),
        standing ? addBundle(table, standing) : nothing,
      ]);
      return { span, value: kind === "amount" ? amountToJson(span.value) : span.value, entry };
    });
  };
  const found = new Map<SpanKind, Candidate[]>();
  return { table, candidatesOf: (kind: SpanKind) => remembered(found, kind, find) };
});

/** All the candidates of a field's kind, whether or not they read as one of its values. */
export function findCandidates(sheet: Sheet, { field }: Leaf): Candidate[] {
  return finderFor(sheet).candidatesOf(KINDS[field.type]);
}

function candidatesFor(sheet: Sheet, leaf: Leaf): Candidate[] {
  const [{ field }, candidates] = [leaf, findCandidates(sheet, leaf)];
  if (KINDS[field.type] !== "word") return candidates;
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

const inRows = perSheet((sheet) => {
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

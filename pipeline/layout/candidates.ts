import { memoize } from "../cache.ts";
import type { Leaf, ScalarType } from "../fields.ts";
import type { Scalar } from "../record.ts";
import { amountToJson } from "../values/amount.ts";
import { parseValue } from "../values/parse.ts";
import { gridsOf, rowByLine } from "./grid.ts";
import type { Phrase, Sheet, SheetLine } from "./sheet.ts";
import { lastPhrase, type Span, type SpanKind, spanBox, spansOf } from "./spans.ts";
import { is } from "./statements.ts";
import { factsAtEnd, factsAtStart, factsBelowLine, factsOfColumn, factsOfLabel, factsOfLine } from "./surroundings.ts";
import { traitsOf } from "./traits.ts";

export interface Candidate {
  span: Span;
  value: Scalar;
  /** The statements that are true of it, in bundles that neighbouring candidates share. */
  facts: string[][];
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

function byPlace(describe: (phrase: Phrase, offset: number) => string[]): (phrase: Phrase, offset: number) => string[] {
  const known = memoize((_phrase: Phrase) => new Map<number, string[]>());
  return (phrase, offset) => {
    const facts = known(phrase).get(offset) ?? describe(phrase, offset);
    known(phrase).set(offset, facts);
    return facts;
  };
}

const finderFor = memoize((sheet: Sheet) => {
  const ofLine = memoize((line: SheetLine) => factsOfLine(sheet, line));
  const belowLine = memoize((line: SheetLine) => factsBelowLine(sheet, line));
  const atStart = byPlace((phrase, start) => factsAtStart(sheet, phrase, start));
  const ofLabel = byPlace(factsOfLabel);
  // A label may be set level with the middle or the last line of a value that wraps.
  const labelOf = ({ phrases: [first, ...others], start }: Span) =>
    [ofLabel(first, start), ...others.filter(({ line }) => line !== first.line).map((other) => ofLabel(other, 0))].find(
      ([fact]) => fact !== is.unlabelled,
    ) ?? ofLabel(first, start);
  const atEnd = byPlace((phrase, end) => factsAtEnd(sheet, phrase, end));
  const found = new Map<SpanKind, Candidate[]>();
  const find = (kind: SpanKind): Candidate[] => {
    const spans = spansOf(sheet, kind);
    const traits = traitsOf(sheet, kind, spans);
    return spans.map((span, index) => {
      const [first, last] = [span.phrases[0], lastPhrase(span)];
      return {
        span,
        value: kind === "amount" ? amountToJson(span.value) : span.value,
        facts: [
          labelOf(span),
          atStart(first, span.start),
          factsOfColumn(sheet, first.line, spanBox(span)),
          traits[index] ?? [],
          atEnd(last, span.end),
          ofLine(first.line),
          belowLine(last.line),
        ],
      };
    });
  };
  return (kind: SpanKind) => found.get(kind) ?? found.set(kind, find(kind)).get(kind) ?? [];
});

function candidatesFor(sheet: Sheet, { field }: Leaf): Candidate[] {
  const kind = KINDS[field.type];
  const candidates = finderFor(sheet)(kind);
  if (kind !== "word") return candidates;
  return candidates.flatMap((candidate) => {
    const value = parseValue(field, candidate.span.text, sheet.locale);
    return value === undefined ? [] : [{ ...candidate, value }];
  });
}

/**
 * The places that can each hold one value of a field, with the candidates in them: the whole document,
 * each row of its tables (the same rows for every field), or for a list of plain values each phrase.
 */
export function slotsFor(sheet: Sheet, leaf: Leaf): Candidate[][] {
  const candidates = candidatesFor(sheet, leaf);
  if (leaf.list === null) return [candidates];
  const plain = leaf.list === leaf.name;
  const places = plain ? sheet.lines.flatMap((line) => line.phrases) : gridsOf(sheet).flatMap((grid) => grid.rows);
  const slots = new Map<object | undefined, Candidate[]>(places.map((place) => [place, []]));
  for (const candidate of candidates) {
    const [phrase] = candidate.span.phrases;
    slots.get(plain ? phrase : rowByLine(sheet).get(phrase.line))?.push(candidate);
  }
  return [...slots.values()];
}

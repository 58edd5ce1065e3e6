import { memoize, remembered } from "../../base/memo.ts";
import { type ParsedDocument, type Phrase, perDocument } from "../../locate/parsed-document.ts";
import type { Leaf } from "../../records/fields.ts";
import { amountToJson } from "../../values/amount.ts";
import { parseValue } from "../../values/parse.ts";
import type { Scalar, ScalarType } from "../../values/scalar.ts";
import {
  featuresAtEnd,
  featuresAtStart,
  featuresBelowLine,
  featuresOfColumn,
  featuresOfLabel,
  featuresOfLine,
  featuresUnder,
  type Label,
  labelBefore,
  phraseAbove,
} from "./features/context.ts";
import {
  addEntry,
  addFeatureSet,
  emptyFeatureTable,
  type FeatureTable,
  type Ranked,
} from "./features/feature-table.ts";
import { formKey, formOf } from "./features/form.ts";
import { relativeFeatures } from "./features/relative.ts";
import { gridsOf, rowByLine } from "./structure/grid.ts";
import { lastPhrase, type Span, type SpanKind, spansOf } from "./structure/spans.ts";

export interface ValueCandidate extends Ranked {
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

/** Describes each place in a parsed document once. */
function byPlace(parsed: ParsedDocument, describe: (phrase: Phrase, offset: number) => number) {
  const known = new Int32Array(parsed.length).fill(-1);
  return (phrase: Phrase, offset: number): number => {
    const place = phrase.position + offset;
    if (known[place] === -1) known[place] = describe(phrase, offset);
    return known[place] as number;
  };
}

/** Finds a parsed document's candidates of each kind when they are first asked for, all described in one table. */
const finderFor = perDocument((parsed) => {
  const table = emptyFeatureTable();
  /** One feature set for all that have the same key. */
  const shared = <T>(keyOf: (source: T) => unknown, describe: (source: T) => readonly string[]) => {
    const known = new Map<unknown, number>();
    return (source: T) => {
      const key = keyOf(source);
      return known.get(key) ?? remembered(known, key, () => addFeatureSet(table, describe(source)));
    };
  };
  const itself = (source: unknown) => source;
  const nothing = addFeatureSet(table, []);
  const [ofLine, belowLine] = [shared(itself, featuresOfLine), shared(itself, featuresBelowLine)];
  const ofColumn = shared(itself, (features: string[]) => features);
  const ofLabel = shared(({ terms, pastValue }: Label) => `${pastValue} ${terms.join(" ")}`, featuresOfLabel);
  const underText = shared(({ text }: Phrase) => text, featuresUnder);
  const under = byPlace(parsed, (phrase, start) => {
    const above = phraseAbove(phrase, start);
    return above ? underText(above) : nothing;
  });
  const atStart = byPlace(parsed, (phrase, start) => addFeatureSet(table, featuresAtStart(phrase, start)));
  const atEnd = byPlace(parsed, (phrase, end) => addFeatureSet(table, featuresAtEnd(phrase, end)));
  const labelAt = byPlace(parsed, (phrase, start) => ofLabel(labelBefore(phrase, start)));
  // A label may be set level with the middle or the last line of a value that wraps.
  const labelOf = ({ phrases, start }: Span) => {
    const [first] = phrases;
    if (phrases.length === 1 || labelBefore(first, start).terms.length) return labelAt(first, start);
    const labelled = phrases.find((other) => other.line !== first.line && labelBefore(other, 0).terms.length);
    return labelled ? labelAt(labelled, 0) : labelAt(first, start);
  };

  const find = (kind: SpanKind): ValueCandidate[] => {
    const spans = spansOf(parsed, kind);
    const relative = relativeFeatures(parsed, kind, spans);
    const ofForm = shared(
      (span: Span) => formKey(span, kind),
      (span) => formOf(span, kind),
    );
    return spans.map((span, index) => {
      const [first, last] = [span.phrases[0], lastPhrase(span)];
      const compared = relative[index];
      const entry = addEntry(table, [
        labelOf(span),
        atStart(first, span.start),
        under(first, span.start),
        atEnd(last, span.end),
        ofLine(first.line),
        belowLine(last.line),
        ofColumn(featuresOfColumn(first.line, span)),
        ofForm(span),
        compared ? addFeatureSet(table, compared) : nothing,
      ]);
      return { span, value: kind === "amount" ? amountToJson(span.value) : span.value, entry };
    });
  };
  const found = new Map<SpanKind, ValueCandidate[]>();
  return { table, candidatesOf: (kind: SpanKind) => remembered(found, kind, find) };
});

/** All the candidates of a field's kind, whether or not they read as one of its values. */
export function findCandidates(parsed: ParsedDocument, { field }: Leaf): ValueCandidate[] {
  return finderFor(parsed).candidatesOf(KINDS[field.type]);
}

function candidatesFor(parsed: ParsedDocument, leaf: Leaf): ValueCandidate[] {
  const [{ field }, candidates] = [leaf, findCandidates(parsed, leaf)];
  if (KINDS[field.type] !== "word") return candidates;
  return candidates.flatMap((candidate) => {
    const value = candidate.span.phrases.length > 1 ? undefined : parseValue(field, candidate.span.text, parsed.locale);
    return value === undefined ? [] : [{ ...candidate, value }];
  });
}

function intoSlots(
  candidates: ValueCandidate[],
  places: object[],
  placeOf: (phrase: Phrase) => object | undefined,
): ValueCandidate[][] {
  const slots = new Map<object | undefined, ValueCandidate[]>(places.map((place) => [place, []]));
  for (const candidate of candidates) slots.get(placeOf(candidate.span.phrases[0]))?.push(candidate);
  return [...slots.values()];
}

const inRows = perDocument((parsed) => {
  const [rows, rowOf] = [gridsOf(parsed).flatMap((grid) => grid.rows), rowByLine(parsed)];
  return memoize((candidates: ValueCandidate[]) => intoSlots(candidates, rows, ({ line }) => rowOf.get(line)));
});

/**
 * The places that can each hold one value of a field, with the candidates in them: the whole document,
 * each row of its tables (the same rows for every field), or for a list of plain values each phrase.
 */
export function slotsFor(parsed: ParsedDocument, leaf: Leaf): { table: FeatureTable; slots: ValueCandidate[][] } {
  const [{ table }, candidates] = [finderFor(parsed), candidatesFor(parsed, leaf)];
  if (leaf.list === null) return { table, slots: [candidates] };
  if (leaf.list !== leaf.name) return { table, slots: inRows(parsed)(candidates) };
  return {
    table,
    slots: intoSlots(
      candidates,
      parsed.lines.flatMap((line) => line.phrases),
      (phrase) => phrase,
    ),
  };
}

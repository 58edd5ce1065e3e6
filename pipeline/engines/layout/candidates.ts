import { remembered } from "../../base/memo.ts";
import { type ParsedDocument, type Phrase, perDocument } from "../../locate/parsed-document.ts";
import type { Leaf } from "../../records/fields.ts";
import { amountToJson } from "../../values/amount.ts";
import { parseValue } from "../../values/parse.ts";
import type { Scalar, ScalarType } from "../../values/scalar.ts";
import {
  featuresAtEnd,
  featuresAtStart,
  featuresBelowLine,
  featuresInTable,
  featuresOfLabel,
  featuresOfLine,
  featuresUnder,
  type Label,
  labelBefore,
  phraseAbove,
} from "./features/context.ts";
import { addEntry, addFeatureSet, emptyFeatureTable, type Ranked } from "./features/feature-table.ts";
import { formKey, formOf } from "./features/form.ts";
import { relativeFeatures } from "./features/relative.ts";
import { lastPhrase, type Span, type SpanKind, spansOf } from "./structure/spans.ts";

export interface ValueCandidate extends Ranked {
  span: Span;
  value: Scalar;
  /** It is printed outside its row, for several rows. */
  isShared?: boolean;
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
        ofColumn(featuresInTable(span)),
        ofForm(span),
        compared ? addFeatureSet(table, compared) : nothing,
      ]);
      return { span, value: kind === "amount" ? amountToJson(span.value) : span.value, entry };
    });
  };
  const found = new Map<SpanKind, ValueCandidate[]>();
  return { table, candidatesOf: (kind: SpanKind) => remembered(found, kind, find) };
});

export const featureTableOf = (parsed: ParsedDocument) => finderFor(parsed).table;

export function candidatesFor(parsed: ParsedDocument, { field }: Leaf): ValueCandidate[] {
  const candidates = finderFor(parsed).candidatesOf(KINDS[field.type]);
  if (KINDS[field.type] !== "word") return candidates;
  return candidates.flatMap((candidate) => {
    const value = candidate.span.phrases.length > 1 ? undefined : parseValue(field, candidate.span.text, parsed.locale);
    return value === undefined ? [] : [{ ...candidate, value }];
  });
}

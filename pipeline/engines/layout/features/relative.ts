import { remembered } from "../../../base/memo.ts";
import type { ParsedDocument } from "../../../locate/parsed-document.ts";
import { foldText } from "../../../values/characters.ts";
import { columnTotalsIn } from "../structure/column-totals.ts";
import { rowByLine } from "../structure/grid.ts";
import { nameIn, partiesOf } from "../structure/parties.ts";
import type { Span, SpanKind } from "../structure/spans.ts";
import { labelBefore, runsOf } from "./context.ts";
import { hasCents } from "./form.ts";
import type { Mark } from "./row-places.ts";
import { markRowPlaces } from "./row-places.ts";
import { is, termsOf } from "./wording.ts";

/** How many amounts away the parts of a sum are looked for. */
const SUM_REACH = 6;

/** For each span, what is true of it in comparison with the others of its kind, if anything is. */
export function relativeFeatures(
  parsed: ParsedDocument,
  kind: SpanKind,
  spans: readonly Span[],
): (string[] | undefined)[] {
  const relative: (string[] | undefined)[] = spans.map(() => undefined);
  const mark: Mark = (index, feature) => {
    const known = relative[index];
    if (!known) relative[index] = [feature];
    else if (!known.includes(feature)) known.push(feature);
  };
  markRepeats(spans, mark);
  markRowPlaces(parsed, kind, spans, mark);
  if (kind === "amount" || kind === "date") markOrder(spans, kind, mark);
  if (kind === "amount") markArithmetic(parsed, spans, mark);
  if (kind === "amount") markColumnTotals(parsed, spans, mark);
  if (kind === "text") markParties(parsed, spans, mark);
  return relative;
}

function markRepeats(spans: readonly Span[], mark: Mark): void {
  const folded = new Map<string, string>();
  const keys = spans.map((span) => (span.phrases.length > 1 ? "" : remembered(folded, span.value, foldText)));
  const counts = new Map<string, number>();
  for (const key of keys) if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
  keys.forEach((key, index) => {
    if ((counts.get(key) ?? 0) > 1) mark(index, is.repeated);
    if ((counts.get(key) ?? 0) > 2) mark(index, is.oftenRepeated);
  });
}

function markParties(parsed: ParsedDocument, spans: readonly Span[], mark: Mark): void {
  const { sender, recipient } = partiesOf(parsed);
  const roles = new Map([
    ...recipient.map((address) => [nameIn(address), is.recipient] as const),
    ...sender.map((address) => [nameIn(address), is.sender] as const),
  ]);
  if (!roles.size) return;
  spans.forEach(({ text, phrases }, index) => {
    const role = phrases.length === 1 && roles.get(text);
    if (role) mark(index, role);
  });
}

function markColumnTotals(parsed: ParsedDocument, spans: readonly Span[], mark: Mark): void {
  const totals = columnTotalsIn(parsed);
  spans.forEach(({ phrases: [phrase] }, index) => {
    for (const { title, isSum } of totals.get(phrase) ?? []) {
      if (isSum) mark(index, is.columnSum);
      for (const run of runsOf(termsOf(title))) mark(index, is.columnTotal(run));
    }
  });
}

function markOrder(spans: readonly Span[], kind: "amount" | "date", mark: Mark): void {
  const size = (span: Span) => (kind === "date" ? Date.parse(span.value) : Number(span.value));
  // Where amounts have cents, whole numbers are codes and counts, and would always be the largest.
  const priced = kind === "amount" && spans.some(hasCents);
  const ranked = [...spans.entries()].filter(([, span]) => !priced || hasCents(span));
  const sizes = [...new Set(ranked.map(([, span]) => size(span)))].sort((a, b) => b - a);
  const byLabel = new Map<string, number[]>();
  for (const [place, [index, span]] of ranked.entries()) {
    if (place === 0) mark(index, is.first);
    if (place === ranked.length - 1) mark(index, is.last);
    if (size(span) === sizes[0]) mark(index, is.largest);
    if (size(span) === sizes[1]) mark(index, is.secondLargest);
    if (size(span) === sizes.at(-1)) mark(index, is.smallest);
    const [phrase] = span.phrases;
    const sameLine = ranked
      .slice(Math.max(0, place - 12), place + 13)
      .filter(([, other]) => other.phrases[0].line === phrase.line);
    if (sameLine.length > 1 && sameLine.every(([, other]) => size(other) <= size(span))) mark(index, is.largestInLine);
    for (const term of new Set(labelBefore(phrase, span.start).terms))
      byLabel.set(term, [byLabel.get(term)?.[0] ?? index, index]);
  }
  for (const [term, [first = -1, last = -1]] of byLabel) {
    mark(first, is.firstLabelled(term));
    mark(last, is.lastLabelled(term));
  }
}

function markArithmetic(parsed: ParsedDocument, spans: readonly Span[], mark: Mark): void {
  const equal = (a: number, b: number) => Math.abs(a - b) < 0.005;
  const all = spans
    .map((span, index) => ({ index, span, size: Math.abs(Number(span.value)) }))
    .filter(({ size }) => size > 0);
  const priced = all.filter(({ span }) => hasCents(span));
  priced.forEach(({ index, size }, place) => {
    for (const [a, b] of pairs(priced.slice(Math.max(0, place - SUM_REACH), place))) {
      if (equal(b.size - a.size, size)) mark(index, is.remainder);
      if (!equal(a.size + b.size, size)) continue;
      mark(index, is.sum);
      for (const part of [a, b]) mark(part.index, is.addend);
    }
    if (pairs(priced.slice(place + 1, place + 1 + SUM_REACH)).some(([a, b]) => equal(a.size - b.size, size)))
      mark(index, is.difference);
  });
  const rows = rowByLine(parsed);
  const rowOf = ({ phrases: [{ line }] }: Span) => rows.get(line) ?? line;
  all.forEach(({ index, span, size }, place) => {
    const earlier = all
      .slice(Math.max(0, place - SUM_REACH), place)
      .filter((other) => rowOf(other.span) === rowOf(span));
    for (const [a, b] of pairs(earlier)) {
      if (!equal(a.size * b.size, size)) continue;
      mark(index, is.product);
      for (const part of [a, b]) mark(part.index, is.factor);
    }
  });
}

function pairs<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((a, index) => items.slice(index + 1).map((b): [T, T] => [a, b]));
}

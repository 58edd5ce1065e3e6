import { memoize } from "../cache.ts";
import { hasCurrency } from "../values/amount.ts";
import { foldText } from "../values/characters.ts";
import { groupBy } from "../values/group-by.ts";
import { columnOf, type GridRow, rowByLine } from "./grid.ts";
import type { Sheet } from "./sheet.ts";
import { lastPhrase, type Span, type SpanKind } from "./spans.ts";
import { is, shapeOf, termsOf } from "./statements.ts";
import { closingOf, labelBefore, phraseTerms, when } from "./surroundings.ts";

/** How many amounts away the parts of a sum are looked for. */
const SUM_REACH = 6;
const MAX_TERMS = 40;
const RANGE_MARK = /^ ?(?:[-–~]|\p{L}{1,7}) ?$/u;

/** For each span, what is true of it by itself and in comparison with the others of its kind. */
export function traitsOf(sheet: Sheet, kind: SpanKind, spans: readonly Span[]): string[][] {
  const traits = spans.map((span) =>
    kind === "amount" ? amountForm(span) : kind === "date" ? dateForm(span) : textForm(span, kind),
  );
  const mark = (index: number, statement: string) => {
    if (traits[index] && !traits[index].includes(statement)) traits[index].push(statement);
  };
  markRepeats(spans, mark);
  markRowPlaces(sheet, spans, mark);
  if (kind === "amount" || kind === "date") markOrder(spans, kind, mark);
  if (kind === "amount") markArithmetic(sheet, spans, mark);
  return traits;
}

type Mark = (index: number, statement: string) => void;

function hasCents(span: Span): boolean {
  return /[.,]\d\d(?!\d)\D*$/.test(span.text);
}

function amountForm(span: Span): string[] {
  const { phrases, end, text, value } = span;
  return [
    ...when(hasCents(span), is.cents),
    ...when(!/[.,]\d/.test(text), is.whole),
    ...when(hasCurrency(text) || hasCurrency(phrases[0].text.slice(end, end + 4)), is.currency),
    ...when(value === "0", is.zero),
    ...when(value.startsWith("-"), is.negative),
  ];
}

function dateForm({ phrases: [phrase], start, end, text }: Span): string[] {
  const line = phrase.line.phrases.slice(Math.max(0, phrase.index - 1), phrase.index + 2);
  const dates = phrase.tokens.filter((token) => token.type === "date");
  const joins = (from: number, to: number) => from <= to && RANGE_MARK.test(phrase.text.slice(from, to));
  return [
    is.shaped(shapeOf(text)),
    ...when(
      line.some((other) => /\d ?: ?\d\d/.test(other.text)),
      is.withTime,
    ),
    ...when(
      dates.some((other) => joins(end, other.start)),
      is.rangeStart,
    ),
    ...when(
      dates.some((other) => joins(other.end, start)),
      is.rangeEnd,
    ),
  ];
}

/** Written as pushes, since it runs for every one of a document's thousands of text spans. */
function textForm(span: Span, kind: SpanKind): string[] {
  const { text, phrases } = span;
  const [first] = phrases;
  const facts: string[] = [];
  if (/\d/.test(text)) facts.push(is.hasDigit);
  if (/\p{L}/u.test(text)) facts.push(is.hasLetter);
  if (!text.includes(" ")) facts.push(is.oneWord);
  if (text.length < 4) facts.push(is.shortCode);
  if (kind === "id") return [...facts, is.shaped(shapeOf(text)), ...when(text.length > 9, is.longCode)];

  const lines =
    lastPhrase(span).line === first.line
      ? 1
      : phrases.filter(({ line }, index) => line !== phrases[index - 1]?.line).length;
  if (lines > 1) facts.push(is.severalLines);
  if (lines === 2) facts.push(is.twoLines);
  if (lines > 4) facts.push(is.manyLines);
  if (phrases.length > lines) facts.push(is.severalPhrases);
  if (/^(?:\S+ ){6}/.test(text)) facts.push(is.manyWords);
  if (text.includes(",")) facts.push(is.hasComma);
  if (text.replace(/\D/g, "").length * 3 > text.length) facts.push(is.mostlyDigits);
  if (text.includes(":")) facts.push(is.hasColon);
  if (!/\p{Ll}/u.test(text) && /\p{Lu}/u.test(text)) facts.push(is.capitals);
  if (text.lastIndexOf("(") > text.lastIndexOf(")") || /^[^(]*\)/.test(text)) facts.push(is.openBracket);

  const headText = phrases.length > 1 ? first.text.slice(span.start) : text;
  const head = headText === first.text ? phraseTerms(first) : termsOf(headText);
  const terms = phrases.length > 1 ? head.concat(...phrases.slice(1).map(phraseTerms)) : head;
  const [opening, closing] = [terms[0], closingOf(text, terms)];
  if (opening) facts.push(is.starts(opening));
  if (closing) facts.push(is.ends(closing));
  const addEach = (some: string[], statement: (term: string) => string) => {
    some.forEach((term, index) => {
      if (some.indexOf(term) === index) facts.push(statement(term));
    });
  };
  addEach(terms.slice(0, MAX_TERMS), is.contains);
  if (lines > 1) {
    addEach(
      phrases.slice(0, -1).map((phrase) => closingOf(phrase.text, phraseTerms(phrase))),
      is.wrapsAfter,
    );
    addEach(
      phrases.slice(1).flatMap((phrase) => phraseTerms(phrase)[0] ?? []),
      is.wrapsBefore,
    );
    addEach(head.slice(0, MAX_TERMS), is.firstLine);
    addEach(phraseTerms(lastPhrase(span)).slice(0, MAX_TERMS), is.lastLine);
  }
  return facts;
}

function markRepeats(spans: readonly Span[], mark: Mark): void {
  const keys = spans.map((span) => (span.phrases.length > 1 ? "" : foldText(span.value)));
  const counts = new Map<string, number>();
  for (const key of keys) if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
  keys.forEach((key, index) => {
    if ((counts.get(key) ?? 0) > 1) mark(index, is.repeated);
    if ((counts.get(key) ?? 0) > 2) mark(index, is.oftenRepeated);
  });
}

const phrasesByColumn = memoize((row: GridRow) =>
  groupBy(
    row.lines.flatMap((line) => line.phrases),
    (phrase) => columnOf(row.grid, phrase),
  ),
);

function markRowPlaces(sheet: Sheet, spans: readonly Span[], mark: Mark): void {
  const rows = rowByLine(sheet);
  spans.forEach((span, index) => {
    const [first] = span.phrases;
    const row = rows.get(first.line);
    if (!row) return;
    if (row.lines[0] === first.line) mark(index, is.rowTop);
    const isUncut = span.start === 0 && span.end === lastPhrase(span).text.length;
    if (!isUncut || phrasesByColumn(row).get(columnOf(row.grid, first))?.length !== span.phrases.length)
      mark(index, is.partOfCell);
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

function markArithmetic(sheet: Sheet, spans: readonly Span[], mark: Mark): void {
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
  const rows = rowByLine(sheet);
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

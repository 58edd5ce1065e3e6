import type { Phrase } from "../../../locate/parsed-document.ts";
import { hasCurrency } from "../../../values/currency.ts";
import { CONTACT, LONG_NUMBER } from "../structure/address-words.ts";
import { lastPhrase, type Span, type SpanKind } from "../structure/spans.ts";
import { closingOf, phraseTerms, when } from "./context.ts";
import { is, shapeOf, termsOf } from "./wording.ts";

const MAX_TERMS = 40;
/** How a letter is dated in much of Europe: "Lyon, le ". */
const PLACE = /^\p{Lu}[^\d:,]{1,30}, (?:(?:den|le|am|a) )?$/u;
const RANGE_MARK = /^ ?(?:[-–~]|\p{L}{1,7}) ?$/u;

/** What is true of a span by how it is written. */
export function formOf(span: Span, kind: SpanKind): string[] {
  return kind === "amount" ? amountForm(span) : kind === "date" ? dateForm(span) : textForm(span, kind);
}

/** Spans of one kind that have the same key have the same form. */
export function formKey(span: Span, kind: SpanKind): unknown {
  const { phrases, text, end } = span;
  if (kind === "date" || phrases.length > 1) return span;
  return kind === "amount" ? `${text}\n${textAfter(phrases[0], end)}` : text;
}

/** Far enough to hold a currency. */
function textAfter({ text }: Phrase, end: number): string {
  return text.slice(end, end + 4);
}

export function hasCents(span: Span): boolean {
  return /[.,]\d\d(?!\d)\D*$/.test(span.text);
}

function amountForm(span: Span): string[] {
  const { phrases, end, text, value } = span;
  return [
    ...when(hasCents(span), is.cents),
    ...when(!/[.,]\d/.test(text), is.whole),
    ...when(hasCurrency(text) || hasCurrency(textAfter(phrases[0], end)), is.currency),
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
    ...when(PLACE.test(phrase.text.slice(0, start)) && end === phrase.text.length, is.afterPlace),
    ...when(
      /[\p{L}\d][-/]?$/u.test(phrase.text.slice(0, start)) || /^[-/][\p{L}\d]/u.test(phrase.text.slice(end)),
      is.inCode,
    ),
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

/** Whether other phrases come in between, if its lines are read from end to end. */
function skipsWords(phrases: readonly Phrase[]): boolean {
  return phrases.some((phrase, index) => {
    const next = phrases[index + 1];
    return next && next.line !== phrase.line && (next.index > 0 || phrase !== phrase.line.phrases.at(-1));
  });
}

/** Written as pushes, since it runs for every one of a document's thousands of text spans. */
function textForm(span: Span, kind: SpanKind): string[] {
  const { text, phrases } = span;
  const [first] = phrases;
  const features: string[] = [];
  if (/\d/.test(text)) features.push(is.hasDigit);
  if (/\p{L}/u.test(text)) features.push(is.hasLetter);
  if (!text.includes(" ")) features.push(is.oneWord);
  if (text.length < 4) features.push(is.shortCode);
  if (kind === "id") return [...features, is.shaped(shapeOf(text)), ...when(text.length > 9, is.longCode)];

  const lines =
    lastPhrase(span).line === first.line
      ? 1
      : phrases.filter(({ line }, index) => line !== phrases[index - 1]?.line).length;
  if (lines > 1) features.push(is.severalLines);
  if (lines === 2) features.push(is.twoLines);
  if (lines > 4) features.push(is.manyLines);
  if (phrases.length > lines) features.push(is.severalPhrases);
  if (/^(?:\S+ ){6}/.test(text)) features.push(is.manyWords);
  if (text.includes(",")) features.push(is.hasComma);
  if (text.replace(/\D/g, "").length * 3 > text.length) features.push(is.mostlyDigits);
  if (CONTACT.test(text)) features.push(is.hasContact);
  if (LONG_NUMBER.test(text)) features.push(is.hasLongNumber);
  if (text.includes(":")) features.push(is.hasColon);
  if (!/\p{Ll}/u.test(text) && /\p{Lu}/u.test(text)) features.push(is.capitals);
  if (text.lastIndexOf("(") > text.lastIndexOf(")") || /^[^(]*\)/.test(text)) features.push(is.openBracket);

  const headText = phrases.length > 1 ? first.text.slice(span.start) : text;
  const head = headText === first.text ? phraseTerms(first) : termsOf(headText);
  const terms = phrases.length > 1 ? head.concat(...phrases.slice(1).map(phraseTerms)) : head;
  const [opening, closing] = [terms[0], closingOf(text, terms)];
  if (opening) features.push(is.starts(opening));
  if (closing) features.push(is.ends(closing));
  const addEach = (some: string[], feature: (term: string) => string) => {
    some.forEach((term, index) => {
      if (some.indexOf(term) === index) features.push(feature(term));
    });
  };
  addEach(terms.slice(0, MAX_TERMS), is.contains);
  if (lines > 1) {
    if (/\d/.test(headText)) features.push(is.firstLineDigits);
    if (headText.includes(",")) features.push(is.firstLineComma);
    if (!/[\d,]/.test(lastPhrase(span).text)) features.push(is.lastLinePlain);
    if (skipsWords(phrases)) features.push(is.skipsWords);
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
  return features;
}

import { remembered } from "../base/memo.ts";
import { type Box, boxAround, type Cell, type Document, type Page, textOf, type Word } from "../read/page/document.ts";
import type { Source } from "../records/record.ts";
import { plainCharacters } from "../values/characters.ts";
import type { FoundDate } from "../values/date.ts";
import { findDates } from "../values/date.ts";
import { localeShownBy } from "../values/evidence.ts";
import { findAmounts } from "../values/find-amounts.ts";
import { attachedMemo, EMPTY_MEMO, type HasMemo } from "./attached-memo.ts";
import { yearlessDates } from "./yearless-dates.ts";

/** A date or an amount within a phrase. */
export interface Token {
  type: "date" | "amount";
  start: number;
  end: number;
  value: string;
  /** What stands around it, or the lack of a year, leaves its meaning open. */
  isUnclear?: boolean;
}

/** A cell of the page, with its text and the values in it. */
export interface Phrase extends Cell, HasMemo {
  text: string;
  line: ParsedLine;
  index: number;
  /** Where its text starts in the text of all the parsed document's phrases, which names any place in it by one number. */
  position: number;
  tokens: Token[];
  /** Whether it is mostly dates and amounts, as against words. */
  isValue: boolean;
}

export interface ParsedLine extends Box, HasMemo {
  parsed: ParsedDocument;
  page: Page;
  /** Its place among all lines of the document. */
  index: number;
  phrases: Phrase[];
}

/** A document's lines in one run, with dates and amounts already read. */
export interface ParsedDocument extends HasMemo {
  lines: ParsedLine[];
  /** With the document's own conventions. */
  locale: string;
  /** The position after its last phrase. */
  length: number;
}

export const perDocument = attachedMemo<ParsedDocument>();
export const perLine = attachedMemo<ParsedLine>();
export const perPhrase = attachedMemo<Phrase>();

/** A line drawn with characters. */
const RULE = /^[-=_*~─━═ ]{3,}$/;
const TIME = /(?<!\d)\d{1,2}:\d\d(?::\d\d)?/g;

function tokensIn(
  text: string,
  locale: string,
  yearless: readonly (FoundDate & { isUnclear: boolean })[] = [],
): Token[] {
  if (!/\d/.test(text)) return [];
  const blank = (rest: string, { start, end }: FoundDate) =>
    rest.slice(0, start) + "_".repeat(end - start) + rest.slice(end);
  const dates = [...yearless, ...findDates(yearless.reduce(blank, text), locale)];
  const rest = dates.reduce(
    blank,
    text.replace(TIME, (time) => "_".repeat(time.length)),
  );
  return [
    ...dates.map(({ day, ...place }): Token => ({ type: "date", ...place, value: day })),
    ...findAmounts(rest, locale).map((amount): Token => ({ type: "amount", ...amount })),
  ].sort((a, b) => a.start - b.start);
}

/** A document keeps its parse for each locale. They are hidden, so that it stays plain data. */
const PARSED = Symbol("parsed");

/** `locale` is the fallback, for what the document does not show of its own way of writing dates and amounts. */
export function parseDocument(document: Document & { [PARSED]?: Map<string, ParsedDocument> }, locale: string) {
  const known = document[PARSED] ?? new Map<string, ParsedDocument>();
  if (!document[PARSED]) Object.defineProperty(document, PARSED, { value: known });
  return remembered(known, locale, () => {
    const cells = document.pages.flatMap(({ lines }) => lines.flatMap((line) => line.cells));
    const own = localeShownBy(cells.map(({ words }) => textOf(words)).join("\n"), locale);
    return remembered(known, own, () => parse(document, own));
  });
}

function parse({ pages }: Document, locale: string): ParsedDocument {
  const parsed: ParsedDocument = { lines: [], locale, length: 0, memo: EMPTY_MEMO };
  const cellTexts = pages.flatMap(({ lines }) => lines.map(({ cells }) => cells.map(({ words }) => textOf(words))));
  const yearless = yearlessDates(cellTexts, locale);
  // Tables say the same few things over and over.
  const readings = new Map<string, Pick<Phrase, "text" | "tokens" | "isValue">>();
  const read = (text: string) => {
    const tokens = tokensIn(text, locale, yearless.get(text));
    const reading = { text, tokens, isValue: isMostlyValues(text, tokens) };
    readings.set(text, reading);
    return reading;
  };
  const phraseOf = (cell: Cell, index: number, line: ParsedLine): Phrase => {
    const words = cell.words.some(({ text }) => /[^ -~]/.test(text)) ? cell.words.map(tidy) : cell.words;
    const joined = textOf(words);
    const { text, tokens, isValue } = readings.get(joined) ?? read(joined);
    const [{ left, top, right, bottom }, position] = [cell, parsed.length];
    parsed.length += text.length + 1;
    return { left, top, right, bottom, words, text, line, index, position, tokens, isValue, memo: EMPTY_MEMO };
  };
  for (const page of pages) {
    for (const { cells, left, top, right, bottom } of page.lines) {
      if (cells.every((cell) => RULE.test(textOf(cell.words)))) continue;
      const index = parsed.lines.length;
      const line: ParsedLine = { left, top, right, bottom, parsed, page, index, phrases: [], memo: EMPTY_MEMO };
      // Arrays from `map` change their inner form once V8 optimizes it, and all code that reads them is compiled again.
      line.phrases = Array.from(cells, (cell, place) => phraseOf(cell, place, line));
      parsed.lines.push(line);
    }
  }
  return parsed;
}

/** Numbers need plain digits and dashes to be read; other words keep their spelling. */
function tidy(word: Word): Word {
  const { text } = word;
  return /[^ -~]/.test(text) && (/^\P{L}*$/u.test(text) ? /\p{Nd}|^[\p{Pd}−]$/u : /[^\P{Nd}0-9]/u).test(text)
    ? { ...word, text: text.replace(/[^²³¹⁰⁴-⁹]+/g, plainCharacters) }
    : word;
}

/** The words that a stretch of a phrase's text touches. */
export function wordsAt(phrase: Phrase, start: number, end: number): Word[] {
  let offset = 0;
  return phrase.words.filter((word) => {
    const from = offset;
    offset += word.text.length + 1;
    return from < end && start < offset - 1;
  });
}

export function boxOf(phrase: Phrase, start: number, end: number): Box {
  if (start === 0 && end === phrase.text.length) return phrase;
  const touched = wordsAt(phrase, start, end);
  return touched.length ? boxAround(touched) : phrase;
}

export function sourceAt(page: Page, box: Box, quote: string): Source {
  const fraction = (value: number, whole: number) => Math.round((value / whole) * 1e4) / 1e4;
  return {
    page: page.number,
    quote,
    box: [
      fraction(box.left, page.width),
      fraction(box.top, page.height),
      fraction(box.right, page.width),
      fraction(box.bottom, page.height),
    ],
  };
}

export function heightOf(box: Box): number {
  return box.bottom - box.top;
}

/** How far two boxes share the same columns; negative is the gap between them. */
export function overlapOf(a: Box, b: Box): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

function isMostlyValues(text: string, tokens: readonly Token[]): boolean {
  if (!tokens.length) return false;
  const rest = tokens.reduceRight((left, { start, end }) => left.slice(0, start) + left.slice(end), text);
  // A number with its unit, such as "3 boxes", is a value too.
  return rest.replace(/\P{L}/gu, "").length <= 3 || (tokens[0]?.start === 0 && /^ ?\p{L}{1,7}\.?$/u.test(rest));
}

export const isValue = (phrase: Phrase) => phrase.isValue;

/** The nearest phrase straight above (-1) or below (1) a box, at most `reach` of its heights away. */
export function neighbour(line: ParsedLine, box: Box, direction: 1 | -1, reach: number): Phrase | undefined {
  for (let index = line.index + direction; ; index += direction) {
    const other = line.parsed.lines[index];
    if (other?.page !== line.page) return undefined;
    const gap = direction > 0 ? other.top - box.bottom : box.top - other.bottom;
    if (gap > reach * heightOf(box)) return undefined;
    let best: Phrase | undefined;
    for (const phrase of other.phrases) {
      if (overlapOf(phrase, box) > (best ? overlapOf(best, box) : 0)) best = phrase;
    }
    if (best) return best;
  }
}

/** In line heights: how far apart two lines of one block can be. */
export const WRAP_REACH = 0.9;

/** The phrase that would carry this one on, if it wrapped. */
export const phraseBelow = perPhrase((phrase) => neighbour(phrase.line, phrase, 1, WRAP_REACH) ?? null);

import { memoize } from "../cache.ts";
import { type Box, boxAround, type Cell, type Document, type Page, textOf, type Word } from "../document.ts";
import type { Source } from "../record.ts";
import { CURRENCY, parseAmount } from "../values/amount.ts";
import { plainCharacters } from "../values/characters.ts";
import { findDates } from "../values/date.ts";

/** A date or an amount within a phrase. */
export interface Token {
  type: "date" | "amount";
  start: number;
  end: number;
  value: string;
}

/** A cell of the page, with its text and the values in it. */
export interface Phrase extends Cell {
  text: string;
  line: SheetLine;
  index: number;
  tokens: Token[];
  /** Whether it is mostly dates and amounts, as against words. */
  isValue: boolean;
}

export interface SheetLine extends Box {
  page: Page;
  /** Its place among all lines of the document. */
  index: number;
  phrases: Phrase[];
}

/** A document's lines in one run, with dates and amounts already read. */
export interface Sheet {
  lines: SheetLine[];
  locale: string;
}

const DIGITS = String.raw`\d{1,3}(?: \d{3})+,\d\d(?!\d)|\d(?:[\d.,']*\d)?|(?<![\p{L}\d.])\.\d\d(?!\d)`;
const SIGNED = String.raw`(?:(?<![\p{L}\d-])-(?= ?${CURRENCY}|\d) ?)?(?:(?<!\p{L})${CURRENCY} ?-?)?(?:${DIGITS})`;
const AFTER = String.raw`(?:[KMB](?![\p{L}\d])|-(?!\S)| (?:DR|Dr)\b)?`;
const AMOUNT = new RegExp(String.raw`\(${SIGNED}\)|${SIGNED}${AFTER}`, "gu");
/** A line drawn with characters. */
const RULE = /^[-=_*~─━═ ]{3,}$/;
const TIME = /(?<!\d)\d{1,2}:\d\d(?::\d\d)?/g;

function tokensIn(text: string, locale: string): Token[] {
  if (!/\d/.test(text)) return [];
  const tokens = findDates(text, locale).map(
    ({ start, end, day }): Token => ({ type: "date", start, end, value: day }),
  );
  let rest = text.replace(TIME, (time) => "_".repeat(time.length));
  for (const { start, end } of tokens) rest = rest.slice(0, start) + "_".repeat(end - start) + rest.slice(end);
  for (const { 0: printed, index: start } of rest.matchAll(AMOUNT)) {
    const end = start + printed.length;
    // Whole numbers in brackets are area codes and footnotes far more often than negative amounts.
    const value = parseAmount(/^\(\d+\)$/.test(printed) ? printed.slice(1, -1) : printed, locale);
    const inCode =
      !/[.,]\d\d$/.test(printed) &&
      (/(?:\p{L}|[\p{L}\d][-/])$/u.test(rest.slice(0, start)) ||
        /^(?:[-/][\p{L}\d]|\p{L}+\d|\p{L}{4})/u.test(rest.slice(end)));
    if (value !== null && !inCode) tokens.push({ type: "amount", start, end, value });
  }
  return tokens.sort((a, b) => a.start - b.start);
}

const sheetsByLocale = memoize((_document: Document) => new Map<string, Sheet>());

export function sheetOf(document: Document, locale: string): Sheet {
  const known = sheetsByLocale(document).get(locale);
  if (known) return known;
  const lines: SheetLine[] = [];
  for (const page of document.pages) {
    for (const { cells, ...box } of page.lines) {
      if (cells.every((cell) => RULE.test(textOf(cell.words)))) continue;
      const line: SheetLine = {
        left: box.left,
        top: box.top,
        right: box.right,
        bottom: box.bottom,
        page,
        index: lines.length,
        phrases: [],
      };
      line.phrases = cells.map((cell, index) => {
        const words = cell.words.map(tidy);
        const text = textOf(words);
        const { left, top, right, bottom } = cell;
        const tokens = tokensIn(text, locale);
        return { left, top, right, bottom, words, text, line, index, tokens, isValue: isMostlyValues(text, tokens) };
      });
      lines.push(line);
    }
  }
  const sheet = { lines, locale };
  sheetsByLocale(document).set(locale, sheet);
  return sheet;
}

/** Numbers need plain digits and dashes to be read; other words keep their spelling. */
function tidy(word: Word): Word {
  const { text } = word;
  return /[^ -~]/.test(text) && /^\P{L}*$/u.test(text) && /\p{Nd}/u.test(text)
    ? { ...word, text: plainCharacters(text) }
    : word;
}

/** The box around the words that a stretch of a phrase's text touches. */
export function boxOf(phrase: Phrase, start: number, end: number): Box {
  if (start === 0 && end === phrase.text.length) return phrase;
  let offset = 0;
  const touched = phrase.words.filter((word) => {
    const from = offset;
    offset += word.text.length + 1;
    return from < end && start < offset - 1;
  });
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
export function neighbour(
  sheet: Sheet,
  line: SheetLine,
  box: Box,
  direction: 1 | -1,
  reach: number,
): Phrase | undefined {
  for (let index = line.index + direction; ; index += direction) {
    const other = sheet.lines[index];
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

const below = memoize((sheet: Sheet) => memoize((phrase: Phrase) => neighbour(sheet, phrase.line, phrase, 1, 0.9)));

/** The phrase that would carry this one on, if it wrapped. */
export function phraseBelow(sheet: Sheet, phrase: Phrase): Phrase | undefined {
  return below(sheet)(phrase);
}

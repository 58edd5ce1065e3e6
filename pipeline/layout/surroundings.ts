import { memoize } from "../cache.ts";
import type { Box } from "../document.ts";
import { CURRENCY } from "../values/amount.ts";
import { columnOf, type Grid, rowByLine } from "./grid.ts";
import { boxOf, heightOf, isValue, neighbour, type Phrase, phraseBelow, type Sheet, type SheetLine } from "./sheet.ts";
import { firstBox, type Span, startsNaturally } from "./spans.ts";
import { is, isNumberTerm, termsOf } from "./statements.ts";

const LABEL_WORDS = 6;
const ONLY_CURRENCY = new RegExp(`^${CURRENCY}$`, "iu");

export const phraseTerms = memoize((phrase: Phrase) => termsOf(phrase.text));
const lineTerms = memoize((line: SheetLine) => [...new Set(line.phrases.flatMap(phraseTerms))]);
const lineWords = memoize((line: SheetLine) =>
  lineTerms(line).filter((term) => term.length > 2 && !isNumberTerm(term)),
);

/** A comma or a bracket at the end says more than the word before it. */
export function closingOf(text: string, terms: readonly string[]): string {
  return /[,&/)-]$/.test(text) || !terms.length ? text.slice(-1) : (terms.at(-1) ?? "");
}

/** Every run of up to three terms, and the whole. */
export function runsOf(terms: readonly string[]): string[] {
  const runs = new Set(terms.length > 3 ? [terms.join(" ")] : []);
  for (let start = 0; start < terms.length; start++) {
    for (let end = start + 1; end <= Math.min(start + 3, terms.length); end++)
      runs.add(terms.slice(start, end).join(" "));
  }
  return [...runs];
}

/** The words to the left that name a value, and whether other values stand in between. */
export function labelBefore(phrase: Phrase, start: number): { terms: string[]; pastValue: boolean } {
  let pastValue = false;
  for (let index = phrase.index; index >= 0; index--) {
    const other = phrase.line.phrases[index];
    if (!other) break;
    let end = other === phrase ? start : other.text.length;
    for (const token of [...other.tokens.filter((inner) => inner.end <= end).reverse(), { start: 0, end: 0 }]) {
      const text = other.text.slice(token.end, end);
      const terms = termsOf(text);
      if (/\p{L}\p{L}|#/u.test(text) && !(terms.length === 1 && ONLY_CURRENCY.test(terms[0] ?? ""))) {
        // A rate within a label, as in "Tax 6% included", does not end it.
        const whole = /^ ?%/.test(text) ? termsOf(other.text.slice(0, end)) : terms;
        return {
          terms: whole.filter((term) => !isNumberTerm(term) && !/^[\p{Sc}%]$/u.test(term)).slice(-LABEL_WORDS),
          pastValue,
        };
      }
      pastValue ||= token.end > 0 && !/^ ?%/.test(text);
      end = token.start;
    }
  }
  return { terms: [], pastValue: false };
}

const usualHeight = memoize((sheet: Sheet) => {
  const heights = sheet.lines.flatMap((line) => line.phrases.map(heightOf)).sort((a, b) => a - b);
  return heights[heights.length >> 1] ?? 1;
});

/** For each line, the nearest line above it that looks like a heading: a few words on their own. */
export const headingsOf = memoize((sheet: Sheet) => {
  let heading: Phrase | undefined;
  return sheet.lines.map((line) => {
    const [only] = line.phrases;
    const previous = sheet.lines[line.index - 1];
    const setApart = !previous || previous.page !== line.page || line.top - previous.bottom > 0.6 * heightOf(line);
    if (only && line.phrases.length === 1 && only.words.length <= 4 && !/\d|:./.test(only.text) && setApart)
      heading = only;
    return heading === only ? undefined : heading;
  });
});

const firstLines = memoize(
  (sheet: Sheet) =>
    new Map(sheet.lines.toReversed().flatMap((line) => lineWords(line).map((word) => [word, line] as const))),
);

function matches(line: SheetLine, pattern: RegExp): boolean {
  return line.phrases.some(({ text }) => pattern.test(text));
}

function nearLines(sheet: Sheet, line: SheetLine, offsets: number[]): SheetLine[] {
  return offsets
    .flatMap((offset) => sheet.lines[line.index + offset] ?? [])
    .filter((other) => other.page === line.page);
}

/** What holds for everything that starts on a line. */
export function factsOfLine(sheet: Sheet, line: SheetLine): string[] {
  const { page, index } = line;
  const depth = line.top / page.height;
  const heading = headingsOf(sheet)[index];
  return [
    is.anywhere,
    depth < 1 / 3 ? is.topThird : depth < 2 / 3 ? is.middleThird : is.bottomThird,
    ...when(page.number === 1, is.firstPage),
    ...when(page.number > 1 && page === sheet.lines.at(-1)?.page, is.lastPage),
    ...when(index === 0, is.topLine),
    ...when(index === 1, is.secondLine),
    ...when(index < 3, is.topLines),
    ...when(index < 8, is.upperLines),
    ...lineWords(line).map(is.beside),
    ...lineWords(line)
      .filter((word) => firstLines(sheet).get(word) === line)
      .map(is.firstWith),
    ...nearLines(sheet, line, [-1]).flatMap((other) => [
      ...when(matches(other, /:/), is.belowColon),
      ...when(!matches(other, /\d/), is.belowWords),
    ]),
    ...nearLines(sheet, line, [-1]).flatMap(lineTerms).map(is.below),
    ...[...new Set(nearLines(sheet, line, [-1, -2, -3, -4]).flatMap(lineWords))].map(is.wellBelow),
    ...(heading ? runsOf(phraseTerms(heading)).map(is.section) : []),
  ];
}

/** What holds for everything that ends on a line. */
export function factsBelowLine(sheet: Sheet, line: SheetLine): string[] {
  return [
    ...nearLines(sheet, line, [1]).flatMap(lineTerms).map(is.above),
    ...nearLines(sheet, line, [1]).flatMap((other) => [
      ...when(matches(other, /:/), is.aboveColon),
      ...when(!matches(other, /\d/), is.aboveWords),
    ]),
    ...[...new Set(nearLines(sheet, line, [1, 2, 3, 4]).flatMap(lineWords))].map(is.wellAbove),
  ];
}

export function factsOfLabel(phrase: Phrase, start: number): string[] {
  const { terms, pastValue } = labelBefore(phrase, start);
  if (!terms.length) return [];
  return [is.wholeLabel(terms.join(" ")), ...runsOf(terms).map(is.label), ...when(pastValue, is.pastValue)];
}

/** What holds for everything that starts at one place. */
export function factsAtStart(sheet: Sheet, phrase: Phrase, start: number): string[] {
  const { line } = phrase;
  const box = boxOf(phrase, start, phrase.text.length);
  const before = (start ? phrase.text.slice(0, start) : (line.phrases[phrase.index - 1]?.text ?? "")).trimEnd();
  const above = neighbour(sheet, line, box, -1, 2.5);
  const aboveTerms = above ? phraseTerms(above) : [];
  return [
    box.left < line.page.width / 2 ? is.leftSide : is.rightSide,
    ...when(!before, is.lineStart),
    ...when(above !== undefined && Math.abs(above.left - box.left) < heightOf(box) / 4, is.alignedAbove),
    ...when(
      Math.abs(box.left + box.right - line.page.width) < line.page.width / 8 && box.left > heightOf(box),
      is.centred,
    ),
    ...when(before.endsWith(":"), is.afterColon),
    ...when(!startsNaturally(phrase, start), is.midPhrase),
    ...when(heightOf(phrase) > 1.2 * usualHeight(sheet), is.largeType),
    ...when(!neighbour(sheet, line, box, -1, 0.9), is.blockStart),
    ...termsOf(before.slice(-40)).slice(-1).map(is.rightAfter),
    ...aboveTerms.slice(0, 1).map(is.belowStart),
    ...(above ? [is.belowEnd(closingOf(above.text, aboveTerms))] : []),
    ...when(above?.text.includes(",") === true, is.belowComma),
    ...(above && !isValue(above) && aboveTerms.length <= LABEL_WORDS
      ? [is.wholeHeading(aboveTerms.join(" ")), ...runsOf(aboveTerms).map(is.heading)]
      : []),
  ];
}

/** What holds for everything that ends at one place. */
export function factsAtEnd(sheet: Sheet, phrase: Phrase, end: number): string[] {
  const cut = end < phrase.text.length;
  const after = (cut ? phrase.text.slice(end) : (phrase.line.phrases[phrase.index + 1]?.text ?? "")).trimStart();
  const below = phraseBelow(sheet, phrase);
  return [
    ...when(!after, is.lineEnd),
    ...when(cut, is.cutShort),
    ...when(below?.text.includes(",") === true, is.aboveComma),
    ...when(after.startsWith("("), is.beforeBracket),
    ...termsOf(after.slice(0, 40)).slice(0, 1).map(is.rightBefore),
    ...(below ? phraseTerms(below).slice(0, 1).map(is.aboveStart) : [is.blockEnd]),
  ];
}

const factsOfColumns = memoize((grid: Grid) => {
  const titles = grid.columns.map((column) => termsOf(column.title));
  const letters = grid.columns.map(() => 0);
  for (const phrase of grid.rows.flatMap((row) => row.lines.flatMap((line) => line.phrases))) {
    const index = columnOf(grid, phrase);
    letters[index] = (letters[index] ?? 0) + phrase.text.replace(/\P{L}/gu, "").length;
  }
  const shared = [is.inTable, ...[...new Set(titles.flat())].map(is.table)];
  return titles.map((terms, index) => [
    ...shared,
    ...(terms.length ? [is.wholeColumn(terms.join(" ")), ...runsOf(terms).map(is.column)] : []),
    ...when(index === 0, is.firstColumn),
    ...when(index === titles.length - 1, is.lastColumn),
    ...when(index === letters.indexOf(Math.max(...letters)), is.widestColumn),
  ]);
});

const NONE: string[] = [];

export function factsOfColumn(sheet: Sheet, line: SheetLine, place: Box | Span): string[] {
  const row = rowByLine(sheet).get(line);
  return (row && factsOfColumns(row.grid)[columnOf(row.grid, "phrases" in place ? firstBox(place) : place)]) ?? NONE;
}

export function when(condition: boolean, statement: string): string[] {
  return condition ? [statement] : NONE;
}

import { memoize, remembered } from "../../../base/memo.ts";
import {
  boxOf,
  heightOf,
  isValue,
  neighbour,
  overlapOf,
  type ParsedLine,
  type Phrase,
  perDocument,
  perLine,
  perPhrase,
  phraseBelow,
  type Token,
  WRAP_REACH,
} from "../../../locate/parsed-document.ts";
import { CURRENCY } from "../../../values/currency.ts";
import { CONTACT, LONG_NUMBER } from "../structure/address-words.ts";
import { rowByLine } from "../structure/grid.ts";
import { endOfPartyName } from "../structure/parties.ts";
import { headingsOf } from "../structure/sections.ts";
import { firstBox, PARTING, type Span, startsNaturally } from "../structure/spans.ts";
import type { Grid } from "../structure/table.ts";
import { columnOf } from "../structure/table.ts";
import { is, isNumberTerm, termsOf } from "./wording.ts";

const LABEL_WORDS = 6;
const FEW_LINES = 4;
/** In line heights. */
const HEADING_REACH = 2.5;
const ONLY_CURRENCY = new RegExp(`^${CURRENCY}$`, "iu");

const termsByText = perDocument(() => new Map<string, string[]>());
export const phraseTerms = perPhrase(({ text, line }) => remembered(termsByText(line.parsed), text, termsOf));
const lineTerms = perLine((line) => [...new Set(line.phrases.flatMap(phraseTerms))]);
const lineWords = perLine((line) => lineTerms(line).filter((term) => term.length > 2 && !isNumberTerm(term)));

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
export interface Label {
  terms: string[];
  pastValue: boolean;
}

const NO_LABEL: Label = { terms: [], pastValue: false };

/** The label of a place in a phrase: the phrase's own words before it, or else `earlier`, the label of the phrase. */
function labelAt(phrase: Phrase, place: number, earlier: Label): Label {
  let [end, pastValue] = [place, false];
  for (let index = phrase.tokens.length - 1; index >= -1 && end > 0; index--) {
    const token = index < 0 ? { start: 0, end: 0 } : (phrase.tokens[index] as Token);
    if (token.end > place) continue;
    const text = phrase.text.slice(token.end, end);
    const isRate = /^ ?%/.test(text);
    const terms = /\p{L}\.?\p{L}|#/u.test(text) ? termsOf(text) : [];
    if (terms.length > 1 || (terms[0] && !ONLY_CURRENCY.test(terms[0]))) {
      // A rate within a label, as in "Tax 6% included", does not end it.
      const whole = isRate ? termsOf(phrase.text.slice(0, end)) : terms;
      const words = whole.filter((term) => !isNumberTerm(term) && !/^[\p{Sc}%]$/u.test(term));
      return { terms: words.slice(-LABEL_WORDS), pastValue };
    }
    pastValue ||= token.end > 0 && !isRate;
    end = token.start;
  }
  return pastValue && earlier !== NO_LABEL ? { terms: earlier.terms, pastValue } : earlier;
}

const labelsOfPhrases = perLine(({ phrases }) => {
  const labels = [NO_LABEL];
  for (const phrase of phrases.slice(0, -1))
    labels.push(labelAt(phrase, phrase.text.length, labels.at(-1) ?? NO_LABEL));
  return labels;
});

export function labelBefore(phrase: Phrase, start: number): Label {
  return labelAt(phrase, start, labelsOfPhrases(phrase.line)[phrase.index] ?? NO_LABEL);
}

const usualHeight = perDocument((parsed) => {
  const heights = parsed.lines.flatMap((line) => line.phrases.map(heightOf)).sort((a, b) => a - b);
  return heights[heights.length >> 1] ?? 1;
});

const firstLines = perDocument(({ lines }) => {
  const first = new Map<string, ParsedLine>();
  for (const line of lines) for (const word of lineWords(line)) if (!first.has(word)) first.set(word, line);
  return first;
});

function matches(line: ParsedLine, pattern: RegExp): boolean {
  return line.phrases.some(({ text }) => pattern.test(text));
}

function lineAt({ parsed, index, page }: ParsedLine, offset: number): ParsedLine | undefined {
  const other = index + offset < 0 ? undefined : parsed.lines[index + offset];
  return other?.page === page ? other : undefined;
}

/** The words of the few lines above (-1) or below (1). */
function wordsNear(line: ParsedLine, direction: 1 | -1): Set<string> {
  const words = new Set<string>();
  for (let distance = 1; distance <= FEW_LINES; distance++) {
    const other = lineAt(line, direction * distance);
    if (other) for (const word of lineWords(other)) words.add(word);
  }
  return words;
}

// What follows is written as pushes, since it runs for every line, phrase and word of a document.

/** What holds for everything that starts on a line. */
export function featuresOfLine(line: ParsedLine): string[] {
  const { parsed, page, index } = line;
  const depth = line.top / page.height;
  const features: string[] = [
    is.anywhere,
    depth < 1 / 3 ? is.topThird : depth < 2 / 3 ? is.middleThird : is.bottomThird,
  ];
  if (page.number === 1) features.push(is.firstPage);
  else if (page === parsed.lines.at(-1)?.page) features.push(is.lastPage);
  if (index === 0) features.push(is.topLine);
  if (index === 1) features.push(is.secondLine);
  if (index < 3) features.push(is.topLines);
  if (index < 8) features.push(is.upperLines);
  for (const word of lineWords(line)) features.push(is.beside(word));
  for (const word of lineWords(line)) if (firstLines(parsed).get(word) === line) features.push(is.firstWith(word));
  const above = lineAt(line, -1);
  if (above) {
    if (matches(above, /:/)) features.push(is.belowColon);
    if (!matches(above, /\d/)) features.push(is.belowWords);
    if (matches(above, CONTACT)) features.push(is.belowContact);
    if (matches(above, LONG_NUMBER)) features.push(is.belowLongNumber);
    for (const term of lineTerms(above)) features.push(is.below(term));
  }
  for (const word of wordsNear(line, -1)) features.push(is.wellBelow(word));
  const heading = headingsOf(parsed)[index];
  if (heading) for (const run of runsOf(phraseTerms(heading))) features.push(is.section(run));
  return features;
}

/** What holds for everything that ends on a line. */
export function featuresBelowLine(line: ParsedLine): string[] {
  const features: string[] = [];
  const below = lineAt(line, 1);
  if (below) {
    for (const term of lineTerms(below)) features.push(is.above(term));
    if (matches(below, CONTACT)) features.push(is.aboveContact);
    if (matches(below, LONG_NUMBER)) features.push(is.aboveLongNumber);
    if (matches(below, /:/)) features.push(is.aboveColon);
    if (!matches(below, /\d/)) features.push(is.aboveWords);
  }
  for (const word of wordsNear(line, 1)) features.push(is.wellAbove(word));
  return features;
}

export function featuresOfLabel({ terms, pastValue }: Label): string[] {
  if (!terms.length) return [is.unlabelled];
  return [is.wholeLabel(terms.join(" ")), ...runsOf(terms).map(is.label), ...when(pastValue, is.pastValue)];
}

const aboveWhole = perPhrase((phrase) => neighbour(phrase.line, phrase, -1, HEADING_REACH) ?? null);

/** The phrase that may head what starts at a place. */
export function phraseAbove(phrase: Phrase, start: number): Phrase | undefined {
  if (start === 0) return aboveWhole(phrase) ?? undefined;
  return neighbour(phrase.line, boxOf(phrase, start, phrase.text.length), -1, HEADING_REACH);
}

/** What holds for everything that starts at one place. */
export function featuresAtStart(phrase: Phrase, start: number): string[] {
  const [{ line }, above] = [phrase, phraseAbove(phrase, start)];
  const box = boxOf(phrase, start, phrase.text.length);
  const previous = phrase.index ? line.phrases[phrase.index - 1] : undefined;
  const before = start ? phrase.text.slice(0, start).trimEnd() : (previous?.text ?? "");
  const features: string[] = [box.left < line.page.width / 2 ? is.leftSide : is.rightSide];
  if (!before) features.push(is.lineStart);
  if (above && Math.abs(above.left - box.left) < heightOf(box) / 4) features.push(is.alignedAbove);
  if (Math.abs(box.left + box.right - line.page.width) < line.page.width / 8 && box.left > heightOf(box))
    features.push(is.centred);
  if (before.endsWith(":")) features.push(is.afterColon);
  if (!startsNaturally(phrase, start)) features.push(is.midPhrase);
  if (heightOf(phrase) > 1.2 * usualHeight(line.parsed)) features.push(is.largeType);
  if (!above || box.top - above.line.bottom > WRAP_REACH * heightOf(box)) features.push(is.blockStart);
  const term = (start ? termsOf(before.slice(-40)) : previous && phraseTerms(previous))?.at(-1);
  if (term) features.push(is.rightAfter(term));
  return features;
}

/** What holds for everything that starts under a phrase. It depends on that phrase's text alone. */
export function featuresUnder(above: Phrase): string[] {
  const terms = phraseTerms(above);
  const isHeading = !isValue(above) && terms.length <= LABEL_WORDS;
  return [
    ...terms.slice(0, 1).map(is.belowStart),
    is.belowEnd(closingOf(above.text, terms)),
    ...when(above.text.includes(","), is.belowComma),
    ...(isHeading ? [is.wholeHeading(terms.join(" ")), ...runsOf(terms).map(is.heading)] : []),
  ];
}

/** As "12" does in "Invoice 12 of 3 May" and in "12 / 03.05.2025", but not in "12 / 0042". */
function goesOnInWords({ text, tokens }: Phrase, end: number): boolean {
  const gap = /^(?:[,;.] | [-–/|] | \(?|[,;.]$)/.exec(text.slice(end))?.[0].length;
  if (gap === undefined) return false;
  const isDate = tokens.some(({ type, start }) => type === "date" && start === end + gap);
  return isDate || /^(?:\p{L}\p{Ll}|$)/u.test(text.slice(end + gap));
}

/** What holds for everything that ends at one place. */
export function featuresAtEnd(phrase: Phrase, end: number): string[] {
  const cut = end < phrase.text.length;
  const [next, below] = [phrase.line.phrases[phrase.index + 1], phraseBelow(phrase)];
  const after = cut ? phrase.text.slice(end).trimStart() : (next?.text ?? "");
  const features: string[] = [];
  if (!after) features.push(is.lineEnd);
  if (cut) features.push(is.cutShort);
  if (cut && (phrase.text.search(PARTING) === end || endOfPartyName(phrase) === end)) features.push(is.firstPart);
  if (cut && goesOnInWords(phrase, end)) features.push(is.beforeWords);
  if (below?.text.includes(",")) features.push(is.aboveComma);
  if (/^\S*\d{4}/.test(after)) features.push(is.beforeCode);
  if (after.startsWith("(")) features.push(is.beforeBracket);
  const term = (cut ? termsOf(after.slice(0, 40)) : next && phraseTerms(next))?.[0];
  if (term) features.push(is.rightBefore(term));
  const opening = below && phraseTerms(below)[0];
  if (opening) features.push(is.aboveStart(opening));
  if (!below) features.push(is.blockEnd);
  return features;
}

const featuresOfColumns = memoize((grid: Grid) => {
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

export function featuresOfColumn(grid: Grid, column: number): string[] {
  return featuresOfColumns(grid)[column] ?? NONE;
}

export function featuresInTable(span: Span): string[] {
  const [phrase] = span.phrases;
  const grid = rowByLine(phrase.line.parsed).get(phrase.line)?.grid;
  if (!grid) return NONE;
  const box = firstBox(span);
  const column = columnOf(grid, box);
  // A number at the end of a long description may be nearer to the next header, and is not under it.
  const isUnder = phrase.isValue || overlapOf(grid.columns[column] ?? box, box) > 0;
  return featuresOfColumn(grid, isUnder ? column : columnOf(grid, phrase));
}

export function when(condition: boolean, feature: string): string[] {
  return condition ? [feature] : NONE;
}

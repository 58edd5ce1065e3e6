import { groupBy } from "../base/group-by.ts";
import { remembered } from "../base/memo.ts";
import { boxAround, type Document, textOf, type Word } from "../read/page/document.ts";
import type { Leaf } from "../records/fields.ts";
import { type Fields, leavesOf, nameWords } from "../records/fields.ts";
import { type ExtractedValue, leafName, type Source } from "../records/record.ts";
import { endsAsDebit, namesDebit } from "../values/amount.ts";
import { lettersAndDigits } from "../values/characters.ts";
import { dayNumber } from "../values/date.ts";
import { scalarText } from "../values/parse.ts";
import type { Scalar, ScalarField } from "../values/scalar.ts";
import { isAmount } from "../values/scalar.ts";
import {
  boxOf,
  neighbour,
  type ParsedDocument,
  type ParsedLine,
  type Phrase,
  parseDocument,
  perDocument,
  perPhrase,
  sourceAt,
} from "./parsed-document.ts";

export interface Occurrence {
  line: ParsedLine;
  source: Source;
  isUnclear?: boolean;
}

const MAX_WRAPPED_LINES = 40;
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;

const foldedWords = perPhrase((phrase) => phrase.words.map((word) => lettersAndDigits(word.text)));

const tokensByValue = perDocument((parsed) =>
  groupBy(
    parsed.lines.flatMap((line) => line.phrases.flatMap((phrase) => phrase.tokens.map((token) => ({ phrase, token })))),
    // A sign is often a column or a word on the page, so it is not looked for.
    ({ token }) => (token.type === "amount" ? token.value.replace("-", "") : token.value),
  ),
);

interface WordStart {
  phrase: Phrase;
  word: number;
  folded: string;
}

const foldedText = perPhrase((phrase) => lettersAndDigits(phrase.text));

/** Where each word begins, and each part of one after punctuation ("No:123"). */
const startsIn = perPhrase((phrase) => {
  const starts: WordStart[] = [];
  phrase.words.forEach(({ text }, word) => {
    starts.push({ phrase, word, folded: foldedWords(phrase)[word] ?? "" });
    if (/^[a-z]*[.,]?$/i.test(text)) return;
    const breaks = UNSPACED_SCRIPT.test(text) ? /./gu : /[^\p{L}\p{M}\p{N}]+/gu;
    for (const mark of text.matchAll(breaks)) {
      starts.push({ phrase, word, folded: lettersAndDigits(text.slice(mark.index + mark[0].length)) });
    }
  });
  return starts;
});

/** The places where a folded text may begin. Only phrases that hold its first characters are taken apart. */
const startsOf = perDocument((parsed) => {
  const known = new Map<string, WordStart[]>();
  const find = (opening: string) => {
    const found: WordStart[] = [];
    const first = opening.slice(0, 1);
    for (const { phrases } of parsed.lines) {
      for (const phrase of phrases) {
        if (foldedText(phrase).includes(opening) || foldedText(phrase).endsWith(first))
          found.push(...startsIn(phrase).filter(({ folded }) => folded.startsWith(first)));
      }
    }
    return found;
  };
  return (wanted: string) => remembered(known, wanted.slice(0, 2), find);
});

/** Follows a text from one word on: along its line, down its column, or onto the next line. */
function follow(
  parsed: ParsedDocument,
  phrase: Phrase,
  from: number,
  first: string | null,
  wanted: string,
  depth: number,
  deadEnds: Set<string>,
): Word[] | null {
  let rest = wanted;
  for (let index = from; index < phrase.words.length; index++) {
    const folded = (index === from ? first : null) ?? foldedWords(phrase)[index] ?? "";
    if (
      folded === rest ||
      (folded.startsWith(rest) && breaksAfter(phrase.words[index]?.text ?? "", folded.length - rest.length))
    ) {
      return phrase.words.slice(from, index + 1);
    }
    if (!rest.startsWith(folded)) return null;
    rest = rest.slice(folded.length);
  }
  if (depth >= MAX_WRAPPED_LINES || (rest === wanted && depth > 2)) return null;
  const { line } = phrase;
  const next = [
    line.phrases[phrase.index + 1],
    neighbour(line, phrase, 1, 3),
    parsed.lines[line.index + 1]?.phrases[0],
  ];
  for (const other of new Set(next)) {
    // In a table of like cells, the ways to one cell would otherwise multiply with each line.
    const step = `${other?.line.index} ${other?.index} ${rest.length}`;
    if (!other || deadEnds.has(step)) continue;
    const words = follow(parsed, other, 0, null, rest, depth + 1, deadEnds);
    if (words) return [...phrase.words.slice(from), ...words];
    deadEnds.add(step);
  }
  return null;
}

/** Whether a word has punctuation just before its last `left` letters and digits. "12" is not found in "123". */
function breaksAfter(word: string, left: number): boolean {
  if (UNSPACED_SCRIPT.test(word)) return true;
  return [...word.matchAll(/[^\p{L}\p{M}\p{N}]/gu)].some(
    (mark) => lettersAndDigits(word.slice(mark.index)).length === left,
  );
}

/** Every place where a value is printed, in any spelling of it. */
export function occurrencesOf(parsed: ParsedDocument, field: ScalarField, value: Scalar): Occurrence[] {
  const text = scalarText(value);
  if (field.type === "text" && !Number.isNaN(dayNumber(text))) return occurrencesOf(parsed, { type: "date" }, text);
  if (isAmount(field.type) || field.type === "date") {
    return (tokensByValue(parsed).get(field.type === "date" ? text : text.replace("-", "")) ?? []).map(
      ({ phrase, token }) => ({
        line: phrase.line,
        isUnclear: token.isUnclear,
        source: sourceAt(
          phrase.line.page,
          boxOf(phrase, token.start, token.end),
          phrase.text.slice(token.start, token.end),
        ),
      }),
    );
  }
  const wanted = lettersAndDigits(text);
  if (!wanted) {
    const phrases = parsed.lines.flatMap((line) => line.phrases).filter((phrase) => phrase.text.includes(text));
    return phrases.map((phrase) => ({ line: phrase.line, source: sourceAt(phrase.line.page, phrase, text) }));
  }
  const deadEnds = new Set<string>();
  return startsOf(parsed)(wanted).flatMap(({ phrase, word, folded }) => {
    const words = follow(parsed, phrase, word, folded, wanted, 0, deadEnds);
    return words ? [{ line: phrase.line, source: sourceAt(phrase.line.page, boxAround(words), textOf(words)) }] : [];
  });
}

function occurrencesOfExtracted(
  parsed: ParsedDocument,
  field: ScalarField,
  { value, normalized_value }: ExtractedValue,
): Occurrence[] {
  // A count that is printed somewhere is so by chance.
  if (field.derived && field.type === "number") return [];
  const found = normalized_value === null ? [] : occurrencesOf(parsed, field, normalized_value);
  if (found.length || value === null) return found;
  // A spelling that Pawl cannot read itself, such as "Dec 28", counts if it is printed just so.
  const printed = occurrencesOf(parsed, { type: "text" }, value);
  // Part of another figure does not: neither 12 nor 50 is in 12.50.
  const isWhole = ({ source: { quote } }: Occurrence) =>
    quote.toLowerCase().includes(value.toLowerCase()) && quote.replace(/\D/g, "") === value.replace(/\D/g, "");
  // Nor is 4.5 in "$4.5 million".
  const isCutShort = ({ line }: Occurrence) =>
    line.phrases.some(({ text, tokens }) =>
      tokens.some(
        ({ start, end }) =>
          text.slice(start, end).includes(value) && /\p{L}|¢| \d/u.test(text.slice(start, end).split(value)[1] ?? ""),
      ),
    );
  return isAmount(field.type) ? printed.filter((place) => isWhole(place) && !isCutShort(place)) : printed;
}

/** Whether every place where an engine's value is printed says more about it than the engine took. */
function lacksSomething(
  { locale }: ParsedDocument,
  { name, field }: Leaf,
  { normalized_value }: ExtractedValue,
  found: readonly Occurrence[],
): boolean {
  const mayBeDebit = isAmount(field.type) && Number(normalized_value) > 0 && !namesDebit(name);
  return (
    found.length > 0 &&
    found.every(({ isUnclear, source }) => isUnclear || (mayBeDebit && endsAsDebit(source.quote, locale)))
  );
}

/** Fills in each value's source by looking it up. A row's cells are sought together, below the row before. */
export function locateValues(
  document: Document,
  locale: string,
  fields: Fields,
  extractedValues: readonly ExtractedValue[],
): ExtractedValue[] {
  const parsed = parseDocument(document, locale);
  const leaves = new Map(leavesOf(fields).map((leaf) => [leaf.name, leaf]));
  const places = extractedValues.map((extracted) => {
    const leaf = leaves.get(leafName(extracted.path));
    return { extracted, leaf, found: leaf ? occurrencesOfExtracted(parsed, leaf.field, extracted) : [] };
  });
  const sources = new Map<ExtractedValue, Source | undefined>();
  const previousLine = new Map<string | null | undefined, number>();
  const rowOf = ({ path }: ExtractedValue) =>
    path.slice(0, path.findLastIndex((step) => typeof step === "number") + 1).join("\0");
  for (const [row, cells] of groupBy(places, ({ extracted }) => rowOf(extracted))) {
    const list = cells[0]?.leaf?.list;
    const [rarest] = cells.filter(({ found }) => found.length).sort((a, b) => a.found.length - b.found.length);
    const anchor =
      (rarest?.found.find(({ line }) => line.index > (previousLine.get(list) ?? -1)) ?? rarest?.found[0])?.line.index ??
      0;
    previousLine.set(list, anchor);
    for (const { extracted, leaf, found } of cells) {
      const words = nameWords(leaf?.name ?? "");
      const distance = ({ line }: Occurrence) =>
        row
          ? Math.abs(line.index - anchor)
          : -words.filter((word) => line.phrases.some((phrase) => foldedWords(phrase).includes(word))).length;
      sources.set(
        extracted,
        found.reduce((best, other) => (best && distance(best) <= distance(other) ? best : other), found[0])?.source,
      );
    }
  }
  return places.map(({ extracted, leaf, found }) => ({
    ...extracted,
    source: sources.get(extracted) ?? null,
    ...(leaf && !leaf.field.derived && lacksSomething(parsed, leaf, extracted, found) && { ambiguous: true }),
  }));
}

import {
  boxOf,
  heightOf,
  isValue,
  type ParsedDocument,
  type Phrase,
  perPhrase,
  phraseBelow,
} from "../../../locate/parsed-document.ts";
import { type Box, boxAround } from "../../../read/page/document.ts";
import { hasCurrency } from "../../../values/currency.ts";
import { rowByLine } from "./grid.ts";
import { endOfPartyName } from "./parties.ts";

export type SpanKind = "date" | "amount" | "id" | "text" | "word";

/** A stretch of the document that could be a value: from `start` in its first phrase to `end` in its last. */
export interface Span {
  phrases: [Phrase, ...Phrase[]];
  start: number;
  end: number;
  text: string;
  /** The day or the plain decimal, or else the text. */
  value: string;
  isUnclear?: boolean;
}

const MAX_LINES = 7;
/** In line heights. */
const LOOSE_GAP = 2;
const HAS_LABEL = /\p{L}\.? ?:/u;
/** What sets the parts of a one-line address apart. */
export const PARTING = / [·•∙|*–-] /;
const BULLET = /^(?:[-*•·–]|\d{1,2}[.)]) /;
const LABEL_END = /(?<!\d):(?!\/\/) ?|: |(?<=\p{L}) ?# ?(?!:)|\bN(?:[ro]\.|[°º]) ?(?=\S*\d)(?!:)/giu;

export function lastPhrase(span: Span): Phrase {
  return span.phrases.at(-1) ?? span.phrases[0];
}

export function spanBox({ phrases: [first, ...others], start, end }: Span): Box {
  return others.length ? boxAround([boxOf(first, start, first.text.length), ...others]) : boxOf(first, start, end);
}

/** The part of a span that is in its first phrase, which is what places it in a column. */
export function firstBox({ phrases, start, end }: Span): Box {
  return boxOf(phrases[0], start, phrases.length > 1 ? phrases[0].text.length : end);
}

const alone = perPhrase((phrase): Span["phrases"] => [phrase]);

function within(phrase: Phrase, start: number, end: number, value?: string): Span {
  const text = phrase.text.slice(start, end);
  return { phrases: alone(phrase), start, end, text, value: value ?? text };
}

const ONLY_THE_START = [0];

/** Where a value can begin: at the start of a phrase, or after a label or a bullet in it. */
const naturalStarts = perPhrase(({ text }): readonly number[] => {
  if (!/[:#°º]|n[ro]\./i.test(text) && !BULLET.test(text)) return ONLY_THE_START;
  const afterLabels = [...text.matchAll(LABEL_END)].map((match) => match.index + match[0].length);
  return [...afterLabels, BULLET.exec(text)?.[0].length ?? 0].filter((start) => start < text.length);
});

export function startsNaturally(phrase: Phrase, start: number): boolean {
  return start === 0 || naturalStarts(phrase).includes(start);
}

function wordSpans(phrase: Phrase): Span[] {
  return [...phrase.text.matchAll(/\S+/g)].map((word) => within(phrase, word.index, word.index + word[0].length));
}

function idSpans(phrase: Phrase): Span[] {
  if (/^\d+$/.test(phrase.text)) return [within(phrase, 0, phrase.text.length)];
  const codes = [...phrase.text.matchAll(/[\p{L}\d]+(?:(?:[-/._]|(?<=\d)[,'](?=\d))[\p{L}\d]+)*/gu)]
    .filter((code) => /\d/.test(code[0]))
    .map((code) => within(phrase, code.index, code.index + code[0].length));
  // Account numbers come in groups, and some codes have no digit at all.
  const wholes = naturalStarts(phrase)
    .map((start) => within(phrase, start, phrase.text.length))
    .filter(({ text }) => /^(?:[\p{Lu}\d*][\p{Lu}\d*/.-]*(?: [-–/] (?=\d)| |$)){1,9}$/u.test(text))
    .filter(
      (whole) =>
        !phrase.tokens.some(
          ({ type, start }) => type === "date" && start > whole.start && /[-–/] $/.test(phrase.text.slice(0, start)),
        ),
    )
    .filter((whole) => !codes.some((code) => code.start === whole.start && code.end === whole.end));
  const isDate = (span: Span) =>
    phrase.tokens.some(
      (token) =>
        token.type === "date" &&
        span.start >= token.start &&
        span.end <= token.end &&
        /\D/.test(phrase.text.slice(token.start, token.end)),
    );
  // Either end of "18 - 64" is no code.
  const isCut = (span: Span) =>
    phrase.tokens.some(({ start, end, isUnclear }) => isUnclear && span.start < end && start < span.end);
  return [...wholes, ...codes.map((span) => ({ ...span, isUnclear: isCut(span) }))].filter((span) => !isDate(span));
}

function textSpans(parsed: ParsedDocument, phrase: Phrase): Span[] {
  const { text } = phrase;
  const natural = naturalStarts(phrase);
  if (!/\p{L}/u.test(text) || isValue(phrase)) {
    const currencies = wordSpans(phrase).filter((word) => hasCurrency(word.text) && !/\d/.test(word.text));
    return [...natural.map((start) => within(phrase, start, text.length)), ...currencies];
  }
  // Labels without a colon, and codes or remarks after a name, share its phrase.
  const spaces = [...text.matchAll(/ /g)].map((space) => space.index);
  const hasLabel = natural.length > 1 || rowByLine(parsed).has(phrase.line);
  const starts = new Set([...natural, 0, ...spaces.slice(0, hasLabel ? 0 : 2).map((space) => space + 1)]);
  const cuts = [...text.matchAll(/ ?\(| (?=\S*\d)| (?=\S+ ?:)|,? - | \| /g)].map((cut) => cut.index);
  const parted = text.search(PARTING);
  const ends = new Set([
    text.length,
    ...cuts.slice(-3),
    ...(parted > 0 ? [parted] : []),
    endOfPartyName(phrase) ?? text.length,
  ]);
  const spans = [...starts].flatMap((start) =>
    [...ends]
      .filter((end) => end > start + 1 || (end > start && end === text.length))
      .map((end) => within(phrase, start, end))
      .filter((span) => !span.text.endsWith(":")),
  );
  const inSentence = spansInSentence(phrase).filter(({ start, end }) => !(starts.has(start) && ends.has(end)));
  return [
    ...spans,
    ...[...new Set([...natural, 0])].flatMap((start) => longSpans(parsed, phrase, start)),
    ...inSentence,
  ];
}

const SENTENCE_WORDS = 6;
const CAPITALISED = String.raw`\p{Lu}(?:[\p{L}\p{M}\d&'’-]|\.(?=\p{L}|,| \p{Ll}| \())*`;
/** Names, whole and without their "of"; what is quoted; and counts with their unit. */
const IN_SENTENCE = [
  String.raw`(?<![\p{L}\d])${CAPITALISED}(?:(?:,(?= (?:Inc|Ltd|LL[CP])\b)| of| &)? ${CAPITALISED})*`,
  String.raw`(?<![\p{L}\d])${CAPITALISED}(?: ${CAPITALISED})*`,
  '(?<=["“„«])\\p{L}[^"“”«»]{1,80}(?=["”“»])',
  String.raw`(?:\p{L}+ \(\d+\)|(?<![\d.,])\d+) \p{Ll}{3,}`,
].map((source) => new RegExp(source, "gu"));

function spansInSentence(phrase: Phrase): Span[] {
  if (phrase.words.length < SENTENCE_WORDS || !/ \p{Ll}+ /u.test(phrase.text)) return [];
  const matches = IN_SENTENCE.flatMap((pattern) => [...phrase.text.matchAll(pattern)]);
  const distinct = new Map(matches.map((match) => [`${match.index} ${match[0]}`, match]));
  return [...distinct.values()].map(({ 0: text, index }) => within(phrase, index, index + text.length));
}

/** Spans that run on to the end of the line, or down through the block below. */
function longSpans(parsed: ParsedDocument, first: Phrase, start: number): Span[] {
  if (first.text.endsWith(":")) return [];
  const rows = rowByLine(parsed);
  const spans: Span[] = [];
  const add = (others: Phrase[], end = (others.at(-1) ?? first).text.length) => {
    const texts = others.map(({ text }, index) => (index === others.length - 1 ? text.slice(0, end) : text));
    const text = [first.text.slice(start), ...texts].join(" ");
    spans.push({ phrases: [first, ...others], start, end, text, value: text });
  };
  // Justified or loosely set text has gaps that are no columns.
  const withRestOfLine = (phrase: Phrase) => {
    const next = phrase.line.phrases[phrase.index + 1];
    const isLoose =
      next &&
      !rows.has(phrase.line) &&
      !HAS_LABEL.test(next.text) &&
      next.left - phrase.right < LOOSE_GAP * heightOf(phrase);
    return isLoose ? [phrase, next] : [phrase];
  };
  const rest = first.line.phrases.slice(first.index + 1);
  if (rest.length === 1 && !rows.has(first.line)) add(rest);

  const [below, loosely] = [[] as Phrase[], withRestOfLine(first).slice(1)];
  for (let last = first; below.length < MAX_LINES - 1; ) {
    const next = phraseBelow(last);
    if (!next || rows.get(next.line) !== rows.get(first.line) || (isValue(next) && /[.,/]\d/.test(next.text))) break;
    const labelAt = next.text.search(/(?:^| )\S*\p{L}\.? ?:/u);
    // The next label, or a remark in brackets, may share the value's last line.
    const cut = labelAt < 0 ? next.text.search(/ \([^(]*$/) : labelAt;
    if (cut > 0) add([...below, next], cut);
    if (labelAt >= 0) break;
    below.push(next);
    add([...below]);
    const left = next.line.phrases[next.index - 1];
    loosely.push(
      ...(left && withRestOfLine(left).length > 1 && !HAS_LABEL.test(left.text) ? [left, next] : withRestOfLine(next)),
    );
    if (loosely.length > below.length) add([...loosely]);
    last = next;
  }
  return spans;
}

function spansIn(parsed: ParsedDocument, phrase: Phrase, kind: SpanKind): Span[] {
  if (kind === "text") return textSpans(parsed, phrase);
  if (kind === "id") return idSpans(phrase);
  if (kind === "word") return [...textSpans(parsed, phrase), ...(phrase.words.length > 1 ? wordSpans(phrase) : [])];
  return phrase.tokens
    .filter((token) => token.type === kind)
    .map(({ start, end, value, isUnclear }) => ({ ...within(phrase, start, end, value), isUnclear }));
}

/** In reading order, and the most natural reading of each phrase first, since the first of equals wins. */
export function spansOf(parsed: ParsedDocument, kind: SpanKind): Span[] {
  const spans: Span[] = [];
  for (const { phrases } of parsed.lines) {
    for (const phrase of phrases) for (const span of spansIn(parsed, phrase, kind)) spans.push(span);
  }
  return spans;
}

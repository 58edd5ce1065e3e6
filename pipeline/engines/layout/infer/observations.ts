import { groupBy } from "../../../base/group-by.ts";
import { memoize } from "../../../base/memo.ts";
import { isValue, neighbour, type ParsedDocument, type Phrase, perDocument } from "../../../locate/parsed-document.ts";
import { featuresOfColumn, labelBefore } from "../features/context.ts";
import { termsOf } from "../features/wording.ts";
import { gridsOf } from "../structure/grid.ts";
import { headingsOf } from "../structure/sections.ts";
import type { Grid } from "../structure/table.ts";
import { columnOf, isPrice, titlesOf } from "../structure/table.ts";
import { isTitle } from "../structure/titles.ts";

/** A value, and the label that it stands beside or under. */
export interface Pair {
  label: string;
  text: string;
  /** The heading of the part of the page that it is in. */
  section: string;
}

export interface SeenColumn {
  /** Among all the table's columns, with those that are empty. */
  place: number;
  label: string;
  texts: string[];
  features: string[];
}

export interface SeenTable {
  section: string;
  titles: string;
  columns: SeenColumn[];
}

const MAX_LABEL_WORDS = 5;
/** The share of a list's cells that are of their column's usual type. */
const EVEN_SHARE = 0.85;
/** In columns. */
const WIDEST_FORM = 6;

/** A label as schemas and prompt files list it. */
export function labelText(text: string): string {
  return termsOf(text).join(" ").toLowerCase();
}

function sectionOf(parsed: ParsedDocument, lineIndex: number): string {
  return labelText(headingsOf(parsed)[lineIndex]?.text ?? "");
}

/** One row under a header is usually values under their labels, unless it is described and priced like a line item. */
const isList = memoize((grid: Grid): boolean => {
  const { rows, columns } = grid;
  // A header has no figures but years. What has is an address, or values under their labels.
  if (columns.some(({ title }) => /\d{3}/.test(title.replace(/\b(?:19|20)\d\d\b/g, "")))) return false;
  const cells = rows.flatMap(({ main }) => main.phrases);
  if (rows.length === 1)
    return cells.some(isPrice) && cells.some((cell) => !isValue(cell) && /\p{L}{3}/u.test(cell.text));
  // In a form, labels and values take turns down a column, and an address stands beside them.
  const usual = [...groupBy(cells, (cell) => columnOf(grid, cell)).values()].map((own) => {
    const figures = own.filter(isValue).length;
    return Math.max(figures, own.length - figures);
  });
  const isEven = usual.reduce((sum, count) => sum + count, 0) >= EVEN_SHARE * cells.length;
  return (isEven || columns.length > WIDEST_FORM) && !cells.some(({ text }) => /\p{L} ?[#:]$/u.test(text));
});

const PAGE_NUMBER = /^(?:page|seite|página|pagina|blatt)\b:? ?\d/i;
const linesOutsideLists = perDocument((parsed) => {
  const inLists = gridsOf(parsed)
    .filter(isList)
    .flatMap(({ header, rows }) => {
      const [top, first] = [header.at(-1), rows[0]?.lines[0]];
      const between = top && first ? parsed.lines.slice(top.index, first.index) : [];
      return [...header, ...between, ...rows.flatMap(({ lines }) => lines)];
    });
  const taken = new Set(inLists);
  return parsed.lines.filter((line) => !taken.has(line));
});

/** Nothing marks some labels but this: they are in many documents, and what follows them keeps changing. */
export function recurringLabels(documents: readonly ParsedDocument[]): string[] {
  const uses = documents.flatMap((parsed) => {
    const phrases = linesOutsideLists(parsed).flatMap((line) => line.phrases);
    const short = phrases.filter(
      ({ text, words }) => words.length <= 3 && /^\p{L}[^\d:,]+$/u.test(text) && !isTitle(text),
    );
    return [...new Map(short.map((phrase) => [labelText(phrase.text), phrase]))];
  });
  const byLabel = [...groupBy(uses, ([label]) => label)].filter(
    ([, { length }]) => length >= Math.max(3, documents.length / 4),
  );
  const varies = (texts: (string | undefined)[]) => new Set(texts.filter(Boolean)).size * 3 > texts.length + 3;
  const nextTo = (phrase: Phrase) =>
    [phrase.line.phrases[phrase.index + 1], neighbour(phrase.line, phrase, 1, 1)].map((other) => other?.text);
  return byLabel.flatMap(([label, own]) =>
    [0, 1].some((side) => varies(own.map(([, phrase]) => nextTo(phrase)[side]))) ? label : [],
  );
}

/** Every labelled value outside tables. A label without a colon counts before digits, or where it is `known`. */
export function pairsIn(parsed: ParsedDocument, known: (label: string) => boolean): Pair[] {
  return linesOutsideLists(parsed).flatMap((line) => {
    const isCounter = (phrase: Phrase) =>
      line.phrases
        .slice(0, phrase.index + 1)
        .some(({ text }, index) => PAGE_NUMBER.test(`${text} ${line.phrases[index + 1]?.text}`));
    return line.phrases.flatMap((phrase) =>
      (isCounter(phrase) ? [] : valuesIn(phrase, known))
        .filter(
          ({ label }) =>
            known(label) || (/^[^9]*\p{L}\p{L}[^9]*$/u.test(label) && label.split(" ").length <= MAX_LABEL_WORDS),
        )
        .map((pair) => ({ ...pair, section: sectionOf(parsed, line.index) })),
    );
  });
}

/** "VAT 20%" is mostly a figure, and a label all the same. */
const isLabel = (phrase: Phrase) => !isValue(phrase) || (phrase.text.includes("%") && /\p{L}{3}/u.test(phrase.text));

function valuesIn(phrase: Phrase, known: (label: string) => boolean): Omit<Pair, "section">[] {
  const labelAt = (start: number) => {
    const { terms, pastValue } = labelBefore(phrase, start);
    return pastValue ? "" : terms.join(" ").toLowerCase();
  };
  const colon = /\p{L}[.)]? ?: ?(?!\/\/)(?=\S)/u.exec(phrase.text);
  if (colon)
    return [{ label: labelAt(colon.index + colon[0].length), text: phrase.text.slice(colon.index + colon[0].length) }];
  if (phrase.text.endsWith(":")) return [];

  const isCode = phrase.words.length === 1 && /\d/.test(phrase.text);
  const names = (other: Phrase | undefined): other is Phrase =>
    other !== undefined &&
    isLabel(other) &&
    !/: ?\S/.test(other.text) &&
    (other.text.endsWith(":") ||
      known(labelText(other.text)) ||
      ((isValue(phrase) || isCode) && !/\d(?![\d.,]* ?%)/.test(other.text)));
  const above = neighbour(phrase.line, phrase, -1, 1);
  const left = phrase.line.phrases[phrase.index - 1];
  if (names(left) && !(above && known(labelText(above.text)) && !known(labelAt(0))))
    return [{ label: labelAt(0), text: phrase.text }];
  // In a stack of labels with their figures beside them, the next label is no value.
  const isStacked = [above, phrase].every((one) => one && isLabel(one) && one.line.phrases[one.index + 1]?.isValue);
  if (names(above) && !isStacked && !known(labelText(phrase.text)))
    return [{ label: labelText(above.text), text: phrase.text }];
  // With no colon, a code may follow a label that is known, and a date or a price may end a few words.
  const code = /(?<= )#?\S*\d\S*/.exec(phrase.text);
  const before = phrase.text.slice(0, code?.index ?? 0);
  const isRead = phrase.tokens.some((token) => token.type === "date" && token.start <= (code?.index ?? 0));
  const coded = code && !isRead && known(labelText(before)) ? [{ label: labelText(before), text: code[0] }] : [];
  const closing = phrase.tokens
    .slice(-1)
    .filter(
      ({ start, end }) =>
        start > 0 && !/\p{L}{4}/u.test(phrase.text.slice(end)) && phrase.words.length <= MAX_LABEL_WORDS + 1,
    )
    .filter(({ type, start, end }) => type === "date" || /[.,]\d\d\D*$/.test(phrase.text.slice(start, end)))
    .map(({ start, end }) => ({ label: labelAt(start), text: phrase.text.slice(start, end) }));
  return [...coded.filter(({ label }) => !closing.some((other) => other.label === label)), ...closing];
}

const LETTERHEAD_LINES = 3;
const LABEL_ENDING = /(?:#|\b(?:date|no|nr|number|to)\.?)$/i;

/** The name at the top of the first page: several words with no figure in them, and no label. */
export function letterheadOf({ lines }: ParsedDocument): string | undefined {
  return lines
    .slice(0, LETTERHEAD_LINES)
    .flatMap(({ phrases }) => phrases.map(({ text }) => text))
    .find((text) => /^\p{Lu}[^\d:]* [^\d:]+$/u.test(text) && !isTitle(text) && !LABEL_ENDING.test(text));
}

export const tablesIn = perDocument((parsed): SeenTable[] =>
  gridsOf(parsed)
    .filter(isList)
    .map((grid) => {
      const firstLine = grid.rows[0]?.main;
      const columns = grid.columns.map((column, index) => ({
        place: index,
        label: labelText(column.title),
        texts: grid.rows.flatMap((row) => {
          const phrases = row.lines.flatMap((line) => line.phrases);
          return phrases.find((phrase) => columnOf(grid, phrase) === index)?.text ?? [];
        }),
        features: featuresOfColumn(grid, index),
      }));
      const top = (grid.header[0] ?? firstLine)?.index ?? 0;
      const isTitled = top - (headingsOf(parsed)[top]?.line.index ?? -Infinity) <= 2;
      return {
        section: isTitled ? sectionOf(parsed, top) : "",
        titles: titlesOf(grid).toLowerCase(),
        columns: columns.filter(({ texts }) => texts.length),
      };
    }),
);

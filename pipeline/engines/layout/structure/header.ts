import type { ParsedLine } from "../../../locate/parsed-document.ts";
import { heightOf, isValue, overlapOf } from "../../../locate/parsed-document.ts";
import type { Box } from "../../../read/page/document.ts";
import { boxAround } from "../../../read/page/document.ts";
import type { Column, Grid } from "./table.ts";
import { gapBetween, isPrice, isWordsOnly, linesUp, startsWith } from "./table.ts";

/** In line heights. Lines of a header may be further apart than the first where their words line up. */
const STACKED_GAP = { usual: 0.5, aligned: 0.9 };
const MAX_HEADER_LINES = 6;
/** "Vehicle 12" and "Van V7", but not "Sales 2025". */
const NUMBERED = /^\p{L}+\.? #?(?!(?:19|20)\d\d$)[\p{Lu}-]*\d[\p{Lu}\d-]*$/u;

/** Joins stacked header lines: a title over several columns goes to each of them. */
function columnsUnder(header: ParsedLine[]): Column[] {
  const widest = header.reduce((best, line) => (line.phrases.length >= best.phrases.length ? line : best));
  const columns: Box[] = [...widest.phrases];
  const phrases = header.flatMap((line) => line.phrases);
  for (const phrase of phrases) if (columns.every((column) => overlapOf(column, phrase) <= 0)) columns.push(phrase);
  return columns
    .sort((a, b) => a.left - b.left)
    .map((column) => {
      const titles = phrases.filter((phrase) => overlapOf(column, phrase) > 0);
      const own = titles.filter((phrase) =>
        columns.every((other) => other === column || overlapOf(other, phrase) <= 0),
      );
      return { ...boxAround([column, ...own]), title: titles.map((phrase) => phrase.text).join(" ") };
    });
}

function areStacked(upper: ParsedLine, lower: ParsedLine): boolean {
  const [few = [], many = []] = [upper.phrases, lower.phrases].sort((a, b) => a.length - b.length);
  const isAligned = few.length > 1 && few.every((phrase) => many.some((other) => linesUp(other, phrase)));
  return (
    gapBetween(upper, lower) < (isAligned ? STACKED_GAP.aligned : STACKED_GAP.usual) &&
    isWordsOnly(upper) &&
    isWordsOnly(lower)
  );
}

const isShort = ({ phrases }: ParsedLine) => phrases.every(({ words }) => words.length <= 4);

/** Whether a line under a header is the start of the table's body: a heading of some rows, or a row's own first words. */
function opensBody(header: ParsedLine, line: ParsedLine, next: ParsedLine | undefined): boolean {
  const [first] = line.phrases;
  if (!first || !next || line.phrases.length * 2 > header.phrases.length) return false;
  if (NUMBERED.test(first.text)) return true;
  return (
    line.phrases.length === 1 &&
    !/^[\p{Ll}([]/u.test(first.text) &&
    gapBetween(line, next) <= gapBetween(header, line) + 0.1 &&
    (next.phrases.some((other) => startsWith(other, first) && !other.isValue && /^\p{L}/u.test(other.text)) ||
      (next.phrases.some(isValue) && next.phrases.every((other) => overlapOf(other, first) <= 0)))
  );
}

/** Over totals that are set side by side, a header may have a rate in it, as "VAT 20.00" has. */
export function headsTotals({ phrases, parsed, index }: ParsedLine): boolean {
  const next = parsed.lines[index + 1];
  return (
    phrases.length > 2 &&
    phrases.length === next?.phrases.length &&
    next.phrases.every(isPrice) &&
    phrases.filter(isValue).length === 1 &&
    phrases.every(({ text }) => /^\p{L}{2}[^:]*$/u.test(text))
  );
}

/** The table whose header has this line in it, with no rows yet. */
export function headedAt(lines: ParsedLine[], index: number, firstFree: number): Grid | null {
  const line = lines[index];
  if (!line || line.phrases.length < 2 || !(isWordsOnly(line) || headsTotals(line))) return null;
  const header = [line];
  for (let next = lines[index + 1]; next && header.length < MAX_HEADER_LINES; next = lines[next.index + 1]) {
    const last = header.at(-1) ?? line;
    if (!areStacked(last, next) || !isShort(next) || opensBody(last, next, lines[next.index + 1])) break;
    header.push(next);
  }
  // A lone phrase above a header is the table's title, unless it is set into the header's own band.
  const previous = index > firstFree ? lines[index - 1] : undefined;
  if (previous && areStacked(previous, line) && isShort(previous) && previous.left > line.left + heightOf(line))
    header.unshift(previous);
  return { columns: columnsUnder(header), header, rows: [] };
}

/** A letterhead has several parts too. The header is the line below it that has about as many as the rows. */
export function hasNearerHeader({ header, columns, rows: [first] }: Grid): boolean {
  const last = header.at(-1);
  if (!last || !first) return false;
  const misfit = (count: number) => Math.abs(count - first.main.phrases.length);
  return last.parsed.lines
    .slice(last.index + 1, first.main.index)
    .some(
      (line) => line.phrases.length > 1 && isWordsOnly(line) && misfit(line.phrases.length) <= misfit(columns.length),
    );
}

/** Two or more lines of words and amounts in the same columns make a table without a header. */
export function bareAt(lines: ParsedLine[], index: number): Grid | null {
  const line = lines[index];
  const last = line?.phrases.at(-1);
  if (!line || !last || line.phrases.length < 3 || !isValue(last) || line.phrases.every(isValue)) return null;
  return { columns: line.phrases.map((phrase) => ({ ...boxAround([phrase]), title: "" })), header: [], rows: [] };
}

import { memoize, remembered } from "../../../base/memo.ts";
import type { ParsedDocument, Phrase } from "../../../locate/parsed-document.ts";
import { heightOf } from "../../../locate/parsed-document.ts";
import { isSummary } from "../structure/column-totals.ts";
import { gridsOf, rowByLine } from "../structure/grid.ts";
import type { Span, SpanKind } from "../structure/spans.ts";
import { lastPhrase } from "../structure/spans.ts";
import type { Grid, GridRow } from "../structure/table.ts";
import { columnOf, isPrice } from "../structure/table.ts";
import { is } from "./wording.ts";

/** In line heights: how much of the blank before a column may be that column's own. */
const SLACK = 6;

/** Notes that a feature holds for the span at an index. */
export type Mark = (index: number, feature: string) => void;

function phrasesInColumns({ grid, lines }: GridRow): number[] {
  const counts = grid.columns.map(() => 0);
  for (const { phrases } of lines) for (const phrase of phrases) (counts[columnOf(grid, phrase)] as number)++;
  return counts;
}

/** For each column, how far its text reaches, and where that of the next begins. */
const edgesOf = memoize((grid: Grid) => {
  const boxes = grid.columns.map(({ left }) => ({ left, right: 0 }));
  for (const phrase of grid.rows.flatMap(({ lines }) => lines.flatMap(({ phrases }) => phrases))) {
    const box = boxes[columnOf(grid, phrase)];
    if (box) [box.left, box.right] = [Math.min(box.left, phrase.left), Math.max(box.right, phrase.right)];
  }
  return boxes.map(({ right }, index) => ({ reach: right, next: boxes[index + 1]?.left ?? right }));
});

/** A line wraps only where its next word would not have fitted, and keeps its type. Any other break starts a remark. */
function isWrapped(phrases: readonly Phrase[], { reach, next } = { reach: 0, next: 0 }): boolean {
  return phrases.every((phrase, index) => {
    const word = phrases[index + 1]?.words[0];
    if (!word) return true;
    const wouldReach = phrase.right + (word.right - word.left) + heightOf(word);
    if (/^\p{Ll}/u.test(word.text)) return wouldReach > reach;
    const isSmaller = phrase.line.page.origin === "text" && heightOf(word) < 0.93 * heightOf(phrase);
    return wouldReach > Math.max(reach, next - SLACK * heightOf(word)) && !isSmaller;
  });
}

export function markRowPlaces(parsed: ParsedDocument, kind: SpanKind, spans: readonly Span[], mark: Mark): void {
  const headers = new Set(gridsOf(parsed).flatMap(({ header }) => header));
  const [rows, counts] = [rowByLine(parsed), new Map<GridRow, number[]>()];
  spans.forEach((span, index) => {
    const [first] = span.phrases;
    const row = rows.get(first.line);
    if (headers.has(first.line)) mark(index, is.inHeader);
    if (!row) return;
    if (kind !== "text" && !isSummary(row.grid) && row.main.phrases.some(isPrice)) mark(index, is.inPricedRow);
    if (row.lines[0] === first.line) mark(index, is.rowTop);
    if (span.phrases.length > 1 && !isWrapped(span.phrases, edgesOf(row.grid)[columnOf(row.grid, first)]))
      mark(index, is.notWrapped);
    const isUncut = span.start === 0 && span.end === lastPhrase(span).text.length;
    if (!isUncut || remembered(counts, row, phrasesInColumns)[columnOf(row.grid, first)] !== span.phrases.length)
      mark(index, is.partOfCell);
  });
}

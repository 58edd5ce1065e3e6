import type { ParsedLine } from "../../../locate/parsed-document.ts";
import { overlapOf, WRAP_REACH } from "../../../locate/parsed-document.ts";
import type { Grid, GridRow } from "./table.ts";
import { gapBetween, isFigure } from "./table.ts";

/** In line heights: how much wider than the others a gap must be to part two rows. */
const CLEAR_GAP = 0.25;

/** The lines without figures that run on upwards from a row's main line, the nearest first. */
function linesAbove({ main }: GridRow, stop: ParsedLine | undefined): ParsedLine[] {
  const found: ParsedLine[] = [];
  for (let last = main; ; ) {
    const next = main.parsed.lines[last.index - 1];
    if (!next || next.phrases.some(isFigure) || next.phrases.length >= main.phrases.length) return found;
    const gap = gapBetween(next, last);
    if (gap > WRAP_REACH || next === stop) return found;
    found.push(next);
    last = next;
  }
}

/** How many of the lines above a row's main line are nearer to it than to the row before, if the gaps tell. */
function countByGaps(row: GridRow, previous: GridRow, above: readonly ParsedLine[]): number | null {
  if (above.at(-1)?.index !== previous.main.index + 1) return above.length;
  const lines = [row.main, ...above, previous.main];
  const gaps = lines.slice(1).map((line, index) => gapBetween(line, lines[index] as ParsedLine));
  const [widest = 0, second = 0] = gaps.toSorted((a, b) => b - a);
  return widest - second > CLEAR_GAP ? gaps.indexOf(widest) : null;
}

/** Whether a row's main line has no words under the line above it, or words that carry a sentence on. */
function carriesOn({ main }: GridRow, above: readonly ParsedLine[]): boolean {
  const first = above.at(-1)?.phrases[0];
  const below = first && main.phrases.find((phrase) => overlapOf(first, phrase) > 0);
  return first !== undefined && (!below || /^\p{Ll}/u.test(below.text));
}

/**
 * Rows are first read as if their figures stood on their first line. This gives each the lines above its figures instead,
 * where all of them then have about as many above as below, or all have their figures on their last line.
 */
export function withLinesAbove({ rows, header }: Grid): GridRow[] {
  if (!header.length || rows.some(({ lines: [top], main }) => top !== main)) return rows;
  let [count, isShown] = [0, false];
  const aboves = rows.map((row, index) => {
    const previous = rows[index - 1];
    const lines = linesAbove(row, previous?.main ?? header.at(-1));
    const told = previous ? countByGaps(row, previous, lines) : lines.length;
    count = told ?? Math.max(0, lines.length - count);
    // Two rows that each wrap once look like a plain row and a centred one, so something has to show which they are.
    isShown ||= Boolean(told);
    return lines.slice(0, count).reverse();
  });
  const moved = rows.map((row, index) => {
    const [above = [], next = []] = [aboves[index], aboves[index + 1]];
    return { row, above, rest: row.lines.filter((line) => !next.includes(line)) };
  });
  const isCarriedOn = moved.some(({ row, above }) => carriesOn(row, above));
  const isCentred = moved.every(({ above, rest }) => [0, 1].includes(rest.length - 1 - above.length));
  const fits = isCentred ? isShown || isCarriedOn : isCarriedOn && moved.every(({ rest }) => rest.length === 1);
  return fits ? moved.map(({ row, above, rest }) => ({ ...row, lines: [...above, ...rest] })) : rows;
}

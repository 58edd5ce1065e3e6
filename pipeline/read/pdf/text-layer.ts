import type { Box, Line } from "../page/document.ts";
import { quarterTurns, roundedBox, type Size, type Turns, turnBox, turnSize } from "../page/geometry.ts";
import { groupIntoLines } from "../page/lines.ts";
import { type Entry, entryWords } from "./annotations.ts";
import type { Glyph } from "./glyphs.ts";
import { wordsFrom } from "./words.ts";

const ALL_TURNS = [0, 1, 2, 3] as const;

/** How far to turn the page so that most of its text is upright. */
export function uprightTurns(glyphs: readonly Glyph[]): Turns {
  const counts = ALL_TURNS.map((turns) => glyphs.filter((glyph) => glyph.turns === turns && !glyph.slanted).length);
  return quarterTurns(counts.indexOf(Math.max(...counts)));
}

/**
 * The lines of a page, turned upright. Text that runs another way, such as a note up the margin or a watermark, keeps
 * its true boxes but comes last, where it cannot break up the rows that it crosses.
 */
export function layOut(glyphs: readonly Glyph[], entries: readonly Entry[], shown: Size): Size & { lines: Line[] } {
  const upright = uprightTurns(glyphs);
  const wordsAt = (turns: Turns, slanted: boolean) =>
    wordsFrom(glyphs.filter((glyph) => glyph.turns === turns && glyph.slanted === slanted));
  const filledIn = entries.flatMap((entry) => entryWords({ ...entry, box: turnBox(entry.box, shown, upright) }));
  const body = groupIntoLines([...wordsAt(upright, false), ...filledIn]);
  const asides = ALL_TURNS.flatMap((turns) => {
    const straight = turns === upright ? [] : groupIntoLines(wordsAt(turns, false));
    const move = (box: Box) => roundedBox(turnBox(box, turnSize(shown, turns), quarterTurns(upright - turns)));
    return [...straight, ...groupIntoLines(wordsAt(turns, true))].map((line) => moved(line, move));
  });
  return { ...turnSize(shown, upright), lines: [...body, ...asides] };
}

function moved(line: Line, move: (box: Box) => Box): Line {
  const cells = line.cells.map((cell) => ({
    ...move(cell),
    words: cell.words.map((word) => ({ text: word.text, ...move(word) })),
  }));
  return { ...move(line), cells };
}

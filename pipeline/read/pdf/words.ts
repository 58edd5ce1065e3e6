import { type PlacedWord, RIGHT_TO_LEFT } from "../lines.ts";
import { oneLine } from "../tidy.ts";
import type { Glyph } from "./glyphs.ts";

/** Joins glyphs of one direction, in the order in which they were drawn, into words. */
export function wordsFrom(glyphs: readonly Glyph[]): PlacedWord[] {
  const groups: Glyph[][] = [];
  let previous: Glyph | undefined;
  for (const glyph of withoutLeaders(glyphs)) {
    if (previous && isDrawnAgain(previous, glyph)) continue;
    if (previous && continuesWord(previous, glyph)) groups.at(-1)?.push(glyph);
    else groups.push([glyph]);
    previous = glyph;
  }
  return groups.flatMap((group, index) => wordOf(group, groups[index + 1]?.[0]));
}

/** Rows of dots or underscores only guide the eye, and would glue a label to its value. */
function withoutLeaders(glyphs: readonly Glyph[]): Glyph[] {
  const marks = glyphs.map((glyph) => glyph.text[0]).join("");
  const isLeader = new Uint8Array(glyphs.length);
  for (const { 0: leader, index } of marks.matchAll(/_{3,}|\.{5,}|…{3,}/g))
    isLeader.fill(1, index, index + leader.length);
  return glyphs.filter((_, index) => !isLeader[index]);
}

function isDrawnAgain(previous: Glyph, glyph: Glyph): boolean {
  if (glyph.text !== previous.text) return false;
  const shift = Math.abs(glyph.left - previous.left) + Math.abs(glyph.baseline - previous.baseline);
  // The letters of the ligature "ff" share one box and one run.
  return shift < 0.3 * (glyph.right - glyph.left) && (shift > 0 || glyph.run !== previous.run);
}

function continuesWord(previous: Glyph, glyph: Glyph): boolean {
  const size = Math.max(previous.size, glyph.size);
  if (glyph.space === "written") return false;
  if (glyph.slanted && previous.slanted) return glyph.run === previous.run;
  if (Math.abs(glyph.baseline - previous.baseline) > 0.2 * size) return false;
  const gap = Math.max(glyph.left - previous.right, previous.left - glyph.right);
  const wentBack = glyph.left < previous.left - 0.1 * size && !RIGHT_TO_LEFT.test(previous.text + glyph.text);
  if (wentBack && glyph.run !== previous.run) return false;
  if (glyph.space === "inferred") return gap < 0.1 * size;
  return gap < (glyph.run === previous.run ? 0.45 : 0.2) * size;
}

function wordOf(glyphs: Glyph[], next: Glyph | undefined): PlacedWord[] {
  const text = oneLine(glyphs.map((glyph) => glyph.text).join("")).replaceAll(" ", "");
  const last = glyphs.at(-1);
  if (!last || !text) return [];
  const { left, right, size, baseline } = glyphs.reduce(
    (word, glyph) => ({
      left: Math.min(word.left, glyph.left),
      right: Math.max(word.right, glyph.right),
      size: Math.max(word.size, glyph.size),
      baseline: word.baseline,
    }),
    { left: Infinity, right: -Infinity, size: 0, baseline: last.baseline },
  );
  // A typewriter's space is 0.6 of the font size, twice the usual one, and justified text stretches its spaces.
  const isTypewritten = glyphs.every((glyph) => Math.abs((glyph.right - glyph.left) / size - 0.6) < 0.02);
  const isSpaced = next?.space === "written" && next.run === last.run;
  return [{ text, left, right, baseline, size, widestSpace: size * (isSpaced || isTypewritten ? 0.8 : 0.6) }];
}

import { type PlacedWord, RIGHT_TO_LEFT } from "../page/lines.ts";
import { oneLine } from "../page/tidy.ts";
import type { Glyph } from "./glyphs.ts";
import { withAccents, withRaisedDigits } from "./marks.ts";
import { runsRightToLeft, wordsByPlace } from "./right-to-left.ts";

/** Accents that are drawn apart from their letter, and the letter whose hook reaches over the next. */
const OVERLAPPING = /[\p{M}\p{Sk}f]/u;

/** Each word's glyphs, going by the order in which they were drawn. */
function wordsAsDrawn(glyphs: readonly Glyph[]): Glyph[][] {
  const groups: Glyph[][] = [];
  const scanned = scannersSpacing(glyphs);
  let previous: Glyph | undefined;
  for (const glyph of glyphs) {
    if (previous && isDrawnAgain(previous, glyph)) continue;
    const word = groups.at(-1) ?? [];
    if (previous && (scanned(previous, glyph) ?? (continuesWord(previous, glyph) || followsLigature(word, glyph))))
      word.push(glyph);
    else groups.push([glyph]);
    previous = glyph;
  }
  return groups;
}

/**
 * A scanner stretches each word of its hidden text over the picture of it, so distances say little there. One that writes
 * its spaces out is believed, and one that does not draws a word at a time. Null where distances have to decide.
 */
function scannersSpacing(glyphs: readonly Glyph[]): (previous: Glyph, glyph: Glyph) => boolean | null {
  const hidden = glyphs.filter(({ isInvisible }) => isInvisible);
  const writesSpaces = hidden.filter(({ space }) => space === "written").length * 25 > hidden.length;
  const drawsWords = new Set(hidden.map(({ run }) => run)).size * 2 < hidden.length;
  return (previous, glyph) => {
    if (!previous.isInvisible || !glyph.isInvisible || glyph.space === "written") return null;
    if (glyph.run !== previous.run) return !writesSpaces && drawsWords ? false : null;
    const isNear =
      glyph.left - previous.right < glyph.size && Math.abs(glyph.baseline - previous.baseline) < 0.2 * glyph.size;
    return writesSpaces && isNear ? true : null;
  };
}

/** Joins glyphs of one direction into words. */
export function wordsFrom(glyphs: readonly Glyph[]): PlacedWord[] {
  const plain = withRaisedDigits(withAccents(withoutLeaders(glyphs)));
  const groups = runsRightToLeft(plain) ? wordsByPlace(plain, isDrawnAgain) : wordsAsDrawn(plain);
  const phrases = new Set(
    glyphs.filter(({ space, run }, at) => space === "written" && glyphs[at - 1]?.run === run).map(({ run }) => run),
  );
  const words = groups.flatMap((group, index) =>
    wordOf(group, widestSpaceAfter(group, groups[index + 1]?.[0], phrases)),
  );
  markStretches(words);
  return words;
}

function markStretches(words: readonly PlacedWord[]): void {
  words.forEach((word, index) => {
    const before = index ? words[index - 1] : undefined;
    if (!before || Math.abs(word.baseline - before.baseline) > 0.15 * word.size) return;
    const gap = word.left - before.right;
    if (gap < 0 || gap > before.widestSpace) return;
    before.stretch ??= { right: 0, space: gap };
    before.stretch.right = word.right;
    word.stretch = before.stretch;
  });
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
  // Text that overflows its column is drawn over by the next one.
  const wentBack = glyph.run !== previous.run && glyph.left < previous.right - 0.3 * size;
  if (wentBack && !OVERLAPPING.test(previous.text + glyph.text) && !RIGHT_TO_LEFT.test(previous.text + glyph.text))
    return false;
  if (glyph.space === "inferred") return gap < 0.1 * size;
  return gap < (glyph.run === previous.run ? 0.45 : 0.2) * size;
}

/** Browsers' PDFs give each letter of "ff" or "fl" the ligature's start and its own width, which leaves a gap after it. */
function followsLigature(word: readonly Glyph[], { space, left, baseline, size }: Glyph): boolean {
  const [first, last] = [word.at(-2), word.at(-1)];
  if (space !== "none" || !last || first?.left !== last.left || first.run !== last.run) return false;
  return Math.abs(baseline - last.baseline) < 0.2 * size && left > last.left && left - last.left < 1.2 * size;
}

/** As a share of the font size. `phrases` are the runs that hold spaces of their own. */
function widestSpaceAfter(word: Glyph[], next: Glyph | undefined, phrases: Set<number>): number {
  const run = word.at(-1)?.run ?? 0;
  // Hidden words hug the ink of the picture, so a space looks wider than it is.
  if (word[0]?.isInvisible) return 0.8;
  // A typewriter's space is 0.6 of the font size, twice the usual one, and justified text stretches its spaces.
  const isTypewritten = word.every(({ left, right, size }) => Math.abs((right - left) / size - 0.6) < 0.02);
  if (isTypewritten || (next?.space === "written" && next.run === run)) return 0.8;
  // Where spaces are written out, a jump without one leads to another column, however near.
  const isJump = next && next.space !== "written" && next.run !== run && (phrases.has(run) || phrases.has(next.run));
  return isJump ? 0.4 : 0.6;
}

function wordOf(glyphs: Glyph[], widestSpace: number): PlacedWord[] {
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
  return [{ text, left, right, baseline, size, widestSpace: size * widestSpace }];
}

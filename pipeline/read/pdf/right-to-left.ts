import { RIGHT_TO_LEFT } from "../page/lines.ts";
import type { Glyph } from "./glyphs.ts";

/** As a share of the font size. */
const WORD_GAP = 0.14;
const SAME_LINE = 0.2;
/** What keeps its own order inside a word that runs from right to left: figures and Latin letters, with marks between them. */
const LEFT_TO_RIGHT = /^[\p{Nd}\p{sc=Latin}]/u;

/** Where a tenth of the letters run from right to left, PDFium reorders the rest too, and its spaces land in odd places. */
export function runsRightToLeft(glyphs: readonly Glyph[]): boolean {
  return glyphs.filter(({ text }) => RIGHT_TO_LEFT.test(text)).length * 10 > glyphs.length;
}

/** A vowel sign stays with its letter, and the letters of a ligature, which share a box, stay in their order. */
function clustersOf(glyphs: readonly Glyph[]): Glyph[] {
  const clusters: Glyph[] = [];
  for (const glyph of glyphs) {
    const last = clusters.at(-1);
    const sharesBox = last && last.run === glyph.run && last.left === glyph.left && last.baseline === glyph.baseline;
    if (last && (sharesBox || /^\p{M}/u.test(glyph.text)))
      clusters[clusters.length - 1] = { ...last, text: last.text + glyph.text };
    else clusters.push(glyph);
  }
  return clusters;
}

function linesOf(glyphs: readonly Glyph[]): Glyph[][] {
  const lines: Glyph[][] = [];
  for (const glyph of glyphs.toSorted((a, b) => a.baseline - b.baseline)) {
    const line = lines.at(-1);
    if (line?.[0] && glyph.baseline - line[0].baseline <= SAME_LINE * glyph.size) line.push(glyph);
    else lines.push([glyph]);
  }
  return lines.map((line) => line.sort((a, b) => a.left + a.right - b.left - b.right));
}

/** A word's glyphs as they are read, from how they stand from left to right. */
function inReadingOrder(word: Glyph[], isInRightToLeftLine: boolean): Glyph[] {
  const isOwn = (index: number) => LEFT_TO_RIGHT.test(word[index]?.text ?? "");
  if (!word.some(({ text }) => RIGHT_TO_LEFT.test(text))) {
    const [first, ...rest] = word;
    return isInRightToLeftLine && first && /^[,.:;]$/.test(first.text) && isOwn(1) ? [...rest, first] : word;
  }
  const runs: Glyph[][] = [];
  const isInner = (index: number) =>
    isOwn(index) || (isOwn(index - 1) && isOwn(index + 1) && !/\p{L}/u.test(word[index]?.text ?? ""));
  word.forEach((glyph, index) => {
    if (index > 0 && isInner(index) && isInner(index - 1)) runs.at(-1)?.push(glyph);
    else runs.push([glyph]);
  });
  return runs.reverse().flat();
}

/** Each word's glyphs, going by where they stand alone. */
export function wordsByPlace(glyphs: readonly Glyph[], isDrawnAgain: (a: Glyph, b: Glyph) => boolean): Glyph[][] {
  return linesOf(clustersOf(glyphs)).flatMap((line) => {
    const words: Glyph[][] = [];
    let previous: Glyph | undefined;
    for (const glyph of line) {
      if (previous && isDrawnAgain(previous, glyph)) continue;
      if (previous && glyph.left - previous.right < WORD_GAP * Math.max(previous.size, glyph.size))
        words.at(-1)?.push(glyph);
      else words.push([glyph]);
      previous = glyph;
    }
    const isRightToLeft = line.some(({ text }) => RIGHT_TO_LEFT.test(text));
    return words.map((word) => inReadingOrder(word, isRightToLeft));
  });
}

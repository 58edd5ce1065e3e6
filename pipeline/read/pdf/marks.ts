import { raised } from "../page/tidy.ts";
import type { Glyph } from "./glyphs.ts";

/** Accents that stand alone, and the combining ones that they are when drawn over a letter. */
const ACCENTS = new Map(
  [..."´`¨ˆ^˜~¯˘˙˚°˝ˇ¸˛"].map((accent, index) => [
    accent,
    "\u0301\u0300\u0308\u0302\u0302\u0303\u0303\u0304\u0306\u0307\u030a\u030a\u030b\u030c\u0327\u0328".charAt(index),
  ]),
);

/** Joins each accent that is drawn over a letter to it, as TeX and some printer drivers set them. */
export function withAccents(glyphs: readonly Glyph[]): readonly Glyph[] {
  if (!glyphs.some(({ text }) => ACCENTS.has(text))) return glyphs;
  const joined: (Glyph | null)[] = [...glyphs];
  glyphs.forEach((accent, index) => {
    const mark = ACCENTS.get(accent.text);
    const middle = (accent.left + accent.right) / 2;
    const isUnder = (letter: Glyph) =>
      letter.left < middle &&
      middle < letter.right &&
      Math.abs(letter.baseline - accent.baseline) < 0.5 * letter.size &&
      /^\p{L}/u.test(letter.text) &&
      letter !== accent;
    const place = mark ? glyphs.findIndex(isUnder) : -1;
    const letter = joined[place];
    if (!letter) return;
    const space = place === index + 1 ? accent.space : letter.space;
    joined[place] = { ...letter, space, text: (letter.text.replace("ı", "i") + mark).normalize("NFC") };
    joined[index] = null;
  });
  return joined.filter((glyph) => glyph !== null);
}

/** Puts small digits that stand raised right after a figure into its word, as superscripts. */
export function withRaisedDigits(glyphs: readonly Glyph[]): Glyph[] {
  let figure: Glyph | undefined;
  return glyphs.map((glyph) => {
    const isDigit = glyph.text >= "0" && glyph.text <= "9";
    const rise = figure ? (figure.baseline - glyph.baseline) / figure.size : 0;
    const gap = figure ? (glyph.left - figure.right) / figure.size : 0;
    if (figure && isDigit && rise > 0.15 && rise < 0.6 && glyph.size < 0.85 * figure.size && gap > -0.1 && gap < 0.3) {
      figure = {
        ...glyph,
        text: raised(glyph.text),
        baseline: figure.baseline,
        size: figure.size,
        run: figure.run,
        space: "none",
      };
      return figure;
    }
    figure = isDigit ? glyph : undefined;
    return glyph;
  });
}

import { boxAround, type Cell, type Line, type Word } from "./document.ts";
import { quantile, roundedBox } from "./geometry.ts";

/** A word on an upright page, before it belongs to a line. */
export interface PlacedWord {
  text: string;
  left: number;
  right: number;
  baseline: number;
  /** The font size, which is also the height of the word's box. */
  size: number;
  /** The widest gap after this word that is still only a space. */
  widestSpace: number;
  stretch?: Stretch;
  isUnsure?: boolean;
}

/** Two or more words that a PDF draws one after another, a space apart. */
export interface Stretch {
  right: number;
  /** The width of its first space. */
  space: number;
}

interface Row {
  baseline: number;
  size: number;
  words: PlacedWord[];
}

/** The share of the font size that lies above the baseline. */
export const ASCENT = 0.8;
export const RIGHT_TO_LEFT = /[\p{sc=Hebrew}\p{sc=Arabic}]/u;

export function groupIntoLines(words: readonly PlacedWord[]): Line[] {
  return joinNearRows(exactRows(words)).map((row) => lineOf(row.words));
}

/** The words of one row as a line, cut into cells at the wide gaps and where two columns collide. */
export function lineOf(words: readonly PlacedWord[]): Line {
  const phrases: PlacedWord[][] = [];
  const begun = new Map<Stretch | undefined, PlacedWord[]>();
  let previous: PlacedWord | undefined;
  for (const word of words.toSorted((a, b) => a.left - b.left)) {
    const follows = previous && word.left - previous.right <= previous.widestSpace && !collides(previous, word);
    const phrase = begun.get(word.stretch) ?? (follows ? phrases.at(-1) : undefined) ?? [];
    if (!phrase.length) phrases.push(phrase);
    phrase.push(word);
    if (word.stretch) begun.set(word.stretch, phrase);
    if (!previous || word.right > previous.right) previous = word;
  }
  const cells = phrases.map(cellOf);
  return { ...boxAround(cells), cells };
}

/**
 * Text that overflows its column runs over the next one's, or stops at some odd distance from it. A sentence that is
 * merely drawn in pieces, as bold words may be, has its usual space between them.
 */
function collides(previous: PlacedWord, word: PlacedWord): boolean {
  const [first, second] = [previous.stretch, word.stretch];
  if (first && second) {
    const gap = word.left - first.right;
    return [first, second].every(({ space }) => Math.abs(gap - space) > 0.08 * word.size);
  }
  const overlap = Math.min((first ?? previous).right, (second ?? word).right) - word.left;
  return Boolean(first ?? second) && overlap > word.size / 2 && word.size > 0.8 * previous.size;
}

function cellOf(phrase: PlacedWord[]): Cell {
  const words = inReadingOrder(phrase).map(({ text, left, right, baseline, size, isUnsure }): Word => {
    return {
      text,
      ...(isUnsure && { isUnsure }),
      ...roundedBox({ left, right, top: baseline - ASCENT * size, bottom: baseline + (1 - ASCENT) * size }),
    };
  });
  return { ...boxAround(words), words };
}

function inReadingOrder(phrase: PlacedWord[]): PlacedWord[] {
  const leftward = phrase.filter((word) => RIGHT_TO_LEFT.test(word.text)).length;
  if (leftward === 0 || leftward < phrase.filter((word) => /[a-z]/i.test(word.text)).length) return phrase;
  // Several Latin words in a row keep their own order.
  const runs: PlacedWord[][] = [];
  const isLatin = (word?: PlacedWord) =>
    word !== undefined && /[a-z]/i.test(word.text) && !RIGHT_TO_LEFT.test(word.text);
  phrase.forEach((word, index) => {
    if (isLatin(word) && isLatin(phrase[index - 1])) runs.at(-1)?.push(word);
    else runs.push([word]);
  });
  return runs.reverse().flat();
}

/** Each row is measured from its first baseline, never from its latest, so that rows cannot chain. */
function exactRows(words: readonly PlacedWord[]): Row[] {
  const rows: Row[] = [];
  for (const word of words.toSorted((a, b) => a.baseline - b.baseline)) {
    const row = rows.at(-1);
    if (!row || word.baseline - row.baseline > 0.15 * Math.min(row.size, word.size)) {
      rows.push({ baseline: word.baseline, size: word.size, words: [word] });
    } else if (!row.words.some((other) => isOverprint(word, other))) {
      row.words.push(word);
    }
  }
  return rows.map((row) => ({
    ...row,
    size:
      quantile(
        row.words.map((word) => word.size),
        0.5,
      ) ?? row.size,
  }));
}

/** Text is often made bold by drawing it again, a hair to the side. */
function isOverprint(word: PlacedWord, other: PlacedWord): boolean {
  return Math.abs(word.left - other.left) < 0.2 * word.size && word.text === other.text;
}

/** A label and its value, or a word and its superscript, may sit a little apart. Each joins its nearer neighbour. */
function joinNearRows(rows: Row[]): Row[] {
  const joined: Row[] = [];
  rows.forEach((row, index) => {
    const above = joined.at(-1);
    const below = rows[index + 1];
    const distance = row.baseline - (rows[index - 1]?.baseline ?? -Infinity);
    const belongsBelow = below && below.baseline - row.baseline < distance && canShareLine(row, below);
    const spansAll = above && below && canShareLine(above, below);
    if (above && canShareLine(above, row) && (!belongsBelow || spansAll)) {
      above.words = above.words.concat(row.words);
      above.size = Math.max(above.size, row.size);
    } else {
      joined.push({ ...row });
    }
  });
  return joined;
}

function canShareLine(upper: Row, lower: Row): boolean {
  const [small, large] = [Math.min(upper.size, lower.size), Math.max(upper.size, lower.size)];
  if (lower.baseline - upper.baseline > Math.min(0.45 * large, 0.7 * small)) return false;
  return !upper.words.some((a) =>
    lower.words.some((b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > small / 2),
  );
}

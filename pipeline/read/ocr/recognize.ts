import type { Line as OcrLine, Word as OcrWord, Worker } from "tesseract.js";
import type { Line } from "../page/document.ts";
import { quantile, type Size } from "../page/geometry.ts";
import { lineOf, type PlacedWord } from "../page/lines.ts";
import { oneLine } from "../page/tidy.ts";
import { fileOf, type Raster } from "./raster.ts";

/** One pass of Tesseract over one picture, in that picture's pixels. */
export interface Attempt extends Size {
  rows: OcrLine[];
  /** The mean over characters, from 0 to 1. */
  confidence: number;
  /** How many characters are in words that it is sure of. Unlike the mean, this cannot be raised by reading less. */
  sure: number;
}

const SURE = 75;
/** A figure that is read with no more confidence than this is not taken on trust. */
const UNSURE = 60;
const MEANINGFUL = /[\p{L}\p{N}\p{Sc}%]/u;

export async function attempt(worker: Worker, raster: Raster): Promise<Attempt> {
  const { data } = await worker.recognize(fileOf(raster), {}, { text: false, blocks: true });
  const rows = (data.blocks ?? [])
    .flatMap((block) => block.paragraphs.flatMap((paragraph) => paragraph.lines))
    .map((row) => ({ ...row, words: withDecimalsJoined(row.words.filter((word) => !isSpeck(word))) }))
    .filter((row) =>
      row.words.some((word) => MEANINGFUL.test(word.text) && (word.confidence > 30 || /\w{3}|\d/.test(word.text))),
    );
  return scored(rows, raster);
}

function scored(rows: OcrLine[], { width, height }: Size): Attempt {
  const words = rows.flatMap((row) => row.words);
  const total = (weight: (word: OcrWord) => number) =>
    words.reduce((sum, word) => sum + word.text.length * weight(word), 0);
  return {
    rows,
    width,
    height,
    confidence:
      total((word) => word.confidence / 100) /
      Math.max(
        1,
        total(() => 1),
      ),
    sure: total((word) => Number(word.confidence >= SURE && word.text.length > 2)),
  };
}

const isPrice = ({ text }: OcrWord) => /\d[.,]\d\d$/.test(text);
const digitsOf = ({ text }: OcrWord) => text.replace(/\D/g, "");

/** Whether it is less than sure of an amount, which a second pass may read better. */
export function hasShakyPrice({ rows }: Attempt): boolean {
  return rows.some(({ words }) => words.some((word) => isPrice(word) && word.confidence < SURE));
}

function isSpeck({ text, confidence }: OcrWord): boolean {
  return /^[\s|_~]*$/.test(oneLine(text)) || (confidence < 50 && !MEANINGFUL.test(text) && text !== "-");
}

/** Where a second reading of the same page is surer of a word, its word is taken. */
export function corrected(first: Attempt, second: Attempt): Attempt {
  const scale = first.width / second.width;
  const rivals = second.rows.flatMap((row) => row.words);
  const isSamePlace = ({ bbox: a }: OcrWord, { bbox: b }: OcrWord) =>
    (["x0", "x1", "y0", "y1"] as const).every((edge) => Math.abs(a[edge] - b[edge] * scale) < (a.y1 - a.y0) / 2);
  const surer = (word: OcrWord) => {
    const rival = rivals.find((other) => isSamePlace(word, other));
    if (!rival) return word;
    const [best, other] = rival.confidence > word.confidence ? [rival, word] : [word, rival];
    if (!isPrice(best) && isPrice(other) && digitsOf(best) === digitsOf(other)) return { ...other, bbox: word.bbox };
    // Two readings of a figure that differ leave it in doubt, however sure each is.
    const isDisputed = digitsOf(best) !== digitsOf(other) && other.confidence > UNSURE;
    return { ...best, bbox: word.bbox, confidence: isDisputed ? UNSURE : best.confidence };
  };
  return scored(
    first.rows.map((row) => ({ ...row, words: row.words.map(surer) })),
    first,
  );
}

/** The point in a fixed-width font has so much room around it that Tesseract reads `12. 50`. */
function withDecimalsJoined(words: OcrWord[]): OcrWord[] {
  const joined: OcrWord[] = [];
  for (const word of words) {
    const last = joined.at(-1);
    const isClose = last && word.bbox.x0 - last.bbox.x1 < word.bbox.y1 - word.bbox.y0;
    if (isClose && /^[^.]*\d(\. | \.)\d\d$/.test(`${last.text} ${word.text}`)) {
      const confidence = Math.min(last.confidence, word.confidence);
      joined.splice(-1, 1, {
        ...last,
        text: last.text + word.text,
        confidence,
        bbox: { ...last.bbox, x1: word.bbox.x1 },
      });
    } else {
      joined.push(word);
    }
  }
  return joined;
}

/** Tesseract's own rows are kept, since they follow the curl of a receipt better than a straight baseline does. */
export function linesOf({ rows }: Attempt, scale: number): Line[] {
  return rows.map((row) => lineOf(placedWords(row, scale))).sort((a, b) => a.top + a.bottom - b.top - b.bottom);
}

function placedWords({ words, baseline, rowAttributes, bbox }: OcrLine, scale: number): PlacedWord[] {
  const size = Math.min(rowAttributes.rowHeight || Infinity, 1.3 * (bbox.y1 - bbox.y0));
  const advance =
    quantile(
      words.map(({ bbox, text }) => (bbox.x1 - bbox.x0) / text.length),
      0.5,
    ) ?? 0;
  return words.map((word) => ({
    text: oneLine(word.text).replaceAll(" ", ""),
    left: word.bbox.x0 * scale,
    right: word.bbox.x1 * scale,
    ...(word.confidence <= UNSURE && /\d/.test(word.text) && { isUnsure: true }),
    baseline: ((baseline.y0 + baseline.y1) / 2) * scale,
    size: size * scale,
    // These boxes hug the ink, so a space looks wider than it does in a PDF.
    widestSpace: Math.max(0.8 * size, 2 * advance) * scale,
  }));
}

import { StandardFontEmbedder, StandardFonts } from "pdf-lib";
import type { Habits } from "./random.ts";

/** A sheet is a stack of rows, with x in points, so that one layout serves both PDFs and plain text. */
export const FONT_SIZE = 9;
export const CHARACTER_WIDTH = 0.6 * FONT_SIZE;
export const WIDTH = 96 * CHARACTER_WIDTH;
export const GUTTER = 2 * CHARACTER_WIDTH;
export const ROWS_PER_PAGE = 50;

const TYPEFACES = {
  sans: { regular: StandardFonts.Helvetica, bold: StandardFonts.HelveticaBold },
  serif: { regular: StandardFonts.TimesRoman, bold: StandardFonts.TimesRomanBold },
  mono: { regular: StandardFonts.Courier, bold: StandardFonts.CourierBold },
};

export type Align = "left" | "center" | "right";

export interface Span {
  text: string;
  x: number;
  font: StandardFonts;
  size: number;
}

export interface Row {
  spans: Span[];
  decoration?: "band" | "rule";
}

export interface Emphasis {
  bold?: boolean;
  size?: number;
}

export type Pen = ReturnType<typeof penOf>;

export function penOf(habits: Habits, plainText: boolean) {
  const typeface = TYPEFACES[plainText ? "mono" : habits.prefers("sans", "sans", "sans", "serif", "serif", "mono")];
  const face = ({ bold, size = FONT_SIZE }: Emphasis) => ({
    font: bold ? typeface.bold : typeface.regular,
    size: plainText ? FONT_SIZE : size,
  });
  const measure = (text: string, emphasis: Emphasis = {}) => {
    const { font, size } = face(emphasis);
    const metrics = StandardFontEmbedder.for(font as string as Parameters<typeof StandardFontEmbedder.for>[0]);
    // A letter at a time, because pdf-lib kerns when it measures but not when it draws.
    return [...text].reduce((width, letter) => width + metrics.widthOfTextAtSize(letter, size), 0);
  };
  return {
    widest: (texts: string[]) => Math.max(0, ...texts.map((text) => measure(text, { bold: true }))),
    span(text: string, anchor: number, align: Align = "left", emphasis: Emphasis = {}): Span {
      const shift = { left: 0, center: 0.5, right: 1 }[align] * measure(text, emphasis);
      return { text, x: anchor - shift, ...face(emphasis) };
    },
    wrap(text: string, width: number): string[] {
      const lines: string[] = [];
      for (const word of text.split(" ")) {
        const last = lines.at(-1);
        if (last !== undefined && measure(`${last} ${word}`) <= width) lines[lines.length - 1] = `${last} ${word}`;
        else lines.push(word);
      }
      return lines;
    },
  };
}

export const BLANK: Row = { spans: [] };
export const row = (...spans: Span[]): Row => ({ spans });

/** Lays blocks over each other from their first rows; each keeps its own x positions. */
export function sideBySide(...blocks: Row[][]): Row[] {
  const length = Math.max(0, ...blocks.map((block) => block.length));
  return Array.from({ length }, (_, index) => row(...blocks.flatMap((block) => block[index]?.spans ?? [])));
}

/** Rows that stay on one page. `continuation` goes above them if they start a new one. */
export interface Block {
  rows: Row[];
  continuation?: Row[];
}

export function paginate(blocks: Block[], runningHead: Row[]): Row[][] {
  let page: Row[] = [];
  const pages = [page];
  for (const { rows, continuation = [] } of blocks) {
    if (page.length + rows.length > ROWS_PER_PAGE) {
      page = [...runningHead, ...continuation];
      pages.push(page);
    }
    page.push(...rows);
  }
  return pages;
}

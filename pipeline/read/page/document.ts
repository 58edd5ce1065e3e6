/** A rectangle in its page's units, measured from the top left corner of the upright page. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Word extends Box {
  text: string;
  /** It has digits, and OCR may have misread them. */
  isUnsure?: boolean;
}

/** Words that read as one piece: a phrase with no wide gap in it, or a cell of a table. */
export interface Cell extends Box {
  words: Word[];
}

/** Cells that share a baseline, from left to right. */
export interface Line extends Box {
  cells: Cell[];
}

export interface Page {
  /** Counted from 1. */
  number: number;
  width: number;
  height: number;
  /** From top to bottom. Blank lines are gaps between boxes, not entries. */
  lines: Line[];
  origin: "text" | "ocr";
  /** How far the reading can be trusted, from 0 to 1: OCR's mean confidence, or 1 for real text. */
  quality: number;
  /** How far OCR turned the picture to read it upright and level, in degrees clockwise. */
  rotation?: number;
  /** What the file holds here that a reader does not see, or that could not be read, in words. */
  leftOut?: string[];
}

export const DOCUMENT_FORMATS = [
  "pdf",
  "image",
  "text",
  "markdown",
  "html",
  "xml",
  "csv",
  "docx",
  "xlsx",
  "email",
] as const;
export type DocumentFormat = (typeof DOCUMENT_FORMATS)[number];

export interface Document {
  /** The name that records and messages use for it. */
  file: string;
  sha256: string;
  format: DocumentFormat;
  pages: Page[];
}

export function textOf(words: readonly Word[]): string {
  return words.map((word) => word.text).join(" ");
}

export function wordsOf(line: Line): Word[] {
  return line.cells.flatMap((cell) => cell.words);
}

export function boxAround(boxes: readonly Box[]): Box {
  const around = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const box of boxes) {
    around.left = Math.min(around.left, box.left);
    around.top = Math.min(around.top, box.top);
    around.right = Math.max(around.right, box.right);
    around.bottom = Math.max(around.bottom, box.bottom);
  }
  return around;
}

export function withLeftOut<T extends Pick<Page, "leftOut">>(page: T, leftOut: readonly string[]): T {
  return leftOut.length ? { ...page, leftOut: [...(page.leftOut ?? []), ...leftOut] } : page;
}

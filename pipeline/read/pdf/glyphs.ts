import { quarterTurns, type Turns, turnBox } from "../page/geometry.ts";
import { floatAt, type PdfPage, returnedBox } from "./pdfium.ts";

/** One character, placed on the page as it lies once turned so that this character is upright. */
export interface Glyph {
  text: string;
  left: number;
  right: number;
  baseline: number;
  size: number;
  turns: Turns;
  /** Set at an angle, as watermarks and stamps are. */
  slanted: boolean;
  /** It is not drawn, as the text that a scanner lays over its picture is not. */
  isInvisible: boolean;
  /** The drawing instruction that it came from. */
  run: number;
  /** What came before it: a space in the file, one that PDFium infers from the distance, or neither. */
  space: "written" | "inferred" | "none";
  /** Its font does not say which character it is. */
  unmapped: boolean;
}

interface Style extends Pick<Glyph, "run" | "size" | "turns" | "slanted" | "isInvisible"> {
  /** How far it leans to the right for each unit of height, as italics do that are made from an upright font. */
  lean: number;
}

/** PDFium's stand-in for a hyphen at the end of a line. */
const LINE_END_HYPHEN = 2;
const SOFT_HYPHEN = 0xad;
/** The rendering mode. */
export const INVISIBLE_MODE = 3;

export function glyphsOf(page: PdfPage): Glyph[] {
  const { api } = page.pdf;
  const textPage = api._FPDFText_LoadPage(page.handle);
  const glyphs: Glyph[] = [];
  let style: Style | undefined;
  let space: Glyph["space"] = "none";
  try {
    for (let index = 0, count = api._FPDFText_CountChars(textPage); index < count; index++) {
      const text = characterOf(api._FPDFText_GetUnicode(textPage, index));
      const previous = glyphs.at(-1);
      // PDFium gives a character beyond the basic plane in two halves.
      if (previous && /^[\udc00-\udfff]$/.test(text) && /^[\ud800-\udbff]$/.test(previous.text)) {
        previous.text += text;
        continue;
      }
      if (text.trim() === "") {
        if (space !== "written") space = api._FPDFText_IsGenerated(textPage, index) ? "inferred" : "written";
        continue;
      }
      const run = api._FPDFText_GetTextObject(textPage, index);
      if (style?.run !== run) style = styleAt(page, textPage, index, run);
      const place = placeAt(page, textPage, index, style);
      if (place) {
        const unmapped = api._FPDFText_HasUnicodeMapError(textPage, index) === 1;
        const { left, right, baseline, size } = place;
        glyphs.push({
          text,
          left,
          right,
          baseline,
          size,
          turns: style.turns,
          slanted: style.slanted,
          isInvisible: style.isInvisible,
          run,
          space,
          unmapped,
        });
      }
      space = "none";
    }
    return glyphs;
  } finally {
    api._FPDFText_ClosePage(textPage);
  }
}

function characterOf(code: number): string {
  // A soft hyphen that is drawn is a hyphen.
  if (code === LINE_END_HYPHEN || code === SOFT_HYPHEN) return "-";
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd";
}

function styleAt({ pdf, rotation }: PdfPage, textPage: number, index: number, run: number): Style {
  pdf.api._FPDFText_GetMatrix(textPage, index, pdf.scratch);
  const [a, b, c, d] = [floatAt(pdf, 0), floatAt(pdf, 1), floatAt(pdf, 2), floatAt(pdf, 3)];
  const fontSize = pdf.api._FPDFText_GetFontSize(textPage, index);
  const quarters = Math.atan2(b, a) / (Math.PI / 2) + (fontSize < 0 ? 2 : 0);
  return {
    run,
    size: Math.abs((fontSize * (a * d - b * c)) / (Math.hypot(a, b) || 1)),
    turns: quarterTurns(Math.round(quarters) - rotation),
    slanted: Math.abs(quarters - Math.round(quarters)) > 0.1,
    lean: Math.max(0, (a * c + b * d) / (a * d - b * c) || 0),
    isInvisible: pdf.api._FPDFTextObj_GetTextRenderMode(run) === INVISIBLE_MODE,
  };
}

function placeAt(page: PdfPage, textPage: number, index: number, { size, turns, slanted, lean }: Style) {
  const { api, scratch } = page.pdf;
  api._FPDFText_GetLooseCharBox(textPage, index, scratch);
  const shown = returnedBox(page);
  if (shown.right < 0 || shown.bottom < 0 || shown.left > page.width || shown.top > page.height) return undefined;
  const { left, top, right, bottom } = turnBox(shown, page, turns);
  api._FPDFText_GetCharOrigin(textPage, index, scratch, scratch + 8);
  const [x, y] = [api.HEAPF64[scratch / 8] ?? 0, api.HEAPF64[scratch / 8 + 1] ?? 0];
  const baseline = turnBox(page.shown(x, y, x, y), page, turns).top;
  // Type 3 fonts have a scale of their own, which the font size does not show.
  const height = bottom - top;
  const isOffScale = !slanted && (height > 4 * size || (right - left < size / 20 && height < size / 20 && height > 0));
  const trueSize = isOffScale ? height * 1.3 : size;
  // The box of a leaning letter reaches over its neighbours, which would cut a word into letters.
  const shear = slanted || lean * height >= right - left ? 0 : lean;
  if (!(trueSize > 0)) return undefined;
  return {
    left: left + shear * (bottom - baseline),
    right: right - shear * (baseline - top),
    baseline,
    size: trueSize,
  };
}

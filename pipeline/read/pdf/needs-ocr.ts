import type { Glyph } from "./glyphs.ts";
import type { PageObject } from "./page-objects.ts";
import { isPictured } from "./page-objects.ts";
import type { PdfPage } from "./pdfium.ts";

const FEW_CHARACTERS = 120;
/** A fax header, a mail room's stamp and a signing service's footer together have no more lines than this. */
const FEW_LINES = 8;
/** Text that was turned into outlines takes at least this many shapes. */
const MANY_SHAPES = 200;
const NOT_A_CHARACTER = /[\p{Cc}\p{Co}\p{Cn}\ufffd]/u;

/** Whether the text layer is nonsense, as comes from fonts that do not say which characters they draw. */
export function isGarbled(glyphs: readonly Glyph[]): boolean {
  const share = (test: (glyph: Glyph) => boolean) => glyphs.filter(test).length / Math.max(1, glyphs.length);
  if (share((glyph) => NOT_A_CHARACTER.test(glyph.text)) > 0.15) return true;
  if (glyphs.length > FEW_CHARACTERS && share((glyph) => /[\p{L}\p{N}\p{M}._*=-]/u.test(glyph.text)) < 0.5) return true;
  // An unmapped font passes its codes through. They are often plain ASCII, which shows in the spaces between words.
  const unmapped = share((glyph) => glyph.unmapped);
  return unmapped > 0.5 && share((glyph) => glyph.unmapped && glyph.space === "written") < 0.03 * unmapped;
}

/** Whether the page shows something that its text layer says next to nothing about. */
export function isScanned(page: PdfPage, objects: readonly PageObject[], characters: number, lines: number): boolean {
  if (characters === 0) return objects.length + page.pdf.api._FPDFPage_GetAnnotCount(page.handle) > 0;
  const isSparse = characters < FEW_CHARACTERS;
  if (isPictured(page, objects)) return isSparse || lines <= FEW_LINES;
  return isSparse && objects.filter(({ type }) => type === "path").length >= MANY_SHAPES;
}

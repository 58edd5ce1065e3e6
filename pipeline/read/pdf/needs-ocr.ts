import type { Glyph } from "./glyphs.ts";
import { type PdfPage, returnedBox } from "./pdfium.ts";

const OBJECT = { path: 2, image: 3, form: 5 };
/** A fax header, a page number or a stamp on a scan has fewer characters than this. */
const FEW_CHARACTERS = 120;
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
export function isScanned(page: PdfPage, characters: number): boolean {
  if (characters >= FEW_CHARACTERS) return false;
  const { api } = page.pdf;
  const count = api._FPDFPage_CountObjects(page.handle);
  if (characters === 0) return count + api._FPDFPage_GetAnnotCount(page.handle) > 0;
  const { pictured, shapes } = drawnIn(page, count, (index) => api._FPDFPage_GetObject(page.handle, index));
  return pictured > 0.25 * page.width * page.height || shapes >= MANY_SHAPES;
}

function drawnIn(page: PdfPage, count: number, objectAt: (index: number) => number) {
  const { api, scratch } = page.pdf;
  const drawn = { pictured: 0, shapes: 0 };
  for (let index = 0; index < count; index++) {
    const object = objectAt(index);
    const type = api._FPDFPageObj_GetType(object);
    const inner =
      type === OBJECT.form
        ? drawnIn(page, api._FPDFFormObj_CountObjects(object), (at) => api._FPDFFormObj_GetObject(object, at))
        : undefined;
    drawn.shapes += inner?.shapes ?? Number(type === OBJECT.path);
    if (type !== OBJECT.image && !inner?.pictured) continue;
    api._FPDFPageObj_GetBounds(object, scratch, scratch + 4, scratch + 8, scratch + 12);
    const { left, top, right, bottom } = returnedBox(page);
    drawn.pictured += (right - left) * (bottom - top);
  }
  return drawn;
}

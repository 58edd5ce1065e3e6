import type { Box } from "../page/document.ts";
import { quarterTurns, turnBox, turnSize } from "../page/geometry.ts";
import { LEAST_CONTRAST } from "../page/visibility.ts";
import { drawPage } from "./draw.ts";
import type { Glyph } from "./glyphs.ts";
import { INVISIBLE_MODE } from "./glyphs.ts";
import type { PageObject } from "./page-objects.ts";
import { isPictured } from "./page-objects.ts";
import type { PdfPage } from "./pdfium.ts";

/** Of 255, for each colour. */
const NEARLY_WHITE = 240;
const SCALE = 2;

function fillOf({ pdf: { api, scratch } }: PdfPage, { handle }: PageObject) {
  const isKnown = api._FPDFPageObj_GetFillColor(handle, scratch, scratch + 4, scratch + 8, scratch + 12);
  const [red = 0, green = 0, blue = 0, alpha = 0] = [0, 4, 8, 12].map((offset) => api.HEAPU8[scratch + offset]);
  return { isWhite: Boolean(isKnown) && Math.min(red, green, blue) >= NEARLY_WHITE, alpha: isKnown ? alpha : 255 };
}

/** Text that is white or clear and has nothing dark behind it, or that has something solid drawn over it. */
function suspectsIn(page: PdfPage, objects: readonly PageObject[]): Set<number> {
  const { api, scratch } = page.pdf;
  const isSolid = (object: PageObject) =>
    object.type === "image" ||
    (object.type === "path" && api._FPDFPath_GetDrawMode(object.handle, scratch, scratch + 4) && api.HEAPU8[scratch]);
  const solids = objects.flatMap((object, order) =>
    Math.min(object.right - object.left, object.bottom - object.top) > 3 && isSolid(object)
      ? { ...object, order, ...fillOf(page, object) }
      : [],
  );
  const crosses = (solid: Box, text: Box) => {
    const middle = (text.top + text.bottom) / 2;
    return (
      solid.top < middle &&
      solid.bottom > middle &&
      Math.min(solid.right, text.right) - Math.max(solid.left, text.left) > 2
    );
  };
  const suspects = objects.filter((text, order) => {
    // A scanner, or a file whose letters are outlines, keeps its words this way.
    if (text.type !== "text" || api._FPDFTextObj_GetTextRenderMode(text.handle) === INVISIBLE_MODE) return false;
    const { isWhite, alpha } = fillOf(page, text);
    const around = solids.filter((solid) => crosses(solid, text));
    const isOnDark = around.some((solid) => solid.order < order && !solid.isWhite);
    return alpha === 0 || (isWhite && !isOnDark) || around.some((solid) => solid.order > order && solid.alpha === 255);
  });
  return new Set(suspects.map(({ handle }) => handle));
}

/**
 * The glyphs that a reader cannot see. The page is drawn with and without the text that is in doubt, and a glyph whose
 * place looks the same both ways is not there. A scanner's words lie under its picture on purpose, and stay.
 */
export function unseenGlyphs(page: PdfPage, objects: readonly PageObject[], glyphs: readonly Glyph[]): Set<Glyph> {
  const suspects = suspectsIn(page, objects);
  if (!suspects.size) return new Set();
  const scale = Math.min(SCALE, 2400 / Math.max(page.width, page.height));
  const { pixels, width, height } = drawPage(page, scale);
  const setActive = (isActive: number) =>
    suspects.forEach((handle) => void page.pdf.api._FPDFPageObj_SetIsActive(handle, isActive));
  setActive(0);
  const without = drawPage(page, scale).pixels;
  setActive(1);
  const leavesInk = ({ left, right, baseline, size, turns }: Glyph) => {
    const upright = { left, right, top: baseline - 0.8 * size, bottom: baseline + 0.2 * size };
    const box = turnBox(upright, turnSize(page, turns), quarterTurns(-turns));
    for (let y = Math.max(0, Math.floor(box.top * scale)); y < Math.min(height, box.bottom * scale); y++) {
      for (let x = Math.max(0, Math.floor(box.left * scale)); x < Math.min(width, box.right * scale); x++) {
        for (let at = 4 * (y * width + x), end = at + 3; at < end; at++)
          if (Math.abs((pixels[at] ?? 0) - (without[at] ?? 0)) >= LEAST_CONTRAST) return true;
      }
    }
    return false;
  };
  const unseen = glyphs.filter((glyph) => suspects.has(glyph.run) && !glyph.slanted && !leavesInk(glyph));
  const isScannersText = isPictured(page, objects) && unseen.length > glyphs.length / 2;
  return new Set(isScannersText ? [] : unseen);
}

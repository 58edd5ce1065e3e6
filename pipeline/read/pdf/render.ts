import sharp, { type Sharp } from "sharp";
import { Unreadable } from "../bytes/unreadable.ts";
import { OCR_PIXELS, type Raster, rasterOf } from "../ocr/raster.ts";
import { glyphsOf } from "./glyphs.ts";
import { type PdfPage, withPage, withPdf } from "./pdfium.ts";
import { uprightTurns } from "./text-layer.ts";

const WHITE = 0xffffffff;
/** With annotations, and red before blue. */
const RENDER_FLAGS = 0x01 | 0x10;
const OCR_SCALE = 300 / 72;

/** A page as it is shown, or turned as its text layer is read, so that the boxes of its words fit the picture. */
export function pdfPagePicture(
  bytes: Uint8Array,
  index: number,
  longestSide: number,
  way: "shown" | "upright",
): Promise<Sharp | undefined> {
  return withPdf(bytes, async (pdf) => {
    if (index >= pdf.pageCount) return undefined;
    return withPage(pdf, index, (page) => {
      const picture = render(page, longestSide / Math.max(page.width, page.height));
      return way === "shown" ? picture : picture.rotate(90 * uprightTurns(glyphsOf(page)));
    });
  });
}

export function rasterForOcr(page: PdfPage): Promise<Raster> {
  return rasterOf(render(page, Math.min(OCR_SCALE, Math.sqrt(OCR_PIXELS / (page.width * page.height)))));
}

function render(page: PdfPage, scale: number): Sharp {
  const { api, form } = page.pdf;
  const [width, height] = [Math.max(1, Math.round(page.width * scale)), Math.max(1, Math.round(page.height * scale))];
  const bitmap = api._FPDFBitmap_Create(width, height, 0);
  if (!bitmap) throw new Unreadable("too-large", "there is not enough memory to draw it. Lower the concurrency.");
  try {
    api._FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
    api._FPDF_RenderPageBitmap(bitmap, page.handle, 0, 0, width, height, 0, RENDER_FLAGS);
    if (form) api._FPDF_FFLDraw(form, bitmap, page.handle, 0, 0, width, height, 0, RENDER_FLAGS);
    const start = api._FPDFBitmap_GetBuffer(bitmap) >>> 0;
    const pixels = api.HEAPU8.slice(start, start + width * height * 4);
    return sharp(pixels, { raw: { width, height, channels: 4 } }).removeAlpha();
  } finally {
    api._FPDFBitmap_Destroy(bitmap);
  }
}

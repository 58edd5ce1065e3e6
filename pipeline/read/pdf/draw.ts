import { Unreadable } from "../bytes/unreadable.ts";
import type { PdfPage } from "./pdfium.ts";

const WHITE = 0xffffffff;
/** With annotations, and red before blue. */
const RENDER_FLAGS = 0x01 | 0x10;

/** Four bytes a pixel. */
export function drawPage(page: PdfPage, scale: number) {
  const { api, form } = page.pdf;
  const [width, height] = [Math.max(1, Math.round(page.width * scale)), Math.max(1, Math.round(page.height * scale))];
  const bitmap = api._FPDFBitmap_Create(width, height, 0);
  if (!bitmap) throw new Unreadable("too-large", "there is not enough memory to draw it. Lower the concurrency.");
  try {
    api._FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
    api._FPDF_RenderPageBitmap(bitmap, page.handle, 0, 0, width, height, 0, RENDER_FLAGS);
    if (form) api._FPDF_FFLDraw(form, bitmap, page.handle, 0, 0, width, height, 0, RENDER_FLAGS);
    const start = api._FPDFBitmap_GetBuffer(bitmap) >>> 0;
    return { pixels: api.HEAPU8.slice(start, start + width * height * 4), width, height };
  } finally {
    api._FPDFBitmap_Destroy(bitmap);
  }
}

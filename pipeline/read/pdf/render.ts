import sharp, { type Sharp } from "sharp";
import { OCR_PIXELS, type Raster, rasterOf } from "../ocr/raster.ts";
import { drawPage } from "./draw.ts";
import { glyphsOf } from "./glyphs.ts";
import { type PdfPage, withPage, withPdf } from "./pdfium.ts";
import { uprightTurns } from "./text-layer.ts";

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
  const { pixels, ...size } = drawPage(page, scale);
  return sharp(pixels, { raw: { ...size, channels: 4 } }).removeAlpha();
}

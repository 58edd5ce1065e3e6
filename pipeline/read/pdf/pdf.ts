import { setImmediate } from "node:timers/promises";
import { checkPageCount, damaged } from "../bytes/unreadable.ts";
import type { OcrOptions } from "../ocr/languages.ts";
import { type Line, type Page, wordsOf } from "../page/document.ts";
import { rounded } from "../page/geometry.ts";
import { entriesOf } from "./annotations.ts";
import { glyphsOf } from "./glyphs.ts";
import { isGarbled, isScanned } from "./needs-ocr.ts";
import { type Pdf, withPage, withPdf } from "./pdfium.ts";
import { layOut } from "./text-layer.ts";

export function readPdf(bytes: Uint8Array, options: OcrOptions): Promise<Page[]> {
  return withPdf(bytes, async (pdf) => {
    if (pdf.pageCount < 1) throw damaged("PDF");
    checkPageCount(pdf.pageCount);
    const pages: Page[] = [];
    for (let index = 0; index < pdf.pageCount; index++) {
      pages.push({ number: index + 1, ...(await readPage(pdf, index, options)) });
      // PDFium is synchronous, and a long file must not stall a server.
      await setImmediate();
    }
    return pages;
  });
}

async function readPage(pdf: Pdf, index: number, options: OcrOptions): Promise<Omit<Page, "number">> {
  const { layer, shown, garbled, scanned } = withPage(pdf, index, (page) => {
    const glyphs = glyphsOf(page);
    return {
      layer: layOut(glyphs, entriesOf(page), page),
      shown: { width: page.width, height: page.height },
      garbled: isGarbled(glyphs),
      scanned: isScanned(page, glyphs.length),
    };
  });
  if (garbled || scanned) {
    const [{ recognizePage }, { rasterForOcr }] = await Promise.all([import("../ocr/ocr.ts"), import("./render.ts")]);
    const recognized = await recognizePage(() => withPage(pdf, index, rasterForOcr), shown, options);
    // A few real words on a picture beat OCR's reading of the same words.
    if (garbled || lengthOf(recognized.lines) > 1.2 * lengthOf(layer.lines)) return recognized;
  }
  return { width: rounded(layer.width), height: rounded(layer.height), lines: layer.lines, origin: "text", quality: 1 };
}

function lengthOf(lines: Line[]): number {
  return lines.flatMap(wordsOf).reduce((sum, word) => sum + word.text.length, 0);
}

import { setImmediate } from "node:timers/promises";
import { mapToEnd } from "../../base/concurrency.ts";
import { PAGES_AT_ONCE } from "../bytes/limits.ts";
import { checkPageCount, damaged } from "../bytes/unreadable.ts";
import type { OcrOptions } from "../ocr/languages.ts";
import { type Line, type Page, withLeftOut, wordsOf } from "../page/document.ts";
import { rounded } from "../page/geometry.ts";
import { isWorthAWord } from "../page/visibility.ts";
import { entriesOf } from "./annotations.ts";
import { glyphsOf } from "./glyphs.ts";
import { isGarbled, isScanned } from "./needs-ocr.ts";
import { objectsOf } from "./page-objects.ts";
import { type Pdf, withPage, withPdf } from "./pdfium.ts";
import { layOut } from "./text-layer.ts";
import { unseenGlyphs } from "./unseen.ts";

export function readPdf(bytes: Uint8Array, options: OcrOptions): Promise<Page[]> {
  return withPdf(bytes, async (pdf) => {
    if (pdf.pageCount < 1) throw damaged("PDF");
    checkPageCount(pdf.pageCount);
    const readOne = async (index: number) => {
      // PDFium is synchronous, and a long file must not stall a server.
      await setImmediate();
      return { number: index + 1, ...(await readPage(pdf, index, options)) };
    };
    return mapToEnd([...Array(pdf.pageCount).keys()], readOne, PAGES_AT_ONCE);
  });
}

async function readPage(pdf: Pdf, index: number, options: OcrOptions): Promise<Omit<Page, "number">> {
  const { layer, shown, garbled, scanned, leftOut } = withPage(pdf, index, (page) => {
    const [all, objects] = [glyphsOf(page), objectsOf(page)];
    const unseen = unseenGlyphs(page, objects, all);
    const glyphs = unseen.size ? all.filter((glyph) => !unseen.has(glyph)) : all;
    const layer = layOut(glyphs, entriesOf(page), page);
    return {
      layer,
      shown: { width: page.width, height: page.height },
      garbled: isGarbled(glyphs),
      scanned: isScanned(page, objects, glyphs.length, layer.lines.length),
      leftOut: isWorthAWord([...unseen].map(({ text }) => text).join("")) ? ["covered or white text"] : [],
    };
  });
  if (garbled || scanned) {
    const [{ recognizePage }, { rasterForOcr }] = await Promise.all([import("../ocr/ocr.ts"), import("./render.ts")]);
    const recognized = await recognizePage(() => withPage(pdf, index, rasterForOcr), shown, options);
    // A few real words on a picture beat OCR's reading of the same words.
    if (garbled || lengthOf(recognized.lines) > 1.2 * lengthOf(layer.lines)) return withLeftOut(recognized, leftOut);
  }
  const size = { width: rounded(layer.width), height: rounded(layer.height) };
  return withLeftOut<Omit<Page, "number">>({ ...size, lines: layer.lines, origin: "text", quality: 1 }, leftOut);
}

function lengthOf(lines: Line[]): number {
  return lines.flatMap(wordsOf).reduce((sum, word) => sum + word.text.length, 0);
}

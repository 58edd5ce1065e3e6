import type { Page } from "../../document.ts";
import { rounded } from "../geometry.ts";
import { checkPageCount } from "../unreadable.ts";
import { entriesOf } from "./annotations.ts";
import { glyphsOf } from "./glyphs.ts";
import { withPage, withPdf } from "./pdfium.ts";
import { layOut } from "./text-layer.ts";

export function readPdf(bytes: Uint8Array): Promise<Page[]> {
  return withPdf(bytes, async (pdf) => {
    checkPageCount(pdf.pageCount);
    return Array.from({ length: pdf.pageCount }, (_, index): Page => {
      const { width, height, lines } = withPage(pdf, index, (page) => layOut(glyphsOf(page), entriesOf(page), page));
      return { number: index + 1, width: rounded(width), height: rounded(height), lines, origin: "text", quality: 1 };
    });
  });
}

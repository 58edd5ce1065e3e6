import { PageSizes, PDFDocument, type PDFFont, rgb, type StandardFonts } from "pdf-lib";
import type { Locale } from "./formats.ts";
import type { Habits } from "./random.ts";
import { CHARACTER_WIDTH, FONT_SIZE, type Row, WIDTH } from "./sheet.ts";

const TOP_MARGIN = 56;
const FIXED_DATE = new Date("2025-01-01T00:00:00Z");

export async function renderPdf(pages: Row[][], locale: Locale, habits: Habits): Promise<Uint8Array> {
  const pdf = await PDFDocument.create({ updateMetadata: false });
  pdf.setSubject("Synthetic sample");
  pdf.setCreationDate(FIXED_DATE);
  const fonts = new Map<StandardFonts, PDFFont>();
  const leading = habits.prefers(12.5, 13, 13.5);
  const accent = habits.prefers(rgb(0, 0, 0), rgb(0.1, 0.2, 0.5), rgb(0.1, 0.4, 0.3), rgb(0.5, 0.1, 0.1));

  for (const rows of pages) {
    const page = pdf.addPage(locale === "en-US" ? PageSizes.Letter : PageSizes.A4);
    const margin = Math.round((page.getWidth() - WIDTH) / 2);
    let current: PDFFont | undefined;
    for (const [index, { spans, decoration }] of rows.entries()) {
      const y = Math.round(page.getHeight()) - TOP_MARGIN - index * leading;
      if (decoration) {
        const [height, opacity] = decoration === "band" ? [leading, 0.12] : [0.5, 0.6];
        page.drawRectangle({ x: margin - 3, y: y - 3.5, width: WIDTH + 6, height, color: accent, opacity });
      }
      for (const span of inReadingOrder(spans)) {
        const font = fonts.get(span.font) ?? pdf.embedStandardFont(span.font);
        fonts.set(span.font, font);
        // pdf-lib adds a resource entry each time a font is set, which would bloat the file.
        if (font !== current) page.setFont(font);
        current = font;
        const color = span.size > FONT_SIZE ? accent : rgb(0, 0, 0);
        page.drawText(span.text, { x: Number((margin + span.x).toFixed(1)), y, size: span.size, color });
      }
    }
  }
  return pdf.save();
}

/** Fixed-width text, with a form feed between pages. */
export function renderText(pages: Row[][], habits: Habits): string {
  const column = (x: number) => Math.round(x / CHARACTER_WIDTH + 0.001);
  const rule = habits.prefers("-", "=").repeat(column(WIDTH));
  const print = ({ spans, decoration }: Row) => {
    const line = inReadingOrder(spans).reduce((text, span) => text.padEnd(column(span.x)) + span.text, "");
    if (!decoration) return line;
    return line ? `${line}\n${rule}` : rule;
  };
  return pages.map((rows) => `${rows.map(print).join("\n")}\n`.replace(/\n{4,}/g, "\n\n\n")).join("\f");
}

function inReadingOrder(spans: Row["spans"]): Row["spans"] {
  return spans.filter(({ text }) => text !== "").sort((a, b) => a.x - b.x);
}

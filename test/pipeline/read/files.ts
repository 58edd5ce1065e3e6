import { strToU8, zipSync } from "fflate";
import { PDFDocument, StandardFonts } from "pdf-lib";
import sharp from "sharp";
import { textOf } from "../../../pipeline/read/page/document.ts";
import { pageImage } from "../../../pipeline/read/page-image.ts";
import { readDocument } from "../../../pipeline/read/read.ts";

export function read(content, name = "file", options = {}) {
  return readDocument(name, typeof content === "string" ? Buffer.from(content) : content, options);
}

export function cellsOf(page) {
  return page.lines.map((line) => line.cells.map((cell) => textOf(cell.words)));
}

export async function readCells(content, name = "file") {
  return cellsOf((await read(content, name)).pages[0]);
}

/** A PDF with a page of 400 by 300 points for each function. `write` measures from the bottom, as PDF does. */
export async function pdfOf(...drawings) {
  const pdf = await PDFDocument.create();
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  for (const draw of drawings) {
    const page = pdf.addPage([400, 300]);
    const write = (text, x, y, options = {}) => page.drawText(text, { x, y, size: 10, font, ...options });
    await draw({ write, page, pdf, font });
  }
  return pdf.save();
}

export const RECEIPT = [
  ["Harbour Street Bakery"],
  ["Fresh bread and butter", "12.50"],
  ["Orange juice", "4.75"],
  ["Total amount", "17.25"],
];

export function drawReceipt({ write }) {
  RECEIPT.forEach(([label, amount], row) => {
    write(label, 40, 220 - 24 * row, { size: 14 });
    if (amount) write(amount, 300, 220 - 24 * row, { size: 14 });
  });
}

/** A PNG of 800 by 600 pixels, drawn by PDFium so that no system font is needed. */
export async function scanOf(draw = drawReceipt) {
  return sharp(await pageImage(await pdfOf(draw), 1))
    .resize(800)
    .png()
    .toBuffer();
}

export function zipOf(files) {
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
}

function relations(targets) {
  const items = targets.map(
    ([type, target], index) => `<Relationship Id="r${index}" Type="x/${type}" Target="${target}"/>`,
  );
  return `<Relationships>${items.join("")}</Relationships>`;
}

export function docxOf(body, header = "", styles = "") {
  return zipOf({
    "_rels/.rels": relations([["officeDocument", "word/document.xml"]]),
    "word/_rels/document.xml.rels": relations([
      ["header", "header1.xml"],
      ["styles", "styles.xml"],
    ]),
    "word/styles.xml": `<w:styles>${styles}</w:styles>`,
    "word/document.xml": `<w:document xmlns:w="w"><w:body>${body}</w:body></w:document>`,
    "word/header1.xml": `<w:hdr>${header}</w:hdr>`,
  });
}

/** Style 0 is General, and style N has the Nth of `formats`: a built-in format's number, or a pattern. */
export function xlsxOf(sheets, { formats = [], strings = "", properties = "", hidden = -1 } = {}) {
  const idOf = (format, index) => (typeof format === "number" ? format : 200 + index);
  const custom = formats.map((format, index) => `<numFmt numFmtId="${200 + index}" formatCode='${format}'/>`).join("");
  const styles = formats.map((format, index) => `<xf numFmtId="${idOf(format, index)}"/>`).join("");
  const listed = sheets.map(
    (_, index) => `<sheet r:id="r${index}" state="${index === hidden ? "hidden" : "visible"}"/>`,
  );
  return zipOf({
    "_rels/.rels": relations([["officeDocument", "/xl/workbook.xml"]]),
    "xl/_rels/workbook.xml.rels": relations([
      ...sheets.map((_, index) => ["worksheet", `sheet${index}.xml`]),
      ["styles", "styles.xml"],
      ["sharedStrings", "strings.xml"],
    ]),
    "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/styles.xml": `<styleSheet><numFmts>${custom}</numFmts><cellXfs><xf/>${styles}</cellXfs></styleSheet>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(sheets.map((sheet, index) => [`xl/sheet${index}.xml`, `<worksheet>${sheet}</worksheet>`])),
  });
}

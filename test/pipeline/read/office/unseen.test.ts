import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { cellsOf, docxOf, read, xlsxOf, zipOf } from "../files.ts";

async function seen(bytes) {
  const [page] = (await read(bytes)).pages;
  return { text: cellsOf(page).flat().join("|"), leftOut: page.leftOut ?? [] };
}

const WHITE = '<w:color w:val="FFFFFF"/>';
const DARK = '<w:shd w:val="clear" w:fill="003366"/>';
const paragraph = (text, run = "", own = "") =>
  `<w:p><w:pPr>${own}</w:pPr><w:r><w:rPr>${run}</w:rPr><w:t>${text}</w:t></w:r></w:p>`;
const tableOf = (content, table = "", cell = "") =>
  `<w:tbl><w:tblPr>${table}</w:tblPr><w:tr><w:tc><w:tcPr>${cell}</w:tcPr>${content}</w:tc></w:tr></w:tbl>`;
const STYLES = `<w:style w:styleId="Pale"><w:rPr>${WHITE}</w:rPr></w:style>
  <w:style w:styleId="Paler"><w:basedOn w:val="Pale"/></w:style>
  <w:style w:styleId="Note"><w:basedOn w:val="Note"/><w:rPr><w:vanish/></w:rPr></w:style>
  <w:style w:styleId="Banded"><w:tblStylePr><w:tcPr>${DARK}</w:tcPr></w:tblStylePr></w:style>`;
const docx = (body) => seen(docxOf(paragraph("Bill") + body, "", STYLES));

test.each([
  ["white text", paragraph("5.00", WHITE)],
  ["white text", paragraph("5.00", "", '<w:pStyle w:val="Paler"/>')],
  ["white text", tableOf(paragraph("5.00", WHITE), "", '<w:shd w:val="clear" w:fill="FFFFFF"/>')],
  ["struck-out text", paragraph("5.00", "<w:strike/>")],
  ["hidden text", paragraph("5.00", "<w:vanish/>")],
  ["hidden text", paragraph("5.00", '<w:rStyle w:val="Note"/>')],
])("DOCX: %s is left out and named (%#)", async (what, body) => {
  expect(await docx(body)).toEqual({ text: "Bill", leftOut: [what] });
});

test.each([
  paragraph("5.00", WHITE, DARK),
  paragraph("5.00", WHITE, '<w:shd w:val="clear" w:themeFill="accent1"/>'),
  paragraph("5.00", "", `<w:rPr>${WHITE}<w:vanish/></w:rPr>`),
  paragraph("5.00", '<w:color w:val="000000"/>', '<w:pStyle w:val="Pale"/>'),
  tableOf(paragraph("5.00", WHITE), "", DARK),
  tableOf(paragraph("5.00", WHITE), '<w:tblStyle w:val="Banded"/>'),
  `<w:p><w:r><w:drawing><wp:anchor behindDoc="1"/></w:drawing></w:r></w:p>${paragraph("5.00", WHITE)}`,
])("DOCX: text that may be seen is read (%#)", async (body) => {
  expect(await docx(body)).toEqual({ text: "Bill|5.00", leftOut: [] });
});

/** A1 is plain, and B1 has the given style: 1 is white on nothing, 2 is white on blue, and 3 is struck out. */
function workbook(style, { after = "", table = "" } = {}) {
  const sheet = `<sheetData><row><c><v>1</v></c><c s="${style}"><v>5</v></c></row></sheetData>${after}`;
  const files = Object.entries(unzipSync(xlsxOf([sheet]))).map(([name, bytes]) => [name, strFromU8(bytes)]);
  return zipOf({
    ...Object.fromEntries(files),
    "xl/styles.xml": `<styleSheet><fonts><font/><font><color theme="0"/></font><font><strike/></font></fonts>
      <fills><fill><patternFill/></fill><fill><patternFill patternType="solid"><fgColor rgb="FF003366"/></patternFill></fill></fills>
      <cellXfs><xf/><xf fontId="1"/><xf fontId="1" fillId="1"/><xf fontId="2"/></cellXfs></styleSheet>`,
    "xl/_rels/sheet0.xml.rels": '<Relationships><Relationship Type="x/table" Target="table.xml"/></Relationships>',
    "xl/table.xml": `<table ref="${table || "H8:J9"}"/>`,
  });
}

test("XLSX: a white or struck-out cell is left out and named, unless a fill, a condition or a table's header colours it", async () => {
  expect(await seen(workbook(1))).toEqual({ text: "1", leftOut: ["white text"] });
  expect(await seen(workbook(3))).toEqual({ text: "1", leftOut: ["struck-out text"] });
  for (const coloured of [
    workbook(2),
    workbook(1, { after: '<conditionalFormatting sqref="D4 B1:B3"/>' }),
    workbook(1, { table: "A1:B9" }),
  ])
    expect(await seen(coloured)).toEqual({ text: "1|5", leftOut: [] });
});

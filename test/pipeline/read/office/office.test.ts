import { expect, test } from "vitest";
import { pageText } from "../../../../pipeline/read/page/page-text.ts";
import { cellsOf, docxOf, read, readCells, xlsxOf } from "../files.ts";

const run = (text, settings = "") => `<w:r><w:rPr>${settings}</w:rPr><w:t>${text}</w:t></w:r>`;
const paragraph = (...parts) => `<w:p>${parts.join("")}</w:p>`;
const cell = (text, span = 1) => `<w:tc><w:tcPr><w:gridSpan w:val="${span}"/></w:tcPr>${paragraph(run(text))}</w:tc>`;
const numbers = (...values) =>
  `<row>${values.map((value, index) => `<c s="${index + 1}"><v>${value}</v></c>`).join("")}</row>`;

test("DOCX: runs, tabs, the header and page breaks, without deleted or hidden text", async () => {
  const body =
    paragraph(
      run("To"),
      run("tal"),
      "<w:r><w:tab/></w:r>",
      `<w:del>${run("9")}</w:del>`,
      `<w:ins>${run("5")}</w:ins>`,
    ) + paragraph(run("secret", "<w:vanish/>"), '<w:r><w:br w:type="page"/></w:r>', run("Terms"));
  const { format, pages } = await read(docxOf(body, paragraph(run("Acme"))));
  expect([format, pages.map(cellsOf)]).toEqual(["docx", [[["Acme"], ["Total", "5"]], [["Terms"]]]]);
});

test("DOCX: a text box is read once", async () => {
  const box = `<w:txbxContent>${paragraph(run("Boxed"))}</w:txbxContent>`;
  const body = paragraph(run("Body"), `<w:r><mc:Choice>${box}</mc:Choice><mc:Fallback>${box}</mc:Fallback></w:r>`);
  expect(await readCells(docxOf(body))).toEqual([["Body"], ["Boxed"]]);
});

test("DOCX: tables respect spans", async () => {
  const table = `<w:tbl><w:tr>${cell("Tea")}${cell("2")}${cell("3.00")}</w:tr><w:tr>${cell("Grand total", 2)}${cell("6.00")}</w:tr></w:tbl>`;
  expect(pageText((await read(docxOf(table))).pages[0])).toBe("Tea  2       3.00\nGrand total  6.00");
});

test("XLSX: dates are ISO, and numbers are as shown", async () => {
  const formats = [14, "d/m/yy h:mm", "h:mm", 4, 9, '0.00 "€"', "00000", "#,##0;(#,##0)", 0, 0];
  const sheet = numbers(45000, 45000.5, 0.75, 1234.5, 0.19, 3, 42, -1500, 0.1 + 0.2, 4000001123452);
  expect(await readCells(xlsxOf([sheet], { formats }))).toEqual([
    [
      "2023-03-15",
      "2023-03-15 12:00",
      "18:00",
      "1,234.50",
      "19%",
      "3.00 €",
      "00042",
      "(1,500)",
      "0.3",
      "4000001123452",
    ],
  ]);
});

test("XLSX: a number that is negative only by its colour gets a minus", async () => {
  expect(await readCells(xlsxOf([numbers(-50)], { formats: ["0.00;[Red]0.00"] }))).toEqual([["-50.00"]]);
});

test("XLSX: the 1904 calendar", async () => {
  expect(await readCells(xlsxOf([numbers(1)], { formats: [14], properties: 'date1904="1"' }))).toEqual([
    ["1904-01-02"],
  ]);
});

test("XLSX: each visible sheet is a page, with merged and empty cells in place", async () => {
  const strings = "<si><r><t>Price </t></r><r><t>list</t></r><rPh><t>no</t></rPh></si><si><t>Tea</t></si>";
  const first = `<row r="1"><c r="A1" t="s"><v>0</v></c></row>
    <row r="900"><c r="A900" t="s"><v>1</v></c><c r="B900" t="b"><v>1</v></c></row>
    <row r="901"><c r="B901"><f>1+1</f><v>2</v></c></row><mergeCells><mergeCell ref="A1:B1"/></mergeCells>`;
  const last = '<row><c t="inlineStr"><is><t>Notes</t></is></c></row>';
  const { format, pages } = await read(xlsxOf([first, numbers(7), last], { strings, hidden: 1 }));
  expect([format, pages.map((page) => pageText(page))]).toEqual(["xlsx", ["Price list\n\nTea  TRUE\n     2", "Notes"]]);
});

test("XLSX: hidden rows and columns, and formulas without a result, are left out and named", async () => {
  const cells = (...values) => values.map((value) => `<c><v>${value}</v></c>`).join("");
  const rows = `<row>${cells(1, 2, 3)}</row><row hidden="1">${cells(4, 5, 6)}</row><row><c><f>SUM(A1:A2)</f></c></row>`;
  const [page] = (await read(xlsxOf([`<cols><col min="2" max="2" hidden="1"/></cols><sheetData>${rows}</sheetData>`])))
    .pages;
  expect(cellsOf(page)).toEqual([["1", "3"]]);
  expect(page.leftOut).toEqual([
    "hidden rows",
    expect.stringContaining("formulas without a saved result"),
    "hidden columns",
  ]);
});

test("DOCX and HTML: raised digits do not join the figure before them", async () => {
  const docx = docxOf(paragraph(run("$64"), run("95", '<w:vertAlign w:val="superscript"/>')));
  expect([await readCells(docx), await readCells("<p>$64<sup>95</sup></p>", "a.html")]).toEqual(
    Array(2).fill([["$64⁹⁵"]]),
  );
});

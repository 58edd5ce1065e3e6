import { expect, test } from "vitest";
import { pageText } from "../../../../pipeline/read/page/page-text.ts";
import { cellsOf, read, readCells } from "../files.ts";

const shown = async (content, name = "file") => pageText((await read(content, name)).pages[0]).split("\n");

test.each([
  ["text", "a.pdf", "Total: 12,50\nNet: 10,00\nTax: 2,50\n"],
  ["text", "a", "Dear Ann, thanks\nYes, it came\nWell, good\n"],
  ["text", "a", "<ann@example.com> wrote about %PDF-1.7 files"],
  ["csv", "a.txt", "item;price\nTea;1,50\nJam;2,50\n"],
  ["csv", "a.CSV", "item, price\nTea, 1\n"],
  ["markdown", "a.txt", "| a | b |\n|---|---|\n| 1 | 2 |"],
  ["markdown", "a.md", "Hello"],
  ["html", "a.xls", "<table><tr><td>1</table>"],
  ["html", "a", '<?xml version="1.0"?><html><body>Hi</body></html>'],
  ["xml", "a.txt", "<Invoice><Total>1</Total></Invoice>"],
])("recognises %s in %s: %j", async (format, name, content) => {
  expect((await read(content, name)).format).toBe(format);
});

test("plain text lies on a grid, with cells split at two spaces or a tab", async () => {
  const { pages } = await read("Shop\n\n Net total  5.00\tEUR\fNext\f");
  expect(pages.map(cellsOf)).toEqual([[["Shop"], ["Net total", "5.00", "EUR"]], [["Next"]]]);
  expect(pages[0].lines[1].cells[0].words[1]).toEqual({ text: "total", left: 5, right: 10, top: 4, bottom: 6 });
});

test("text is composed, and its odd spaces and invisible characters are tamed", async () => {
  expect(await readCells("Cafe\u0301\u00a0No\u200b1 \ufb01ne\u00ad \x1b[32mA\u2011B\u200d")).toEqual([
    ["Café No1 fine A-B"],
  ]);
});

test("tab-separated lines align", async () => {
  expect(await shown("Order\nItem\tPrice\nA very long name\t5")).toEqual([
    "Order",
    "Item              Price",
    "A very long name  5",
  ]);
});

test("the text of a page keeps gaps and columns, and drops margins and wide gutters", async () => {
  expect(await shown("    Tea              1.50\n    Jam             12.50\n\n\n\n    End")).toEqual([
    "Tea     1.50",
    "Jam    12.50",
    "",
    "End",
  ]);
});

test("CSV cells stay whole, and empty ones keep their column", async () => {
  expect(await shown('item,qty,price\n"Tea,  green\nleaf",,1.50\n', "a.csv")).toEqual([
    "item             qty  price",
    "Tea, green leaf       1.50",
  ]);
});

test("Markdown loses its marks and keeps its tables", async () => {
  const text =
    "# Bill\n**Due:** [May](http://x) a_b_c ****1234 R&amp;D\n\n| Item | Sum |\n|:--|--:|\n| A \\| B | *5* |\n| | 6 |\n```\n**x**\n```";
  expect(await shown(text)).toEqual([
    "Bill",
    "Due: May a_b_c ****1234 R&D",
    "",
    "Item   Sum",
    "A | B  5",
    "       6",
    "**x**",
  ]);
});

test("HTML shows what a browser shows", async () => {
  const html = `<html><head><title>No</title><style>p{}</style></head><body><script>no()</script>
    <div>To<b>tal</b>:&nbsp;5 &euro;<br>Next</div><div style="display:none">no</div>
    <div>Name <input value="Ann"><input type=hidden value=no></div>
    <div style="display:flex"><span>Tax</span> <span>1.00</span></div>`;
  expect(await readCells(html)).toEqual([["Total: 5 €"], ["Next"], ["Name Ann"], ["Tax", "1.00"]]);
});

test("HTML tables respect spans, line breaks and nesting", async () => {
  const html = `<table><tr><th rowspan=2>Item<th colspan=2>Amounts in euros<th>Note<tr><th>Net<th>Tax
    <tr><td>Tea<br>green<td>10<td>2<td><table><tr><td>a<td>b</table></table>`;
  expect(await shown(html)).toEqual([
    "Item   Amounts in euros  Note",
    "       Net  Tax",
    "Tea    10   2            a  b",
    "green",
  ]);
});

test("XML becomes indented names and values, with attributes and without embedded files", async () => {
  const xml = `<?xml version="1.0"?><x:Bill xmlns:x="u"><x:Line n="1"><Sum currency="EUR">5</Sum></x:Line>
    <Note><![CDATA[a < b]]> &amp; c</Note><File>${"QUJD".repeat(200)}</File></x:Bill>`;
  expect(await shown(xml)).toEqual([
    "Bill:",
    "  Line:  n: 1",
    "    Sum: 5  currency: EUR",
    "  Note: a < b & c",
    "  File: (embedded file)",
  ]);
});

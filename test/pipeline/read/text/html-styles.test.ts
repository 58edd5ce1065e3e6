import { expect, test } from "vitest";
import { cellsOf, read } from "../files.ts";

async function seen(css, body, head = "") {
  const [page] = (await read(`<html><head>${head}<style>${css}</style></head><body>${body}</body></html>`)).pages;
  return { lines: cellsOf(page).map((cells) => cells.join("|")), leftOut: page.leftOut ?? [] };
}

const table = (attributes) =>
  `<table id=items><tr><td>Tea<td>4.00<tr ${attributes}><td>Old<td>5.00</tr><tr><td>Jam<td>6.00</table>`;
const WITHOUT = ["Tea|4.00", "Jam|6.00"];
const WITH = ["Tea|4.00", "Old|5.00", "Jam|6.00"];

test.each([
  [".x { display: none }", "class='a x'"],
  ["TR.x{DISPLAY:NONE}", "class=x"],
  ["#items > tr:nth-child(2) { visibility: collapse }", ""],
  ["tr:nth-of-type(even) td { opacity: 0 }", ""],
  ["[data-void] { font-size: 0 }", "data-void"],
  ["[data-void] { font: 0/0 a }", "data-void"],
  ["#items .x { display: none } tr.x.y { display: table-row }", "class='x y'"],
  [".x { display: none !important }", "class=x style='display: table-row'"],
  ["@media screen and (min-width: 48em) { .x { display: none } }", "class=x"],
  ["a::before, a:focus-within, .x { display: none; ;; *zoom: 1 } } p {", "class=x"],
  [".x { position: absolute; left: -9999px }", "class=x"],
  ["@media (48rem <= width < 2000px) { .x { display: none } }", "class=x"],
  ["table { & .x { @supports (display: grid) { display: none } } }", "class=x"],
  ["", "hidden"],
])("a row hidden by %j with %j is left out and named", async (css, attributes) => {
  expect(await seen(css, table(attributes))).toEqual({ lines: WITHOUT, leftOut: ["hidden rows or cells"] });
});

test.each([
  ["", "style='color:#fff'"],
  [".x td { color: White }", "class=x"],
  [".x { color: rgb(250 250 250) }", "class=x"],
  [".x { color: rgba(0, 0, 0, 0) }", "class=x"],
  ["table { background: #ccc } .x { color: #CCCCCC }", "class=x"],
  ["", "bgcolor=000000"],
])("a row that blends in by %j with %j is left out and named", async (css, attributes) => {
  expect(await seen(css, table(attributes))).toEqual({ lines: WITHOUT, leftOut: ["white text"] });
});

test.each([
  [".x { color: #fff; background: #036 }", "class=x"],
  ["", "bgcolor=navy style='color: white'"],
  [".x { color: #fff; background: var(--brand) }", "class=x"],
  [".x { color: #fff; background: url(band.png) no-repeat }", "class=x"],
  [".x { color: #fff } .x td { color: #333 }", "class=x"],
  [".x { color: #bbb }", "class=x"],
  [".x { font-size: 0 } .x td { font: 12px Arial }", "class=x"],
  [".x { visibility: hidden } .x td { visibility: visible }", "class=x"],
  [".x { display: none } .x { display: table-row }", "class=x"],
  [".x { opacity: 0; animation: fade 1s forwards }", "class=x"],
  ["@media print { .x { display: none } } @media (max-width: 600px) { .x { display: none } }", "class=x"],
  [".x:hover { display: none } .x::after { display: none } body { display: none }", "class=x"],
  [".x { display: none } @media (width >= 48rem) { .x { display: table-row } }", "class=x"],
  [".x { display: table-row } @layer base { #items .x { display: none } }", "class=x"],
  [".x { color: #fff; box-shadow: inset 0 0 0 99px #036 }", "class=x"],
  [".x td { color: #fff } .x td::before { content: ''; background: #036 }", "class=x"],
  [":root { color-scheme: dark } body { color: #fff }", ""],
  ["body { font-size: 0 }", ""],
  ["", "class=bg-blue-800 style='color: white'"],
  ["", "class=hidden"],
])("a row styled by %j with %j is read", async (css, attributes) => {
  expect(await seen(css, table(attributes))).toEqual({ lines: WITH, leftOut: [] });
});

test("with a linked style sheet, the usual classes hide, and white text may have a colour behind it", async () => {
  const link = "<link rel=stylesheet href=site.css>";
  expect((await seen("", table("class=d-none"), link)).lines).toEqual(WITHOUT);
  expect((await seen("", table("class='d-none d-md-table-row'"), link)).lines).toEqual(WITH);
  expect((await seen("", table("class=band style='color:#fff'"), link)).lines).toEqual(WITH);
});

test("a preview and a copy for phones are left out without a word, but not an amount that is shown nowhere", async () => {
  const css = ".preview { max-height: 0; overflow: hidden; color: #fff } .phone { display: none }";
  const body = `<div class=preview>You paid 4.00</div>${table("")}<div class=phone>${table("")}</div>`;
  expect(await seen(css, body)).toEqual({ lines: WITH, leftOut: [] });
  expect((await seen(css, `${body}<div class=phone>Fee 2.50</div>`)).leftOut).toEqual(["hidden rows or cells"]);
});

test("a cell that is not drawn keeps its column", async () => {
  const [page] = (
    await read("<table><tr><td>Item<td>Debit<td>Credit<tr><td>Fee<td style='opacity:0'>x<td>3.00</table>")
  ).pages;
  const [header, row] = page.lines;
  expect(row.cells[1].left).toBe(header.cells[2].left);
});

test("classes raise digits and part boxes, so that numbers do not run together", async () => {
  const css = ".c { vertical-align: super } .r { float: right } .b { display: inline-block } .f { display: flex }";
  const body = `<p>418<span class=c>20</span><p><span>Qty 2</span><span class=r>12.00</span>
    <p><span class=b>12</span><span class=b>.50</span><div class=f><div>Tax</div><div>1.00</div></div>`;
  expect((await seen(css, body)).lines).toEqual(["418²⁰", "Qty 2 12.00", "12.50", "Tax|1.00"]);
});

test("a table in Markdown says what it hides", async () => {
  const [page] = (await read(`# Bill\n${table("hidden")}`, "bill.md")).pages;
  expect(page.leftOut).toEqual(["hidden rows or cells"]);
});

test.each([
  ["sup { vertical-align: baseline }", "1200<sup>50</sup>", ["1200⁵⁰"]],
  [".c { position: relative; top: -.5em; font-size: .6em }", "1200<span class=c>50</span>", ["1200⁵⁰"]],
  [".n::before { content: '\\2212' } .n:after { content: ' EUR' }", "<b class=n>20.00</b>", ["−20.00 EUR"]],
  ["p { display: flex }", "<p><b>Refund</b><b>-</b><b>£</b><b>20</b><b>.50</b>", ["Refund|-£20.50"]],
  [
    "dl { display: grid; grid-template-columns: repeat(2, 1fr) }",
    "<dl><dt>Tax<dd>1.00<dt>Total<dd>6.00</dl>",
    ["Tax|1.00", "Total|6.00"],
  ],
  [
    "b { float: right } i { float: left }",
    "<b>1.00</b> <i>Tax</i> <i>Total</i> <b>6.00</b>",
    ["Tax|1.00", "Total|6.00"],
  ],
])("%s sets %s as a browser does", async (css, body, lines) => {
  expect(await seen(css, body)).toEqual({ lines, leftOut: [] });
});

test.each([
  ["<dialog>Total 9.00</dialog>", "hidden rows or cells"],
  ["<details><summary></summary><p>Total 9.00</details>", "hidden rows or cells"],
  ["<table><tr><td hidden>4</table>", "hidden rows or cells"],
  ["<del>9.00</del>", "struck-out text"],
  ["<u style='text-decoration-line: line-through'><b>9.00</b></u>", "struck-out text"],
])("%s is left out and named", async (body, what) => {
  expect(await seen("", `<p>Total 4.00</p>${body}`)).toEqual({ lines: ["Total 4.00"], leftOut: [what] });
});

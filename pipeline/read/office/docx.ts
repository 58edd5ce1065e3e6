import { raised } from "../page/tidy.ts";
import type { Sheet } from "../text/grid.ts";
import { type GridRow, squeezed } from "../text/grid.ts";
import { childAt, type Element, elementsOf, findAll, textIn } from "../text/markup.ts";
import { plainRows } from "../text/plain.ts";
import { type TableCell, tableRows } from "../text/table.ts";
import { type Archive, parsePart, type Relation } from "./archive.ts";
import { removeUnseen } from "./docx-unseen.ts";
import { isOn } from "./setting.ts";

const PAGE_BREAK = "\f";
/** Settings, tracked deletions, and the copy of a drawing that is kept for older programs. */
const UNSEEN = new Set(["pPr", "rPr", "del", "moveFrom", "Fallback", "txbxContent"]);
const CHARACTERS = new Map([
  ["tab", "\t"],
  ["ptab", "\t"],
  ["cr", "\n"],
  ["noBreakHyphen", "-"],
]);

/** Pages end at explicit page breaks. Headers come once at the start, and notes and footers once at the end. */
export function docxSheets(archive: Archive, main: Element, relations: Relation[]): Sheet[] {
  const partsOf = (...types: string[]) =>
    relations.flatMap(({ type, path }) => (types.includes(type) ? (parsePart(archive, path) ?? []) : []));
  const [headers, footers] = [partsOf("header"), partsOf("footnotes", "endnotes", "footer")];
  const leftOut = removeUnseen([main, ...headers, ...footers], partsOf("styles")[0]);
  const margin = (parts: Element[]) => {
    const blocks = parts.map((part) => sheetsOf(part).flat());
    return [...new Map(blocks.map((rows) => [JSON.stringify(rows), rows])).values()].flat();
  };
  const sheets = sheetsOf(childAt(main, "document", "body")).filter((rows) => rows.some((row) => row.length > 0));
  return (sheets.length > 0 ? sheets : [[]]).map((rows, index, all) => ({
    rows: squeezed([
      ...(index === 0 ? margin(headers) : []),
      [],
      ...rows,
      [],
      ...(index === all.length - 1 ? margin(footers) : []),
    ]),
    leftOut: index === 0 ? leftOut : [],
  }));
}

function sheetsOf(container: Element | undefined): GridRow[][] {
  const sheets: GridRow[][][] = [[]];
  // Successive paragraphs are laid out together, so that their tabs line up.
  let paragraphs: string[] = [];
  const add = (rows: GridRow[]) => {
    const pages = paragraphs.length > 0 ? paragraphs.join("\n").split(PAGE_BREAK) : [];
    pages.forEach((text, index) => {
      if (index > 0) sheets.push([]);
      sheets.at(-1)?.push(plainRows(text));
    });
    sheets.at(-1)?.push(rows);
    paragraphs = [];
  };
  for (const block of findAll(container, "p", "tbl")) {
    if (block.name === "tbl") {
      add([
        [],
        ...tableRows(
          findAll(block, "tr")
            .filter((row) => !childAt(row, "trPr", "del"))
            .map(cellsOf),
        ),
        [],
      ]);
      continue;
    }
    paragraphs.push((isOn(childAt(block, "pPr", "pageBreakBefore")) ? PAGE_BREAK : "") + inlineText(block));
    for (const box of findAll(block, "txbxContent", "Fallback")) {
      if (box.name === "txbxContent") add(sheetsOf(box).flat());
    }
  }
  add([]);
  return sheets.map((blocks) => blocks.flat());
}

function inlineText(element: Element): string {
  if (element.name === "t") return textIn(element).replace(/\n/g, " ");
  if (element.name === "br") return element.attributes.type === "page" ? PAGE_BREAK : "\n";
  if (element.name === "checkBox") return isOn(childAt(element, "checked") ?? childAt(element, "default")) ? "☒" : "☐";
  if (UNSEEN.has(element.name)) return "";
  const text = CHARACTERS.get(element.name) ?? elementsOf(element).map(inlineText).join("");
  return childAt(element, "rPr", "vertAlign")?.attributes.val === "superscript" ? raised(text) : text;
}

function cellsOf(row: Element): TableCell[] {
  let next = Number(childAt(row, "trPr", "gridBefore")?.attributes.val) || 0;
  return findAll(row, "tc").map((cell) => {
    const [start, span] = [next, Math.max(1, Number(childAt(cell, "tcPr", "gridSpan")?.attributes.val) || 1)];
    next += span;
    return {
      content: sheetsOf(cell)
        .flat()
        .filter((line) => line.length > 0),
      start,
      span,
    };
  });
}

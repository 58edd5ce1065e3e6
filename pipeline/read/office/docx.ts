import { raised } from "../page/tidy.ts";
import { type GridRow, squeezed } from "../text/grid.ts";
import { childAt, type Element, elementsOf, findAll, textIn } from "../text/markup.ts";
import { plainRows } from "../text/plain.ts";
import { type TableCell, tableRows } from "../text/table.ts";
import { type Archive, parsePart, type Relation } from "./archive.ts";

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
export function docxSheets(archive: Archive, body: Element, relations: Relation[]): GridRow[][] {
  const margin = (...types: string[]) => {
    const parts = relations.filter(({ type }) => types.includes(type));
    const blocks = parts.map(({ path }) => sheetsOf(parsePart(archive, path)).flat());
    return [...new Map(blocks.map((rows) => [JSON.stringify(rows), rows])).values()].flat();
  };
  const sheets = sheetsOf(body).filter((rows) => rows.some((row) => row.length > 0));
  return (sheets.length > 0 ? sheets : [[]]).map((rows, index, all) =>
    squeezed([
      ...(index === 0 ? margin("header") : []),
      [],
      ...rows,
      [],
      ...(index === all.length - 1 ? margin("footnotes", "endnotes", "footer") : []),
    ]),
  );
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
  if (UNSEEN.has(element.name) || (element.name === "r" && isOn(childAt(element, "rPr", "vanish")))) return "";
  const text = CHARACTERS.get(element.name) ?? elementsOf(element).map(inlineText).join("");
  return childAt(element, "rPr", "vertAlign")?.attributes.val === "superscript" ? raised(text) : text;
}

function isOn(setting: Element | undefined): boolean {
  return setting !== undefined && !["0", "false", "off"].includes(setting.attributes.val ?? "");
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

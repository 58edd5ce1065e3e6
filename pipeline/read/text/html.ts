import { raised } from "../page/tidy.ts";
import { cellRows, type GridRow, squeezed } from "./grid.ts";
import { type Element, elementsOf, findAll, type Node, parseHtml, textIn } from "./markup.ts";
import { plainRows } from "./plain.ts";
import { type TableCell, tableRows } from "./table.ts";

const names = (list: string) => new Set(list.split(" "));
const UNSEEN = names("title script style template svg iframe object datalist xml");
const SPACED = names("p h1 h2 h3 h4 h5 h6 ul ol dl blockquote hr figure");
const BLOCKS = names(
  "div li dt dd tr td th caption address article aside section header footer main nav form fieldset legend " +
    "figcaption details summary center",
);
const HIDDEN_STYLE = /display\s*:\s*none|visibility\s*:\s*hidden/i;
const SIDE_BY_SIDE_STYLE = /display\s*:\s*(flex|table-row)\s*(;|$)/i;
const WIDEST_SPAN = 1000;

export function htmlRows(text: string): GridRow[] {
  return flow(parseHtml(text).children);
}

/** Pages and e-mails hide menus and previews as a matter of course. Only a table's hidden figures are worth a word. */
export function leftOutOfHtml(text: string): string[] {
  const root = parseHtml(text);
  const parts = ["tbody", "tr", "td"].flatMap((name) => findAll(root, name));
  return parts.some((part) => isUnseen(part) && /\d[.,]\d\d/.test(textIn(part))) ? ["hidden rows or cells"] : [];
}

/** Lays nodes out from top to bottom: inline text gathers into a line until a block or a break ends it. */
function flow(nodes: Node[]): GridRow[] {
  const blocks: GridRow[][] = [];
  let inline = "";
  const add = (...rows: GridRow[][]) => {
    blocks.push(cellRows(inline), ...rows);
    inline = "";
  };
  const visit = (node: Node): void => {
    if (typeof node === "string") inline += node;
    else if (isUnseen(node)) return;
    else if (node.name === "br") add(inline.trim() ? [] : [[]]);
    else if (isRaised(node) && /^[\d\s.,()*]+$/.test(textIn(node)))
      inline += raised(textIn(node).replace(/^\s*[.,]/, ""));
    else if (node.name === "pre") add([[]], plainRows(textIn(node)), [[]]);
    else if (node.name === "table") add([[]], table(node), [[]]);
    else if (node.name === "input" || node.name === "select") inline += ` ${fieldValue(node)} `;
    else if (isRowOfBoxes(node)) add(rowOfBoxes(node));
    else {
      const edge = SPACED.has(node.name) ? [[]] : BLOCKS.has(node.name) ? [] : undefined;
      if (edge) add(edge);
      node.children.forEach(visit);
      if (edge) add(edge);
    }
  };
  nodes.forEach(visit);
  add();
  return squeezed(blocks.flat());
}

function isUnseen({ name, attributes }: Element): boolean {
  return UNSEEN.has(name) || "hidden" in attributes || HIDDEN_STYLE.test(attributes.style ?? "");
}

function isRaised({ name, attributes }: Element): boolean {
  return (
    name === "sup" || (name === "span" && /vertical-align\s*:\s*(?:super|text-top|top)/i.test(attributes.style ?? ""))
  );
}

function isRowOfBoxes({ attributes: { style = "" } }: Element): boolean {
  return SIDE_BY_SIDE_STYLE.test(style) && !/flex-(direction|flow)\s*:\s*column/i.test(style);
}

function rowOfBoxes({ children }: Element): GridRow[] {
  return tableRows([children.map((child, start) => ({ content: flow([child]), start, span: 1 }))]);
}

function fieldValue(field: Element): string {
  if (field.name === "select") {
    const options = findAll(field, "option");
    return textIn(options.find((option) => "selected" in option.attributes) ?? options[0]);
  }
  const { type = "text", value = "" } = field.attributes;
  if (/^(checkbox|radio)$/i.test(type)) return "checked" in field.attributes ? "☒" : "☐";
  return /^(hidden|password|submit|reset|button|image)$/i.test(type) ? "" : value;
}

function table(element: Element): GridRow[] {
  const parts = elementsOf(element).filter((part) => !isUnseen(part));
  const rowsIn = (part: Element) => (part.name === "tr" ? [part] : findAll(part, "tr").filter((row) => !isUnseen(row)));
  // A footer may be written before the body, but is shown after it.
  const rows = parts.toSorted((a, b) => Number(a.name === "tfoot") - Number(b.name === "tfoot")).flatMap(rowsIn);
  const captions = element.children.filter((node) => typeof node === "string" || rowsIn(node).length === 0);
  return [...flow(captions), ...tableRows(placeCells(rows))];
}

function placeCells(rows: Element[]): TableCell[][] {
  const freeFromRow: number[] = [];
  return rows.map((row, rowIndex) => {
    let next = 0;
    return elementsOf(row)
      .filter((cell) => !isUnseen(cell))
      .map((cell) => {
        while ((freeFromRow[next] ?? 0) > rowIndex) next++;
        const [start, span] = [next, spanOf(cell.attributes.colspan)];
        for (; next < start + span; next++) freeFromRow[next] = rowIndex + spanOf(cell.attributes.rowspan);
        const content = flow(cell.children);
        // In a table that only frames a page, the gaps between its paragraphs are worth keeping.
        return {
          content: findAll(cell, "table").length > 0 ? content : content.filter((line) => line.length),
          start,
          span,
        };
      });
  });
}

function spanOf(attribute = ""): number {
  return Math.min(WIDEST_SPAN, Math.max(1, Number.parseInt(attribute, 10) || 1));
}

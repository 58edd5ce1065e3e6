import { raised } from "../../page/tidy.ts";
import { cellRows, type GridRow, squeezed } from "../grid.ts";
import { type Element, elementsOf, findAll, type Node, textIn } from "../markup.ts";
import { plainRows } from "../plain.ts";
import { type TableCell, tableRows } from "../table.ts";
import { boxesIn, joinedBoxes, withFloatsInRows } from "./boxes.ts";

const names = (list: string) => new Set(list.split(" "));
const SPACED = names("p h1 h2 h3 h4 h5 h6 ul ol dl blockquote hr figure");
const BLOCKS = names(
  "div li dt dd tr td th caption address article aside section header footer main nav form fieldset legend " +
    "figcaption details summary center",
);
const WIDEST_SPAN = 1000;
/** Unicode's invisible separator. */
const BOX_EDGE = "\u2063";

/** Lays nodes out from top to bottom: inline text gathers into a line until a block or a break ends it. */
export function flow(nodes: Node[]): GridRow[] {
  const blocks: GridRow[][] = [];
  let inline = "";
  const add = (...rows: GridRow[][]) => {
    blocks.push(cellRows(withSpacesAtEdges(inline)), ...rows);
    inline = "";
  };
  const visit = (node: Node): void => {
    if (typeof node === "string") inline += node;
    else if (node.name === "br") add(inline.trim() ? [] : [[]]);
    else if (isRaised(node) && /^[\d\s.,()*]+$/.test(textIn(node)))
      inline += raised(textIn(node).replace(/^\s*[.,]/, ""));
    else if (node.name === "pre") add([[]], plainRows(textIn(node)), [[]]);
    else if (node.name === "table") add([[]], table(node), [[]]);
    else if (node.name === "input" || node.name === "select") inline += ` ${fieldValue(node)} `;
    else visitBox(node);
  };
  const visitBox = (node: Element): void => {
    const boxes = boxesIn(node);
    const isBlock = BLOCKS.has(node.name) || (node.style?.display === "block" && !isSetApart(node));
    const edge = SPACED.has(node.name) ? [[]] : isBlock || boxes ? [] : undefined;
    const mark = () => {
      if (edge) add(edge);
      else if (isSetApart(node)) inline += BOX_EDGE;
    };
    mark();
    if (boxes) add(sideBySide(boxes));
    else visitAll(node.children);
    mark();
  };
  const visitAll = (children: readonly Node[]): void => {
    for (const part of withFloatsInRows(children)) {
      if (Array.isArray(part)) add(sideBySide([joinedBoxes(part)]));
      else visit(part);
    }
  };
  visitAll(nodes);
  add();
  return squeezed(blocks.flat());
}

function isRaised({ name, style = {} }: Element): boolean {
  const isLifted = style.position === "relative" && /^-[\d.]/.test(style.top ?? "") && "font-size" in style;
  const isAligned = /^(?:super|text-top|top)$/.test(style["vertical-align"] ?? "");
  return name === "sup" || (/^(?:span|small)$/.test(name) && (isLifted || isAligned));
}

/** A box of its own within a line. Its digits are no part of the number before it. */
function isSetApart({ style = {} }: Element): boolean {
  return (
    /^(?:left|right)$/.test(style.float ?? "") || /^(?:inline-(?:block|flex)|table-cell)$/.test(style.display ?? "")
  );
}

/** An amount's decimals may have a box of their own, and stay with it. */
function withSpacesAtEdges(text: string): string {
  return text.replace(/(?<=\d)\u2063*([.,])\u2063*(?=\d)/g, "$1").replaceAll(BOX_EDGE, " ");
}

function sideBySide(rows: readonly Node[][][]): GridRow[] {
  return tableRows(rows.map((boxes) => boxes.map((nodes, start) => ({ content: flow(nodes), start, span: 1 }))));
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
  const parts = elementsOf(element);
  const rowsIn = (part: Element) => (part.name === "tr" ? [part] : findAll(part, "tr"));
  // A footer may be written before the body, but is shown after it.
  const rows = parts.toSorted((a, b) => Number(a.name === "tfoot") - Number(b.name === "tfoot")).flatMap(rowsIn);
  const captions = element.children.filter((node) => typeof node === "string" || rowsIn(node).length === 0);
  return [...flow(captions), ...tableRows(placeCells(rows))];
}

function placeCells(rows: Element[]): TableCell[][] {
  const freeFromRow: number[] = [];
  return rows.map((row, rowIndex) => {
    let next = 0;
    return elementsOf(row).map((cell) => {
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

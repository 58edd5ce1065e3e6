import { oneLine } from "../page/tidy.ts";
import type { GridRow } from "./grid.ts";
import { type Element, elementsOf, parseXml, textIn } from "./markup.ts";

const INDENT = 2;
const EMBEDDED_FILE = /^(?:[A-Za-z0-9+/=]{60,} )*[A-Za-z0-9+/=]+$/;
const LONGEST_CODE = 500;

/** An indented `Name: value` line for each element, with its attributes in cells of their own after it. */
export function xmlRows(text: string): GridRow[] {
  return elementsOf(parseXml(text)).flatMap((element) => rowsOf(element, 0));
}

function rowsOf(element: Element, indent: number): GridRow[] {
  const hasOwnText = element.children.some((node) => typeof node === "string" && node.trim() !== "");
  const pairs = [[element.name, hasOwnText ? textIn(element) : ""], ...Object.entries(element.attributes)];
  let column = indent;
  const row = pairs.map(([name, value = ""]) => {
    const span = { text: oneLine(`${name}: ${shownValue(oneLine(value))}`), column };
    column += span.text.length + 2;
    return span;
  });
  return hasOwnText ? [row] : [row, ...elementsOf(element).flatMap((child) => rowsOf(child, indent + INDENT))];
}

/** Electronic invoices often carry a whole PDF in Base64. */
function shownValue(value: string): string {
  return value.length > LONGEST_CODE && EMBEDDED_FILE.test(value.slice(0, LONGEST_CODE).trim())
    ? "(embedded file)"
    : value;
}

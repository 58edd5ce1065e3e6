import { type Element, type Node, textIn } from "../markup.ts";

/** A sign or a currency before an amount, and decimals or a bracket after it. */
const [OPENING, CLOSING] = [/^[-−+(]?\p{Sc}?$/u, /^(?:[.,]\d+|\))$/];

const isBlank = (node: Node) => typeof node === "string" && !node.trim();

/** Pieces of one amount may each be a box of a row, and stay together. */
export function joinedBoxes(children: readonly Node[]): Node[][] {
  const boxes: Node[][] = [];
  let before = "";
  for (const child of children.filter((node) => !isBlank(node))) {
    const text = textIn(child).trim();
    const joins =
      (before !== "" && OPENING.test(before) && /^\p{Sc}?(?:\d|$)/u.test(text)) ||
      (/\d$/.test(before) && CLOSING.test(text));
    const last = boxes.at(-1);
    if (joins && last) last.splice(0, last.length, last.map(textIn).join("").trim() + text);
    else boxes.push([child]);
    before = text;
  }
  return boxes;
}

function columnCount(template: string): number {
  const repeated = /^repeat\( ?(\d+) ?, ?[^ ]+(?: [^ ]+\))? ?\)$/.exec(template)?.[1];
  return repeated
    ? Number(repeated)
    : template.includes("repeat")
      ? 0
      : template
          .replace(/\([^)]*\)|\[[^\]]*\]/g, "")
          .trim()
          .split(/\s+/).length;
}

/** The rows of boxes that a flex or grid container sets side by side, or null for any other element. */
export function boxesIn({ style = {}, children }: Element): Node[][][] | null {
  if (/^(?:flex|table-row)$/.test(style.display ?? ""))
    return style["flex-direction"]?.includes("column") ? null : [joinedBoxes(children)];
  const count = style.display === "grid" ? columnCount(style["grid-template-columns"] ?? "") : 0;
  if (count < 2 || children.some((child) => typeof child !== "string" && child.style?.["grid-column"])) return null;
  const boxes = children.filter((child) => !isBlank(child)).map((child) => [child]);
  return Array.from({ length: Math.ceil(boxes.length / count) }, (_, row) =>
    boxes.slice(row * count, (row + 1) * count),
  );
}

const sideOf = (node: Node) =>
  typeof node === "string" ? undefined : /^(?:left|right)$/.exec(node.style?.float ?? "")?.[0];

/** The nodes, with each run of boxes that float beside one another as a list, from left to right. */
export function withFloatsInRows(nodes: readonly Node[]): (Node | Element[])[] {
  const parts: (Node | Element[])[] = [];
  for (const node of nodes) {
    const last = parts.at(-1);
    const run = Array.isArray(last) ? last : undefined;
    if (typeof node === "string" || !sideOf(node)) {
      if (!(run && isBlank(node))) parts.push(node);
      continue;
    }
    const isFull = run && new Set(run.map(sideOf)).size > 1;
    if (run && !isFull && (node.style?.clear ?? "none") === "none")
      run.splice(run.filter((one) => sideOf(one) === "left").length, 0, node);
    else parts.push([node]);
  }
  return parts.map((part) => (Array.isArray(part) && part.length === 1 && part[0] ? part[0] : part));
}

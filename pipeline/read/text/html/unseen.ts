import { colord, extend, type RgbaColor } from "colord";
import names from "colord/plugins/names";
import { LEAST_CONTRAST, unseenTextProblems } from "../../page/visibility.ts";
import { type Element, findAll, type Node, textIn } from "../markup.ts";

extend([names]);

const NOT_CONTENT = new Set("title script style template svg iframe object datalist xml".split(" "));
const TABLE_PARTS = new Set("table thead tbody tfoot tr td th".split(" "));
const AMOUNTS = /\d[\d.,]*[.,]\d\d(?![\d]|[.,]\d)/g;
const FAR_OFF = /^-\d{3,}/;
const KEYWORD = /^(?:inherit|unset|currentcolor)$/;

/** What an element hands down to those inside it. A colour is null where the page does not tell which it is. */
interface Look {
  isHidden: boolean;
  isTiny: boolean;
  isStruck: boolean;
  ink: RgbaColor | null;
  paper: RgbaColor | null;
}

const PLAIN: Look = { isHidden: false, isTiny: false, isStruck: false, ink: inkOf("black"), paper: inkOf("white") };

/** Whether nothing inside it is drawn. The page as a whole, or what fades in, is hidden only for a moment. */
function isGone({ name, style = {} }: Element): boolean {
  if (name === "html" || name === "body") return false;
  const isZero = (value = "") => Number.parseFloat(value) === 0;
  const isPlaced = /absolute|fixed/.test(style.position ?? "");
  const isFlat = isZero(style["max-height"]) || (isZero(style.height) && !TABLE_PARTS.has(name));
  return (
    style.display === "none" ||
    (isZero(style.opacity) && !style.animation && !style["animation-name"]) ||
    (isFlat && style.overflow === "hidden") ||
    FAR_OFF.test(style["text-indent"] ?? "") ||
    (isPlaced && [style.left, style.top].some((offset = "") => FAR_OFF.test(offset))) ||
    (isPlaced && /^rect\((?:[01](?:px)?[ ,]*){4}\)$/.test(style.clip ?? ""))
  );
}

function paperOf({ style = {} }: Element, behind: RgbaColor | null): RgbaColor | null {
  const { "background-color": colour, "background-image": image = "none", position = "" } = style;
  const isShadowed = (style["text-shadow"] ?? "none") !== "none" || style["box-shadow"]?.includes("inset");
  if (image !== "none" || isShadowed || /^(?:only )?dark/.test(style["color-scheme"] ?? "")) return null;
  const parsed = colour === undefined || /^(?:initial|inherit|unset)$/.test(colour) ? null : colord(colour);
  // What is placed freely may lie over a picture or another box.
  if (!parsed || parsed.alpha() === 0) return /absolute|fixed/.test(position) ? null : behind;
  return parsed.isValid() && parsed.alpha() === 1 ? parsed.toRgb() : null;
}

function inkOf(colour: string): RgbaColor | null {
  const parsed = colord(colour);
  return parsed.isValid() ? parsed.toRgb() : null;
}

function lookOf(element: Element, outer: Look): Look {
  const { visibility = "inherit", color = "inherit", "font-size": size = "inherit" } = element.style ?? {};
  // In a page without a doctype, a table does not inherit the size of its type.
  const isRelative = element.name !== "table" && (KEYWORD.test(size) || /\d(?:em|%)$/.test(size));
  return {
    isHidden: KEYWORD.test(visibility) || element.name === "body" ? outer.isHidden : visibility !== "visible",
    isTiny: /^(?:0[a-z%]*|(?:0?\.\d+|[12])p[xt])$/.test(size) || (isRelative && outer.isTiny),
    isStruck: outer.isStruck || Boolean(element.style?.["text-decoration"]?.includes("line-through")),
    ink: KEYWORD.test(color) ? outer.ink : inkOf(color),
    paper: paperOf(element, outer.paper),
  };
}

function blendsIn({ ink, paper }: Look): boolean {
  if (ink === null || paper === null) return false;
  return (["r", "g", "b"] as const).every(
    (channel) => ink.a * Math.abs(ink[channel] - paper[channel]) < LEAST_CONTRAST,
  );
}

/** The tree without what a reader cannot see, and the parts that were taken out. */
function pruned(root: Element): { shown: Element; hidden: Node[]; white: string[]; struck: string[] } {
  const parts = { hidden: [] as Node[], white: [] as string[], struck: [] as string[] };
  const inside = (element: Element, look: Look): Element => {
    const isFolded = element.name === "details" && !("open" in element.attributes);
    const lookFor = (child: Node) =>
      isFolded && (typeof child === "string" || child.name !== "summary") ? { ...look, isHidden: true } : look;
    return { ...element, children: element.children.flatMap((child) => prune(child, lookFor(child))) };
  };
  const prune = (node: Node, outer: Look): Node[] => {
    if (typeof node === "string") {
      const why = outer.isHidden || outer.isTiny ? "hidden" : blendsIn(outer) ? "white" : outer.isStruck && "struck";
      if (!why || !node.trim()) return [node];
      parts[why].push(node);
      return [" "];
    }
    if (NOT_CONTENT.has(node.name)) return [];
    const look = lookOf(node, outer);
    if (!isGone(node) && !(look.isHidden && node.name === "input")) return [inside(node, look)];
    parts.hidden.push(node);
    // A cell that is only not drawn keeps its place in the row.
    return node.style?.display !== "none" && TABLE_PARTS.has(node.name) ? [{ ...node, children: [] }] : [];
  };
  return { shown: inside(root, PLAIN), ...parts };
}

const squeezedText = (node: Node) => textIn(node).replace(/\s+/g, "");

function amountsIn(node: Node): string[] {
  if (typeof node === "string") return node.match(AMOUNTS) ?? [];
  return NOT_CONTENT.has(node.name) ? [] : node.children.flatMap(amountsIn);
}

/**
 * Pages and e-mails hide menus, previews and a copy for phones as a matter of course. So what is hidden is worth a word
 * only if it has figures that are shown nowhere.
 */
export function withoutUnseen(root: Element): { shown: Element; leftOut: string[] } {
  const { shown, hidden, white, struck } = pruned(root);
  const text = hidden.length ? squeezedText(shown) : "";
  const amounts = new Set(hidden.length ? [...amountsIn(shown), ...(textIn(shown).match(AMOUNTS) ?? [])] : []);
  const isMissed = (node: Node) => {
    const name = typeof node === "string" || findAll(node, "table").length ? "" : node.name;
    if (name === "tr") return /\d/.test(textIn(node)) && !text.includes(squeezedText(node));
    return (
      (name === "td" && /^\P{L}*\d\P{L}*$/u.test(textIn(node))) ||
      amountsIn(node).some((amount) => !amounts.has(amount))
    );
  };
  return {
    shown,
    leftOut: [
      ...(hidden.some(isMissed) ? ["hidden rows or cells"] : []),
      ...unseenTextProblems({ white: white.join(""), struck: struck.join("") }),
    ],
  };
}

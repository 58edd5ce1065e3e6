import { type CssNode, generate, type List, parse, string } from "css-tree";

export interface Declaration {
  property: string;
  value: string;
  isImportant: boolean;
}

export interface Rule {
  selectors: string;
  declarations: Declaration[];
  /** It is in an `@layer`, and so yields to any rule that is not. */
  isLayered: boolean;
}

/** The properties that decide whether text is seen, or on which line. */
const TELLING = new Set(
  (
    "display visibility opacity color background-color background-image text-shadow font-size overflow height max-height " +
    "position left top text-indent clip animation animation-name float clear flex-direction vertical-align " +
    "box-shadow color-scheme text-decoration content grid-template-columns grid-column"
  ).split(" "),
);
/** Nesting can double a list of selectors at each level. */
const LONGEST_SELECTORS = 20_000;
const SCREEN_WIDTH = 1280;
const PIXELS_IN_EM = 16;
const AS_TEXT = { parseValue: false, parseRulePrelude: false, parseAtrulePrelude: false };

/** Whether a condition on the width holds: `(min-width: 48em)`, `(width >= 48em)` or `(30em < width < 60em)`. */
function fitsWidth(condition: string): boolean {
  const range = condition
    .replace(/min-(?:device-)?width ?:/, "width >=")
    .replace(/max-(?:device-)?width ?:/, "width <=");
  const parts = range
    .slice(1, -1)
    .split(/ ?([<>])=? ?/)
    .map((part) => part.trim());
  const sizeAt = (index: number) => {
    const [, size, unit] = /^([\d.]+)(px|r?em)$/.exec(parts[index] ?? "") ?? [];
    return parts[index] === "width" ? SCREEN_WIDTH : Number(size) * (unit === "px" ? 1 : PIXELS_IN_EM);
  };
  const holdsAt = (sign: string, index: number) =>
    index % 2 === 0 || (sign === "<" ? sizeAt(index - 1) <= sizeAt(index + 1) : sizeAt(index - 1) >= sizeAt(index + 1));
  return parts.includes("width") && parts.every(holdsAt);
}

/** Whether a media query holds on a desktop's screen. One that asks about anything but the width does not. */
export function holdsOnScreen(media: string): boolean {
  const holds = (condition: string) =>
    /^(?:(?:only )?(?:screen|all)|not print|)$/.test(condition) || fitsWidth(condition);
  const queries = media.toLowerCase().replace(/\s+/g, " ").split(",");
  return queries.some((query) =>
    query
      .trim()
      .split(/ ?\band\b ?/)
      .every(holds),
  );
}

function longhands(property: string, value: string): [string, string][] {
  if (property === "font") return [["font-size", /(?:^| )(0[a-z]*)(?: ?\/|$| )/.exec(value)?.[1] ?? "medium"]];
  if (property === "text-decoration-line") return [["text-decoration", value]];
  if (property === "flex-flow") return [["flex-direction", value]];
  if (property !== "background") return [[property, value]];
  const isPicture = /url\(|gradient\(/.test(value);
  return [
    ["background-image", isPicture ? value : "none"],
    [
      "background-color",
      value.replace(/(?:^| )(?:none|(?:no-)?repeat|scroll|0%?)(?= |$)/g, "").trim() || "transparent",
    ],
  ];
}

function declarationsOf(nodes: List<CssNode>): Declaration[] {
  return nodes.toArray().flatMap((node) => {
    if (node.type !== "Declaration") return [];
    const [name, text] = [node.property.toLowerCase(), generate(node.value).trim()];
    return longhands(name, name === "content" ? text : text.toLowerCase())
      .filter(([property, value]) => TELLING.has(property) && value)
      .map(([property, value]) => ({ property, value, isImportant: Boolean(node.important) }));
  });
}

/** `outer` is the rule that these are nested in, with no selectors at the top. */
function rulesOf(nodes: List<CssNode>, outer = { selectors: "", isLayered: false }): Rule[] {
  const declarations = outer.selectors ? declarationsOf(nodes) : [];
  const inner = nodes.toArray().flatMap((node): Rule[] => {
    if (node.type === "Rule") {
      const selectors = generate(node.prelude).replaceAll("&", () => `:is(${outer.selectors || ":root"})`);
      return selectors.length > LONGEST_SELECTORS ? [] : rulesOf(node.block.children, { ...outer, selectors });
    }
    if (node.type !== "Atrule" || !node.block) return [];
    const [name, prelude] = [node.name.toLowerCase(), node.prelude ? generate(node.prelude) : ""];
    if (name === "layer") return rulesOf(node.block.children, { ...outer, isLayered: true });
    const applies = name === "media" ? holdsOnScreen(prelude) : name === "supports" && !/^\s*not\b/i.test(prelude);
    return applies ? rulesOf(node.block.children, outer) : [];
  });
  return declarations.length ? [{ ...outer, declarations }, ...inner] : inner;
}

export function parseStyleSheet(css: string): Rule[] {
  const sheet = parse(css, AS_TEXT);
  return sheet.type === "StyleSheet" ? rulesOf(sheet.children) : [];
}

export function parseStyleAttribute(css: string): Declaration[] {
  const list = parse(css, { ...AS_TEXT, context: "declarationList" });
  return list.type === "DeclarationList" ? declarationsOf(list.children) : [];
}

/** The text that a `content` declaration puts on the page. An icon font's private characters are none. */
export function contentText(value = ""): string {
  return /^(["'])(?:(?!\1).)*\1$/.test(value) ? string.decode(value).replace(/\p{Co}/gu, "") : "";
}

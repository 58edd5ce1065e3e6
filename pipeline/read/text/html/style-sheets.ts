import { type CssNode, generate, type List, parse } from "css-tree";

export interface Declaration {
  property: string;
  value: string;
  isImportant: boolean;
}

export interface Rule {
  selectors: string;
  declarations: Declaration[];
}

/** The properties that decide whether text is seen, or on which line. */
const TELLING = new Set(
  (
    "display visibility opacity color background-color background-image text-shadow font-size overflow height max-height " +
    "position left top text-indent clip animation animation-name float flex-direction vertical-align"
  ).split(" "),
);
const SCREEN_WIDTH = 1280;
const PIXELS_IN_EM = 16;
const AS_TEXT = { parseValue: false, parseRulePrelude: false, parseAtrulePrelude: false };

/** Whether a media query holds on a desktop's screen. One that asks about anything but the width does not. */
export function holdsOnScreen(media: string): boolean {
  const holds = (condition: string) => {
    const [, bound, size, unit] = /^\( ?(min|max)-(?:device-)?width ?: ?([\d.]+)(px|r?em) ?\)$/.exec(condition) ?? [];
    const pixels = Number(size) * (unit === "px" ? 1 : PIXELS_IN_EM);
    if (bound) return bound === "min" ? pixels <= SCREEN_WIDTH : pixels >= SCREEN_WIDTH;
    return /^(?:(?:only )?(?:screen|all)|not print|)$/.test(condition);
  };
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
    return longhands(node.property.toLowerCase(), generate(node.value).trim().toLowerCase())
      .filter(([property, value]) => TELLING.has(property) && value)
      .map(([property, value]) => ({ property, value, isImportant: Boolean(node.important) }));
  });
}

function rulesOf(nodes: List<CssNode>): Rule[] {
  return nodes.toArray().flatMap((node): Rule[] => {
    if (node.type === "Rule") {
      const declarations = declarationsOf(node.block.children);
      return declarations.length ? [{ selectors: generate(node.prelude), declarations }] : [];
    }
    if (node.type !== "Atrule" || !node.block) return [];
    const name = node.name.toLowerCase();
    const applies = name === "media" ? holdsOnScreen(node.prelude ? generate(node.prelude) : "") : name === "layer";
    return applies ? rulesOf(node.block.children) : [];
  });
}

export function parseStyleSheet(css: string): Rule[] {
  const sheet = parse(css, AS_TEXT);
  return sheet.type === "StyleSheet" ? rulesOf(sheet.children) : [];
}

export function parseStyleAttribute(css: string): Declaration[] {
  const list = parse(css, { ...AS_TEXT, context: "declarationList" });
  return list.type === "DeclarationList" ? declarationsOf(list.children) : [];
}

import { remembered } from "../../../base/memo.ts";
import { type Element, elementsOf, findAll, textIn } from "../markup.ts";
import { selectorFor } from "./selectors.ts";
import { contentText, type Declaration, holdsOnScreen, parseStyleAttribute, parseStyleSheet } from "./style-sheets.ts";

/**
 * A linked style sheet cannot be fetched. The usual ones hide by these classes, unless a further class shows the
 * element on wide screens, and any of them may colour the page.
 */
const LINKED_SHEET = `
  .hide, .hidden:not([class*=":"]), .d-none:not([class*="d-sm-"], [class*="d-md-"], [class*="d-lg-"]),
  .sr-only, .visually-hidden { display: none }
  .invisible { visibility: hidden }
  [class] { background-image: url() }`;

/** Above the specificity of any selector. */
const [UNLAYERED, INLINE, IMPORTANT] = [1e8, 1e9, 1e10];

/** What an element's tag and attributes say of its look. Any rule of a style sheet beats it. */
function ownStyle({ name, attributes }: Element): Record<string, string> {
  const colour = (value: string) =>
    value
      .trim()
      .toLowerCase()
      .replace(/^(?=[\da-f]{6}$)/, "#");
  const text = name === "font" ? attributes.color : name === "body" ? attributes.text : undefined;
  return {
    ...(("hidden" in attributes || (name === "dialog" && !("open" in attributes))) && { display: "none" }),
    ...(name === "a" && "href" in attributes && { color: "blue" }),
    ...(/^(?:s|del|strike)$/.test(name) && { "text-decoration": "line-through" }),
    // Utility classes get their colours from a script or a sheet that is not here.
    ...(/(?:^| )bg-/.test(attributes.class ?? "") && { "background-image": "url()" }),
    ...(text && { color: colour(text) }),
    ...(attributes.bgcolor && { "background-color": colour(attributes.bgcolor) }),
    ...(attributes.background && { "background-image": attributes.background }),
  };
}

function sheetsIn(root: Element): string[] {
  const isForScreen = ({ attributes }: Element) => holdsOnScreen(attributes.media ?? "");
  const sheets = findAll(root, "style").filter(isForScreen).map(textIn);
  const isLinked = findAll(root, "link").some(
    (link) => /stylesheet/i.test(link.attributes.rel ?? "") && isForScreen(link),
  );
  return isLinked || sheets.some((sheet) => /@import/i.test(sheet))
    ? [`@layer { ${LINKED_SHEET} }`, ...sheets]
    : sheets;
}

/** Gives each element the `style` that is declared for it. Nothing is inherited yet. */
export function applyStyles(root: Element): void {
  const ranks = new Map<Element, Map<string, number>>();
  const declare = (element: Element, declarations: readonly Declaration[], specificity: number) => {
    const winning = remembered(ranks, element, () => new Map<string, number>());
    for (const { property, value, isImportant } of declarations) {
      const rank = specificity + (isImportant ? IMPORTANT : 0);
      if (!element.style || rank < (winning.get(property) ?? 0)) continue;
      winning.set(property, rank);
      element.style[property] = value;
    }
  };
  const inline = new Map<string, Declaration[]>();
  const visit = (element: Element) => {
    element.style = ownStyle(element);
    const { style } = element.attributes;
    if (style) declare(element, remembered(inline, style, parseStyleAttribute), INLINE);
    elementsOf(element).forEach(visit);
  };
  visit(root);
  const rules = sheetsIn(root).flatMap(parseStyleSheet);
  if (!rules.length) return;
  const select = selectorFor(root);
  const generatedBy = new Map<Element, Record<string, Element>>();
  const generatedAt = (element: Element, side: string) => {
    const sides = remembered(generatedBy, element, (): Record<string, Element> => ({}));
    sides[side] ??= { name: "span", attributes: {}, children: [], style: {} };
    return sides[side];
  };
  for (const { selectors, declarations, isLayered } of rules) {
    for (const { elements, specificity, generated } of select(selectors)) {
      for (const element of elements)
        declare(
          generated ? generatedAt(element, generated) : element,
          declarations,
          specificity + (isLayered ? 0 : UNLAYERED),
        );
    }
  }
  for (const [element, sides] of generatedBy) addGenerated(element, sides);
}

/** What `::before` and `::after` put into an element: a sign or a currency, or a colour behind its text. */
function addGenerated(element: Element, sides: Record<string, Element>): void {
  for (const [side, box] of Object.entries(sides)) {
    const { content, "background-color": colour, "background-image": image } = box.style ?? {};
    if (content && (colour ?? image)) element.style = { ...element.style, "background-image": "url()" };
    box.children = [contentText(content)];
    // A label before a table's row would push its cells aside.
    if (!textIn(box).trim() || /^(?:table|thead|tbody|tfoot|tr)$/.test(element.name)) continue;
    element.children = side === "before" ? [box, ...element.children] : [...element.children, box];
  }
}

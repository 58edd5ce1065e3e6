import { compile, type Options } from "css-select";
import { parse, type Selector, SelectorType } from "css-what";
import nthCheck from "nth-check";
import { groupBy } from "../../../base/group-by.ts";
import { memoize, remembered } from "../../../base/memo.ts";
import { own } from "../../../base/own.ts";
import { type Element, elementsOf, type Node, textIn } from "../markup.ts";

export interface Match {
  specificity: number;
  elements: Element[];
  /** "before" or "after", if it selects what is generated there instead of the elements themselves. */
  generated?: string;
}

const [ID, CLASS, TAG] = [1e6, 1e3, 1];

function specificityOf(selector: readonly Selector[]): number {
  const weight = (part: Selector): number => {
    if (part.type === SelectorType.Tag) return TAG;
    if (part.type === SelectorType.Attribute) return part.name === "id" && part.ignoreCase === "quirks" ? ID : CLASS;
    if (part.type !== SelectorType.Pseudo || part.name === "where") return 0;
    return Array.isArray(part.data) ? Math.max(0, ...part.data.map(specificityOf)) : CLASS;
  };
  return selector.reduce((sum, part) => sum + weight(part), 0);
}

/** A tag, class or id that the selected element must have, so that a rule need not be tried on the whole page. */
function keyOf(selector: readonly Selector[]): string {
  const last = selector.slice(
    selector.findLastIndex(({ type }) => /^(?:descendant|child|adjacent|sibling)$/.test(type)) + 1,
  );
  const named = last.find((part) => part.type === SelectorType.Attribute && part.ignoreCase === "quirks");
  if (named?.type === SelectorType.Attribute) return `${named.name} ${named.value}`;
  return last[0]?.type === SelectorType.Tag ? last[0].name.toLowerCase() : "*";
}

function keysOf({ name, attributes }: Element): string[] {
  const classes = attributes.class?.split(/\s+/).map((one) => `class ${one}`) ?? [];
  return ["*", name, ...classes, ...(attributes.id ? [`id ${attributes.id}`] : [])];
}

/** Gives, for a list of CSS selectors, the elements that each of them selects. */
export function selectorFor(root: Element): (selectors: string) => Match[] {
  const places = new Map<Node, { parent: Element; siblings: Element[]; index: number }>();
  const byKey = new Map<string, Element[]>();
  const visit = (parent: Element) =>
    elementsOf(parent).forEach((element, index, siblings) => {
      places.set(element, { parent, siblings, index });
      for (const key of keysOf(element)) remembered(byKey, key, (): Element[] => []).push(element);
      visit(element);
    });
  visit(root);
  const checks = new Map<string, (index: number) => boolean>();
  const options: Options<Node, Element> = {
    adapter: {
      isTag: (node): node is Element => typeof node !== "string" && node !== root,
      getAttributeValue: ({ attributes }, name) => own(attributes, name),
      hasAttrib: ({ attributes }, name) => Object.hasOwn(attributes, name),
      getName: ({ name }) => name,
      getChildren: (node) => (typeof node === "string" ? [] : node.children),
      getParent: (element) => places.get(element)?.parent ?? null,
      getSiblings: (node) => places.get(node)?.siblings ?? [node],
      prevElementSibling: (node) => places.get(node)?.siblings[(places.get(node)?.index ?? 0) - 1] ?? null,
      getText: textIn,
      removeSubsets: (nodes) => nodes,
    },
    relativeSelector: false,
    // The library's own counts the rows above each row again, which takes minutes on a long striped table.
    pseudos: Object.fromEntries(
      ["nth-child", "nth-of-type"].map((name) => [
        name,
        (element: Element, formula?: string | null) =>
          remembered(checks, formula ?? "", nthCheck)(placeOf(element, name)),
      ]),
    ),
  };
  const placesByName = memoize((siblings: Element[]) => {
    const alike = [...groupBy(siblings, ({ name }) => name).values()];
    return new Map(alike.flatMap((elements) => elements.map((element, index) => [element, index] as const)));
  });
  const placeOf = (element: Element, pseudo: string) => {
    const { siblings = [], index = 0 } = places.get(element) ?? {};
    return pseudo === "nth-child" ? index : (placesByName(siblings).get(element) ?? 0);
  };
  const isOnPage = (part: Selector) =>
    part.type !== SelectorType.Attribute || part.ignoreCase !== "quirks" || byKey.has(`${part.name} ${part.value}`);
  const match = (whole: Selector[]): Match[] => {
    const last = whole.at(-1);
    const generated =
      last?.type === SelectorType.PseudoElement && /^(?:before|after)$/.test(last.name) ? last.name : undefined;
    const selector = generated ? whole.slice(0, -1) : whole;
    const [specificity, candidates] = [specificityOf(selector), byKey.get(keyOf(selector))];
    if (!candidates || !selector.every(isOnPage)) return [];
    return [{ specificity, generated, elements: candidates.filter(compile([selector], options)) }];
  };
  return (selectors) => unlessUnknown(() => parse(selectors).flatMap((one) => unlessUnknown(() => match(one))));
}

/** A selector that the library does not know, such as `::marker` or `:focus`, selects no text of the page at rest. */
function unlessUnknown(select: () => Match[]): Match[] {
  try {
    return select();
  } catch {
    return [];
  }
}

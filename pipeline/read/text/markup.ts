import { Parser } from "htmlparser2";
import { LIMITS } from "../bytes/limits.ts";
import { damaged, tooLarge } from "../bytes/unreadable.ts";

/** Names come without their namespace prefix. */
export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Node[];
  /** In HTML, what its attributes and the style sheets declare for it. */
  style?: Record<string, string>;
}

export type Node = Element | string;

/** Takes each element of one name as it ends, and keeps it out of the tree, so that a huge file needs little memory. */
export interface Stream {
  name: string;
  take(element: Element): void;
}

export function parseHtml(text: string): Element {
  return parseMarkup(text, false);
}

export function parseXml(text: string, stream?: Stream): Element {
  return parseMarkup(text, true, stream);
}

function parseMarkup(text: string, xmlMode: boolean, stream?: Stream): Element {
  const root: Element = { name: "", attributes: {}, children: [] };
  const open = [root];
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (open.length > LIMITS.nesting) throw tooLarge("elements nested too deeply", LIMITS.nesting);
        const element = { name: localName(name), attributes: localAttributes(attributes), children: [] };
        if (element.name !== stream?.name) open.at(-1)?.children.push(element);
        open.push(element);
      },
      ontext(data) {
        open.at(-1)?.children.push(data);
      },
      onclosetag() {
        const element = open.length > 1 ? open.pop() : undefined;
        if (element && element.name === stream?.name) stream.take(element);
      },
    },
    { xmlMode },
  );
  parser.write(text);
  if (xmlMode && open.length > 1) throw damaged("XML");
  parser.end();
  return root;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function localAttributes(attributes: Record<string, string>): Record<string, string> {
  const meaningful = Object.entries(attributes).filter(([name]) => !/^xmlns\b|schemaLocation$/i.test(name));
  return Object.fromEntries(meaningful.map(([name, value]) => [localName(name), value]));
}

export function elementsOf(parent: Element | undefined): Element[] {
  return parent?.children.filter((node) => typeof node !== "string") ?? [];
}

/** The element at the end of a path of names, taking the first at each step. */
export function childAt(parent: Element | undefined, ...path: string[]): Element | undefined {
  return path.reduce((element, step) => elementsOf(element).find(({ name }) => name === step), parent);
}

/** The outermost elements with one of these names, however deep they lie. */
export function findAll(parent: Element | undefined, ...names: string[]): Element[] {
  return elementsOf(parent).flatMap((element) => (names.includes(element.name) ? element : findAll(element, ...names)));
}

export function textIn(node: Node | undefined): string {
  return typeof node === "string" ? node : (node?.children.map(textIn).join("") ?? "");
}

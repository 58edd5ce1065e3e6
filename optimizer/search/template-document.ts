import { FRONT_MATTER } from "./template-parts.ts";

/** In braces, with any filter or index, or as `$name`, `%(name)s` or `%s`. */
const PLACEHOLDER = /\{+[-~]?\s*\.?([\w.]*)\s*(?:[|[(!:~-][^{}\r\n]*)?\}+|\$([A-Za-z_]\w*)|%(?:\((\w+)\))?s\b/g;
const NAMES_DOCUMENT =
  /doc|text|input|content|ocr|body|message|markdown|html|transcript|(?:pages?|invoice|receipt|e?mail)$/i;
const NAMES_INSTRUCTIONS = /schema|format|field|instruction|rule|hint|guide|lang|locale/i;
/** A line that opens the document's block: a tag, a rule of marks, or a caption. */
const OPENS_BLOCK =
  /^[ \t]*(?:[-=*<>~#[]{3,}[^\r\n]*|\W*(?:(?:begin|start)\b[^\r\n.]*|(?:document|doc|text|input|content|invoice|receipt|e?mail)(?:[ _]\w+)?(?: [^<>\r\n]*>|[^\w\r\n.]+)))[ \t]*$/gim;

/** The first placeholder that is named like a document or stands alone on its line, or else one after a caption. */
function documentPlaceholder(template: string): number | undefined {
  const skipped = FRONT_MATTER.exec(template)?.[0].length ?? 0;
  const all = [...template.matchAll(PLACEHOLDER)].flatMap(({ 0: { length }, 1: braced, 2: bare, 3: keyed, index }) => {
    const name = braced ?? bare ?? keyed ?? "";
    if (index < skipped || (NAMES_INSTRUCTIONS.test(name) && !NAMES_DOCUMENT.test(name))) return [];
    const lineStart = Math.max(...["\n", "\r"].map((mark) => template.lastIndexOf(mark, index))) + 1;
    const before = template.slice(lineStart, index).replace(/<[^<>]*>/g, "");
    const isLast = /^(?:<[^<>]*>|[^\p{L}\r\n])*$/mu.exec(template.slice(index + length))?.index === 0;
    return isLast ? { lineStart, isDocument: NAMES_DOCUMENT.test(name) || !/\p{L}/u.test(before), before } : [];
  });
  return (all.find(({ isDocument }) => isDocument) ?? all.find(({ before }) => /:\W*$/.test(before)))?.lineStart;
}

/** Where the block that holds the document starts, or else the template's end. A rule after that would be read as data. */
export function documentStart(template: string): number {
  const placeholder = documentPlaceholder(template);
  if (placeholder === undefined) return template.length;
  const before = template.slice(0, placeholder);
  const opener = [...before.matchAll(OPENS_BLOCK)].at(-1);
  const between = opener && before.slice(opener.index + opener[0].length).trim();
  // What is between them, such as the file's name, is part of the block, unless it has a paragraph or a list of its own.
  const isOpen = opener && (/^\s*<\w/.test(opener[0]) || !/\n\s*\n|^\s*(?:[-*+•]|\d+[.)]) /m.test(between ?? ""));
  return isOpen && opener.index >= (FRONT_MATTER.exec(template)?.[0].length ?? 0) ? opener.index : placeholder;
}

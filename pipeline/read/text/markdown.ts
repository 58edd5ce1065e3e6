import type { GridRow, Sheet } from "./grid.ts";
import { readHtml } from "./html/html.ts";
import { parseHtml, textIn } from "./markup.ts";
import { isTableRule, PIPE, pipeCells } from "./pipe-table.ts";
import { plainRows } from "./plain.ts";
import { plainCells, tableRows } from "./table.ts";

const FENCE = /^\s*(```|~~~)/;
const RULE = /^ {0,3}([-*_=])(?: *\1){2,} *$/;
const INLINE_TAG = /<\/?(?:b|i|u|s|em|strong|span|sub|sup|a|p|div|img|code|small|center)(?:\s[^<>]*)?\/?>/gi;

/** The text without its marks. Lines stay as they were typed, since people align values in Markdown by hand. */
export function readMarkdown(text: string): Sheet {
  const leftOut = new Set<string>();
  const lines = text.split("\n");
  const blocks: GridRow[][] = [];
  const endOf = (from: number, isEnd: (line: string) => boolean) => {
    let index = from;
    while (index < lines.length && !isEnd(lines[index] ?? "")) index++;
    return index;
  };
  for (let at = 0, end = 0; at < lines.length; at = end) {
    const line = lines[at] ?? "";
    const fence = FENCE.exec(line)?.[1];
    if (fence) {
      end = endOf(at + 1, (other) => other.trimStart().startsWith(fence)) + 1;
      blocks.push(plainRows(lines.slice(at + 1, end - 1).join("\n")));
    } else if (/^\s*<table\b/i.test(line)) {
      end = endOf(at, (other) => /<\/table>/i.test(other)) + 1;
      const table = readHtml(lines.slice(at, end).join("\n"));
      blocks.push(table.rows);
      for (const what of table.leftOut) leftOut.add(what);
    } else if (PIPE.test(line) && isTableRule(lines[at + 1] ?? "")) {
      end = endOf(at + 2, (other) => !PIPE.test(other));
      const rows = [line, ...lines.slice(at + 2, end)];
      blocks.push(tableRows(rows.map((row) => plainCells(pipeCells(row).map(withoutMarks)))));
    } else {
      end = at + 1;
      blocks.push(plainRows(RULE.test(line) ? "" : withoutMarks(withoutPrefix(line))));
    }
  }
  return { rows: blocks.flat(), leftOut: [...leftOut] };
}

function withoutPrefix(line: string): string {
  return line.replace(/^ {0,3}(?:> ?)+/, "").replace(/^ {0,3}#{1,6} +(.*?)(?: #+)?$/, "$1");
}

function withoutMarks(text: string): string {
  return text
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, "$1")
    .replace(/(?<![\\*])(\*{2,3})([^\s*](?:[^*]*[^\s*])?)\1(?!\*)/g, "$2")
    .replace(/(?<![\w\\*])([*_]|__)([^\s*_](?:[^*_]*[^\s*_])?)\1(?![\w*])/g, "$2")
    .replace(/`([^`]+)`/g, "$1")
    .replace(/<br\s*\/?>/gi, "\n")
    .replace(INLINE_TAG, "")
    .replace(/&#?\w+;/g, (entity) => textIn(parseHtml(entity)))
    .replace(/\\([\\`*_{}[\]()#+.!|$<>~-])/g, "$1");
}

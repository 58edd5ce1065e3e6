import { messageOf } from "../../base/errors.ts";
import { decodeText } from "../bytes/decode.ts";
import { LIMITS, megabytes } from "../bytes/limits.ts";
import { tooLarge, Unreadable } from "../bytes/unreadable.ts";
import type { DocumentFormat, Page } from "../page/document.ts";
import { commonestWidth, parseDelimited } from "./delimited.ts";
import { type GridRow, gridPages, sheetPages } from "./grid.ts";
import { isTableRule } from "./pipe-table.ts";
import { plainSheets } from "./plain.ts";
import { plainCells, tableRows } from "./table.ts";
import { xmlRows } from "./xml.ts";

const SAMPLE = 16_384;
const HTML_TAG =
  /^<(?:!doctype html|(?:html|head|body|meta|table|div|p|h[1-6]|span|style|center|font|br|b|pre|ul)[\s/>])/i;
const HTML_CONTENT = /<(?:!doctype html|html|td|div|p|br|h[1-6]|span|li|pre)[\s/>]/i;
const PROLOGUE = /^(?:\s|<\?[^>]*>|<!--[\s\S]*?-->)*/;

/** Reads whichever text format the bytes hold. The file's extension decides only where the content leaves it open. */
export async function readText(file: string, bytes: Uint8Array): Promise<{ format: DocumentFormat; pages: Page[] }> {
  const text = decoded(bytes);
  if (text.trim() === "") throw new Unreadable("empty", "the file holds only blank space. Export it again.");
  const extension = /\.(\w+)$/.exec(file)?.[1]?.toLowerCase() ?? "";
  const read = (format: DocumentFormat, sheets: GridRow[][]) => ({ format, pages: gridPages(sheets) });

  const markup = markupIn(text, extension);
  // These two need a CSS parser, which plain text should not wait for.
  if (markup === "html")
    return { format: markup, pages: sheetPages([(await import("./html/html.ts")).readHtml(text)]) };
  if (markup) return read(markup, [xmlRows(text)]);
  if (isMarkdown(text, extension))
    return {
      format: "markdown",
      pages: sheetPages(text.split("\f").map((await import("./markdown.ts")).readMarkdown)),
    };
  const table = delimitedRows(text, extension);
  return table ? read("csv", [table]) : read("text", plainSheets(text));
}

function decoded(bytes: Uint8Array): string {
  const isTooLarge = bytes.length > LIMITS.textBytes;
  let text: string;
  try {
    text = decodeText(isTooLarge ? bytes.subarray(0, SAMPLE) : bytes);
  } catch (cause) {
    throw new Unreadable("unsupported", "it is not in a format that Pawl reads. Save it as PDF, an image or text.", {
      cause,
    });
  }
  if (isTooLarge) throw tooLarge(`${megabytes(bytes.length)} of text`, megabytes(LIMITS.textBytes));
  return text;
}

function markupIn(text: string, extension: string): "html" | "xml" | undefined {
  const start = text.slice(0, SAMPLE).replace(PROLOGUE, "");
  if (/^<(!doctype html|html[\s>])/i.test(start)) return "html";
  if (/^\s*<\?xml\s/.test(text)) return "xml";
  if (/^x?html?$/.test(extension) && /<\/?[a-z]+[\s/>]/i.test(text)) return "html";
  if (/^(md|markdown)$/.test(extension)) return undefined;
  if (extension !== "xml" && HTML_TAG.test(start) && HTML_CONTENT.test(start)) return "html";
  const root = /^(?:<!DOCTYPE[^>]*>\s*)?<([\p{L}_][\p{L}\p{N}_:.-]*)[\s>]/u.exec(start)?.[1];
  return root && (extension === "xml" || text.trimEnd().endsWith(`</${root}>`)) ? "xml" : undefined;
}

function isMarkdown(text: string, extension: string): boolean {
  if (/^(md|markdown)$/.test(extension)) return true;
  const lines = text.slice(0, SAMPLE).split("\n");
  if (lines.some((line, index) => isTableRule(line) && lines[index - 1]?.includes("|"))) return true;
  return (
    lines.some((line) => /^#{1,6} \p{L}/u.test(line)) && lines.some((line) => /(^| )\*\*\w[^*]*\S\*\*( |$)/.test(line))
  );
}

function delimitedRows(text: string, extension: string): GridRow[] | undefined {
  const isNamed = /^(csv|tsv|psv)$/.test(extension);
  if (!isNamed && !looksDelimited(text)) return undefined;
  try {
    return tableRows(parseDelimited(text).rows.map((row) => plainCells(row.cells)));
  } catch (cause) {
    if (isNamed) throw new Unreadable("damaged", messageOf(cause), { cause });
    return undefined;
  }
}

/** Settles most texts without parsing them once for each delimiter. A quote could join lines into one row. */
function isPlainlyProse(text: string): boolean {
  const lines = text.split("\n").filter((line) => line.trim());
  const undivided = lines.filter((line) => !/[,;|\t]/.test(line)).length;
  return undivided > Math.max(1, 0.1 * lines.length) && !text.includes('"');
}

/** Prose and lists of amounts have commas too, so it takes several rows of one width, split at a bare delimiter. */
function looksDelimited(text: string): boolean {
  if (/^sep=.\n/i.test(text)) return true;
  const sample = text.length > SAMPLE ? text.slice(0, text.lastIndexOf("\n", SAMPLE)) : text;
  if (text.includes("\f") || isPlainlyProse(sample)) return false;
  try {
    const { delimiter, rows } = parseDelimited(sample);
    const width = commonestWidth(rows);
    const alike = rows.filter((row) => row.cells.length === width);
    if (width < 2 || alike.length < (width > 2 ? 2 : 3) || alike.length < Math.min(rows.length - 1, 0.9 * rows.length))
      return false;
    const header = sample.split("\n")[(alike[0]?.line ?? 1) - 1] ?? "";
    return delimiter === "\t" ? width > 2 : !/[,;] |\d,\d|: |,\s*$/.test(header);
  } catch {
    return false;
  }
}

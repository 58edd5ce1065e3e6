import { z } from "zod";
import { heightOf, overlapOf } from "../locate/parsed-document.ts";
import { type Cell, type Document, type Line, type Page, textOf } from "../read/page/document.ts";

const tableRowSchema = z.object({
  /** The row as it is printed. */
  text: z.string(),
  label: z.string(),
  /** The last row above that is only a label, such as "Current assets". */
  group: z.string(),
  cells: z.array(z.object({ header: z.string(), text: z.string() })),
});
export type TableRow = z.infer<typeof tableRowSchema>;

/** A stretch of one page that can be read on its own. */
export const passageSchema = z.object({
  page: z.number(),
  section: z.string(),
  /** How well its page was read, from 0 to 1. */
  quality: z.number(),
  text: z.string(),
  /** For a table: its header lines, which every part of a long one repeats, and its rows. */
  table: z.object({ header: z.array(z.string()), rows: z.array(tableRowSchema) }).nullable(),
});
export type PagePassage = z.infer<typeof passageSchema>;

export interface Passage extends PagePassage {
  file: string;
  sha256: string;
}

const MAX_PROSE = 1200;
const MAX_ROWS = 60;
const MAX_HEADER_LINES = 4;
const LEAD_IN = 300;

const segmenter = new Intl.Segmenter("en", { granularity: "sentence" });

export function sentencesOf(text: string): string[] {
  return [...segmenter.segment(text)].map(({ segment }) => segment.trim()).filter(Boolean);
}

const cellText = (cell: Cell) => textOf(cell.words);
const lineText = (line: Line) => line.cells.map(cellText).join("  ");
const isFigure = (text: string) => /^[^\p{L}]*\d[^\p{L}]*$/u.test(text) && !/^(19|20)\d\d\b/.test(text);
const isTabular = (line?: Line) =>
  (line?.cells.length ?? 0) > 1 && !/^(?:[-*•·]|\(?\w{1,3}[.)])$/.test(cellText(line?.cells[0] as Cell));

interface Block {
  isTable: boolean;
  lines: Line[];
}

/** Paragraphs and tables. A short line close against a table's rows is part of it, as a row's label or a stacked header. */
function blocksOf({ lines }: Page): Block[] {
  const adjoins = (upper?: Line, lower?: Line) =>
    upper !== undefined && lower !== undefined && lower.top - upper.bottom < 0.8 * heightOf(lower);
  const leadsToRow = (index: number, depth = 0): boolean =>
    isTabular(lines[index]) ||
    (depth < 3 &&
      (lines[index]?.cells[0]?.words.length ?? 99) <= 12 &&
      adjoins(lines[index], lines[index + 1]) &&
      leadsToRow(index + 1, depth + 1));
  const blocks: Block[] = [];
  lines.forEach((line, index) => {
    const [last, isTable] = [blocks.at(-1), leadsToRow(index)];
    const isNear = isTable
      ? line.top - (lines[index - 1]?.bottom ?? 0) < 3 * heightOf(line)
      : adjoins(lines[index - 1], line);
    if (last?.isTable === isTable && isNear) last.lines.push(line);
    else blocks.push({ isTable, lines: [line] });
  });
  return blocks;
}

/** The lines above the first that has a figure in it; or in a table of words, its first. */
function headerOf(lines: readonly Line[]): Line[] {
  const left = Math.min(...lines.map((line) => line.left));
  const isLabelled = (line: Line) => line.left < left + heightOf(line);
  const first = lines.findIndex(
    (line) => isLabelled(line) && line.cells.slice(1).some((cell) => isFigure(cellText(cell))),
  );
  const isForm = lines.every(
    (line) => line.cells.length <= 2 || line.cells.some((cell) => cellText(cell).endsWith(":")),
  );
  const above = lines.slice(0, first < 0 ? Number(!isForm) : Math.min(first, MAX_HEADER_LINES));
  // A label on its own just above the rows heads them, not the columns.
  return above.slice(0, above.findLastIndex((line) => line.cells.length > 1 || !isLabelled(line)) + 1);
}

function rowsOf(lines: readonly Line[], header: readonly Line[]): TableRow[] {
  let group = "";
  const headerOver = (cell: Cell) =>
    header.flatMap((line) => line.cells.filter((other) => overlapOf(other, cell) > 0).map(cellText)).join(" ");
  return lines.map((line) => {
    const [first = "", ...others] = line.cells.map(cellText);
    if (!others.length) group = first;
    const values = isFigure(first) && others.length ? line.cells : line.cells.slice(1);
    return {
      text: lineText(line),
      label: values === line.cells ? "" : first,
      group,
      cells: values.map((cell) => ({ header: headerOver(cell), text: cellText(cell) })),
    };
  });
}

function chunksOf<T>(items: readonly T[], isFull: (chunk: T[], next: T) => boolean): T[][] {
  const chunks: T[][] = [];
  for (const item of items) {
    const last = chunks.at(-1);
    if (last && !isFull(last, item)) last.push(item);
    else chunks.push([item]);
  }
  return chunks;
}

/** Cuts a document into passages. A table stays whole, with the sentence that leads into it; a long or broken one repeats its header. */
export function passagesOf(document: Document): PagePassage[] {
  let section = "";
  let lastHeader: { lines: Line[]; page: number } | undefined;
  return document.pages.flatMap((page) => {
    const passages: PagePassage[] = [];
    const add = (text: string, table: PagePassage["table"] = null) =>
      passages.push({ page: page.number, section, quality: page.quality, text, table });
    let leadIn = "";
    for (const { isTable, lines } of blocksOf(page)) {
      if (isTable) {
        const own = headerOf(lines);
        const isContinued =
          !own.length &&
          lastHeader?.page === page.number - 1 &&
          lastHeader.lines.some(({ cells }) => Math.abs(cells.length - (lines[0]?.cells.length ?? 0)) <= 1);
        const header = isContinued ? (lastHeader?.lines ?? []) : own;
        lastHeader = { lines: header, page: page.number };
        const parts = chunksOf(rowsOf(lines.slice(own.length), header), (chunk) => chunk.length >= MAX_ROWS);
        for (const rows of parts.length ? parts : [[]]) {
          add([leadIn, ...header.map(lineText), ...rows.map(({ text }) => text)].filter(Boolean).join("\n"), {
            header: header.map(lineText),
            rows,
          });
        }
        leadIn = "";
        continue;
      }
      const paragraph = lines.map(lineText).join(" ");
      const sentences = sentencesOf(paragraph);
      const isHeading =
        lines.length === 1 && paragraph.length <= 80 && /[\p{L}\d)]$/u.test(paragraph) && !/: \S/.test(paragraph);
      if (isHeading) section = paragraph;
      leadIn = (sentences.at(-1)?.length ?? 0) <= LEAD_IN ? (sentences.at(-1) ?? "") : "";
      const last = passages.at(-1);
      // Short lines, as in a letterhead or a form, are kept as lines.
      const text = lines.every((line) => line.right - line.left < page.width / 2)
        ? lines.map(lineText).join("\n")
        : paragraph;
      if (last && !last.table && !isHeading && last.text.length + text.length <= MAX_PROSE / 2)
        last.text += `\n${text}`;
      else if (text.length <= MAX_PROSE) add(text);
      else
        for (const chunk of chunksOf(sentences, (some, next) => some.join(" ").length + next.length > MAX_PROSE))
          add(chunk.join(" "));
    }
    return passages;
  });
}

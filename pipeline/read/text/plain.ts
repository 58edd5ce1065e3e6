import { tidy } from "../page/tidy.ts";
import type { GridRow } from "./grid.ts";
import { plainCells, tableRows } from "./table.ts";

const TAB_STOP = 8;
const INNER_TAB = /\S *\t/;

/** A form feed starts a page. */
export function plainSheets(text: string): GridRow[][] {
  const pages = text.split("\f");
  if (pages.length > 1 && pages.at(-1)?.trim() === "") pages.pop();
  return pages.map(plainRows);
}

/** Cells end at two spaces or a tab. Successive lines with as many tabs as each other are aligned as a table. */
export function plainRows(text: string): GridRow[] {
  const runs: { tabs: number; lines: string[] }[] = [];
  for (const line of tidy(text).split("\n")) {
    const tabs = INNER_TAB.test(line) && !/\S {2,}\S/.test(line) ? line.split("\t").length - 1 : 0;
    const run = runs.at(-1);
    if (run?.tabs === tabs) run.lines.push(line);
    else runs.push({ tabs, lines: [line] });
  }
  return runs.flatMap(({ tabs, lines }) =>
    tabs > 0 && lines.length > 1 ? tableRows(lines.map((line) => plainCells(line.split("\t")))) : lines.map(spansOf),
  );
}

function spansOf(line: string): GridRow {
  if (!/^\s|\s\s|\t/.test(line)) return line ? [{ text: line.trimEnd(), column: 0 }] : [];
  const expanded = line.split("\t").reduce((done, piece) => {
    const stop = Math.ceil((done.length + 2) / TAB_STOP) * TAB_STOP;
    return done.padEnd(stop) + piece;
  });
  const spans: GridRow = [];
  let column = 0;
  for (const piece of expanded.split(/(^\s+|\s{2,})/)) {
    if (piece.trim()) spans.push({ text: piece.trimEnd(), column });
    column += piece.length;
  }
  return spans;
}

import { CsvError, parse } from "csv-parse/sync";

export interface DelimitedRow {
  /** Where the row starts, counted from 1. */
  line: number;
  cells: string[];
}

/** On a tie the earlier one wins: a comma is the likeliest to be part of a value. */
const DELIMITERS = ["\t", ";", "|", ","];
const SEPARATOR_LINE = /^"?sep=([^\n"])"?[,;\t ]*(?=\r?\n|$)/i;
const SAMPLE_ROWS = 100;

/** Reads CSV and its relatives. Rows may be ragged, and blank ones are left out. */
export function parseDelimited(text: string): { delimiter: string; rows: DelimitedRow[] } {
  const unified = text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const body = unified.replace(SEPARATOR_LINE, "");
  const delimiter = SEPARATOR_LINE.exec(unified)?.[1] ?? sniffDelimiter(body);
  const { rows, unclosedAt } = split(body, delimiter);
  if (unclosedAt !== undefined) {
    throw new Error(`line ${unclosedAt}: a quote is opened and never closed. Close it, or write it twice ("").`);
  }
  return { delimiter, rows };
}

function split(text: string, delimiter: string, limit?: number): { rows: DelimitedRow[]; unclosedAt?: number } {
  const rows: DelimitedRow[] = [];
  let line = 1;
  const keep = (cells: string[]) => {
    if (cells.some((cell) => cell.trim() !== "")) rows.push({ line, cells });
    line += cells.join("").split("\n").length;
    return cells;
  };
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      // So that a quote still opens a cell in `a, "b, c"`.
      ltrim: true,
      to: limit,
      on_record: keep,
    });
    return { rows };
  } catch (error) {
    if (error instanceof CsvError && error.code === "CSV_QUOTE_NOT_CLOSED") return { rows, unclosedAt: line };
    throw error;
  }
}

function sniffDelimiter(text: string): string {
  const fits = DELIMITERS.filter((delimiter) => text.includes(delimiter)).map((delimiter) => ({
    delimiter,
    fit: fitOf(split(text, delimiter, SAMPLE_ROWS).rows, delimiter),
  }));
  return fits.filter(({ fit }) => fit > 0).sort((a, b) => b.fit - a.fit)[0]?.delimiter ?? ",";
}

/** The right delimiter splits most rows alike, and leaves no stray quotes or other delimiters in the cells. */
function fitOf(rows: DelimitedRow[], delimiter: string): number {
  const divided = rows.filter((row) => row.cells.length > 1);
  if (divided.length === 0) return 0;
  const leftovers = delimiter === "," ? /^"|"$|\t|;.*;/ : /^"|"$|\t/;
  const clean = divided.filter((row) => !row.cells.some((cell) => leftovers.test(cell))).length;
  const width = commonestWidth(divided);
  const alike = divided.filter((row) => row.cells.length === width).length;
  // A header has no numbers, while a row that was cut at its decimal commas has.
  const hasHeader = divided.slice(0, 5).some((row) => row.cells.length >= width && !/\d,\d/.test(row.cells.join()));
  return (divided.length + alike + clean) / rows.length + (hasHeader ? 0.5 : 0);
}

export function commonestWidth(rows: readonly DelimitedRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

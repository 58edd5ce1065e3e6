import { messageOf, SetupError } from "../../pipeline/base/errors.ts";
import { nearest, suggestion } from "../../pipeline/base/nearest.ts";
import { parseDelimited } from "../../pipeline/read/text/delimited.ts";
import { spellingOf } from "../../pipeline/records/declared-names.ts";
import { restoreFormula } from "../../pipeline/values/formula.ts";
import { readText, shown } from "../files/files.ts";
import { documentName, type Report } from "./raw-labels.ts";

export interface LabelRow {
  where: string;
  file: string;
  /** By `spellingOf` the header. */
  cells: Map<string, string | null>;
  /** Whether it is from a table as Pawl writes them, whose decimals never go through a locale. */
  isPawls: boolean;
}

const FILE_HEADERS = ["file", "filename"];
/** How a spreadsheet's closing row begins. */
const SUM_ROW = /^(?:grand )?(?:totals?|sum|summe|gesamt|totaal|totale):?$/i;
const PAWLS_HEADER = spellingOf("review_status");

function parse(path: string): ReturnType<typeof parseDelimited> {
  const text = readText(path);
  try {
    return parseDelimited(text);
  } catch (cause) {
    throw new SetupError(`${shown(path)}: ${messageOf(cause)}`, { cause });
  }
}

/** Undoes the ways in which spreadsheets are made to keep text as text. */
function cellText(cell = ""): string | null {
  const text = restoreFormula(cell.trim())
    .replace(/^="(.*)"$/, "$1")
    .replace(/^'(?=\d[\d./-]*$)/, "");
  return text || null;
}

/** The rows of a CSV file of labels. `fields` are the columns that it should have, and `optional` those that it may. */
export function readLabelTable(
  path: string,
  fields: readonly string[],
  optional: readonly string[],
  report: Report,
): LabelRow[] {
  const { delimiter, rows } = parse(path);
  const at = ({ line }: { line: number }) => `${shown(path)}:${line}`;
  const known = [...fields, ...optional];
  const knownKeys = new Set([...known.map(spellingOf), PAWLS_HEADER]);
  const countKnown = (cells: string[]) => cells.filter((cell) => knownKeys.has(spellingOf(cell))).length;
  // A title or a note may stand above the header, and may have a cell that says "File" too.
  const [header] = rows
    .filter(({ cells }) => cells.some((cell) => FILE_HEADERS.includes(spellingOf(cell))))
    .sort((a, b) => countKnown(b.cells) - countKnown(a.cells));
  if (!header) {
    throw new SetupError(
      `${shown(path)}:1: no row has a column headed "file". Add a header such as: file,${fields.join(",")}`,
    );
  }
  const keys = header.cells.map(spellingOf);
  const fileColumn = keys.includes("file") ? keys.indexOf("file") : keys.indexOf("filename");
  const unused = known.filter((name) => !keys.includes(spellingOf(name)));
  for (const [index, typed] of header.cells.entries()) {
    const key = spellingOf(typed);
    if (!key) continue;
    const isRead = knownKeys.has(key) || key === keys[fileColumn];
    if (isRead && keys.indexOf(key) < index) {
      throw new SetupError(`${at(header)}: two columns are headed "${typed}". Remove or rename one.`);
    }
    // Where every field has its column, another one holds people's own remarks.
    if (!isRead && (unused.some((name) => fields.includes(name)) || nearest(typed, unused))) {
      report(at(header), `the column "${typed}" is not a field, so it is not scored. ${suggestion(typed, unused)}`);
    }
  }

  const width = keys.findLastIndex(Boolean) + 1;
  const isPawls = delimiter === "," && keys.includes(PAWLS_HEADER);
  const body = rows.slice(rows.indexOf(header) + 1).filter(({ cells }) => cells.join("").trim() !== "```");
  const closing = body.at(-1)?.cells.map((cell) => cell.trim()) ?? [];
  const hasSum = closing[fileColumn] ? SUM_ROW.test(closing[fileColumn]) : closing.some((cell) => SUM_ROW.test(cell));
  return body.slice(0, hasSum ? -1 : undefined).flatMap((row) => {
    if (row.cells.map(spellingOf).join() === keys.join()) return [];
    if (row.cells.slice(width).some((cell) => cell.trim())) {
      throw new SetupError(
        `${at(row)}: this row has more cells than the header. Put quotes around any value with a comma or semicolon in it, or give the column a name.`,
      );
    }
    const file = cellText(row.cells[fileColumn]);
    if (!file) {
      report(at(row), "this row names no file, so it is left out. Fill in its file column.");
      return [];
    }
    const cells = new Map(keys.map((key, index) => [key, cellText(row.cells[index])]));
    cells.delete(keys[fileColumn] ?? "");
    return { where: at(row), file: documentName(file), cells, isPawls };
  });
}

import { gridsOf, rowByLine } from "../../engines/layout/structure/grid.ts";
import type { Grid } from "../../engines/layout/structure/table.ts";
import { isPrice } from "../../engines/layout/structure/table.ts";
import { totalIn } from "../../engines/layout/structure/totals.ts";
import type { ParsedDocument, ParsedLine } from "../../locate/parsed-document.ts";
import { isValue } from "../../locate/parsed-document.ts";
import type { Fields, Leaf } from "../../records/fields.ts";
import { nameWords } from "../../records/fields.ts";
import type { ExtractedValue, Problem } from "../../records/record.ts";
import { leafName } from "../../records/record.ts";
import { groupsOf } from "../../records/rows.ts";
import { linesOfValues, placeOf } from "./lines.ts";

/** What kind of thing each cell of a line is, and where its figures end. Null for a line that is no row of anything. */
function shapeOfLine({ phrases, page }: ParsedLine): string | null {
  if (phrases.length < 3 || !phrases.some(isValue) || phrases.some(({ text }) => text.endsWith(":"))) return null;
  const kinds = phrases.map((phrase) => (phrase.isValue ? phrase.tokens[0]?.type : "text"));
  const last = phrases.findLast(isValue);
  return `${kinds.join(" ")} ${Math.round(((last?.right ?? 0) / page.width) * 8)}`;
}

/** Whether a table's header has the names of two of a list's fields, or of half. */
function isTableOf({ columns }: Grid, leaves: readonly Leaf[]): boolean {
  const titles = new Set(columns.flatMap(({ title }) => nameWords(title)));
  return (
    leaves.filter(({ keys }) => nameWords(keys.at(-1) ?? "").some((word) => titles.has(word))).length >=
    Math.min(2, leaves.length)
  );
}

/** Lines that look like rows of a list, and gave no value. */
export function unreadRows(parsed: ParsedDocument, fields: Fields, values: readonly ExtractedValue[]): Problem[] {
  const lists = groupsOf(fields).flatMap(({ list, leaves }) =>
    list === null || leaves.length < 2 ? [] : { list, leaves },
  );
  if (!lists.length) return [];
  const used = linesOfValues(parsed, values);
  const isUnread = (line: ParsedLine) =>
    !used.has(line) &&
    !totalIn(line) &&
    !rowByLine(parsed)
      .get(line)
      ?.lines.some((other) => used.has(other));
  return lists.flatMap(({ list, leaves }) => {
    const own = linesOfValues(
      parsed,
      values.filter(({ path }) => leaves.some(({ name }) => name === leafName(path))),
    );
    const shapes = new Set([...own].flatMap((line) => shapeOfLine(line) ?? []));
    const isLikeItsRows = (line: ParsedLine) => shapes.has(shapeOfLine(line) ?? "");
    const tables = gridsOf(parsed).filter(
      (grid) =>
        !grid.rows.some(({ lines }) => lines.some((line) => used.has(line))) &&
        (isTableOf(grid, leaves) || (!own.size && grid.rows.length > 2)),
    );
    const priced = gridsOf(parsed)
      .filter(({ header, rows }) => header.length && rows.some(({ main }) => own.has(main)))
      .flatMap(({ rows }) => rows.filter(({ main }) => main.phrases.some(isPrice)));
    const inTables = new Set([...tables.flatMap(({ rows }) => rows), ...priced].map(({ main }) => main));
    const [first, ...others] = parsed.lines.filter(
      (line) => (inTables.has(line) || isLikeItsRows(line)) && isUnread(line),
    );
    if (!first) return [];
    const count = others.length ? `${others.length + 1} lines look like rows` : "A line looks like a row";
    return {
      kind: "unread-rows",
      message: `${count} of ${list} and gave no value, from ${placeOf(first)}`,
      fields: [list],
    };
  });
}

import type { Document, Page } from "../document.ts";
import { type Fields, leavesOf } from "../fields.ts";
import { sheetOf } from "../layout/sheet.ts";
import { locateAnswers, occurrencesOf } from "../locate.ts";
import { type Answer, leafName, pathText } from "../record.ts";
import { groupBy } from "../values/group-by.ts";
import type { Range } from "./ranges.ts";

/** Where a path enters its outermost list, or -1. */
const rowStep = ({ path }: Answer) => path.findIndex((step) => typeof step === "number");
const listOf = (answer: Answer) => pathText(answer.path.slice(0, rowStep(answer)));

/** Joins the answers for a document's ranges: rows in page order, and for other fields the surest value that is printed. */
export function mergeRanges(
  document: Document,
  locale: string,
  fields: Fields,
  parts: { range: Range; answers: Answer[] }[],
): Answer[] {
  if (parts.length === 1) return locateAnswers(document, locale, fields, parts[0]?.answers ?? []);
  const best = new Map<string, Answer>();
  const lists = new Map<string, Answer[][]>();
  const worth = (answer?: Answer) =>
    answer ? (answer.value === null ? 0 : 1 + answer.confidence + (answer.source ? 1 : 0)) : -1;
  for (const { range, answers } of parts) {
    const located = locateAnswers({ ...document, pages: range.pages }, locale, fields, answers);
    for (const answer of located.filter((one) => rowStep(one) < 0)) {
      if (worth(answer) > worth(best.get(pathText(answer.path)))) best.set(pathText(answer.path), answer);
    }
    for (const [list, cells] of groupBy(
      located.filter((one) => rowStep(one) >= 0),
      listOf,
    )) {
      const rows = [...groupBy(cells, (cell) => cell.path[rowStep(cell)]).values()];
      lists.set(list, [...(lists.get(list) ?? []), ...ownRows(rows, range, document, locale, fields)]);
    }
  }
  const cells = [...lists.values()].flatMap((rows) =>
    rows.flatMap((row, index) => row.map((cell) => ({ ...cell, path: cell.path.with(rowStep(cell), index) }))),
  );
  const merged = [...best.values(), ...cells];
  // Text that wraps over the end of a range is only found in the whole document.
  const whole = locateAnswers(document, locale, fields, merged);
  return merged.map((answer, index) => (answer.source ? answer : (whole[index] ?? answer)));
}

/** Leaves out rows that were taken from the context lines, since the neighbouring range has them. Real repeats stay. */
function ownRows(rows: Answer[][], range: Range, document: Document, locale: string, fields: Fields): Answer[][] {
  const leaves = new Map(leavesOf(fields).map((leaf) => [leaf.name, leaf.field]));
  const counter = (pages: Page[]) => {
    const sheet = sheetOf({ ...document, pages }, locale);
    return (row: Answer[]) =>
      Math.min(
        ...row.flatMap(({ path, normalized_value }) => {
          const field = leaves.get(leafName(path));
          const isPrinted = field && field.type !== "boolean" && field.type !== "enum";
          return isPrinted && normalized_value !== null ? occurrencesOf(sheet, field, normalized_value).length : [];
        }),
      );
  };
  const [inRange, inBefore, inAfter] = [counter(range.pages), counter(range.before), counter(range.after)];
  const keyOf = (row: Answer[]) => JSON.stringify(row.map((cell) => cell.normalized_value));
  const copies = groupBy(rows, keyOf);
  return rows.filter((row) => {
    const same = copies.get(keyOf(row)) ?? [];
    const excess = same.length - inRange(row);
    if (excess <= 0) return true;
    const fromBefore = Math.min(excess, inBefore(row));
    const fromAfter = Math.min(excess - fromBefore, inAfter(row));
    return same.indexOf(row) >= fromBefore && same.indexOf(row) < same.length - fromAfter;
  });
}

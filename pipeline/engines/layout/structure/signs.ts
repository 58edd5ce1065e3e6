import { memoize, remembered } from "../../../base/memo.ts";
import type { Phrase } from "../../../locate/parsed-document.ts";
import { overlapOf } from "../../../locate/parsed-document.ts";
import { sideMarks } from "../../../values/amount.ts";
import type { Grid } from "./table.ts";
import { columnOf, isPrice } from "./table.ts";

const DEBIT_WORD = /^(?:debit|débit|dr\.?|db)$/i;
const isAmountCell = ({ isValue, tokens }: Phrase) => isValue && tokens[0]?.type === "amount";

/** The amount that a mark in a cell of its own is about: the one just before it, else the next, else the last. */
function markedBy({ line: { phrases }, index }: Phrase): Phrase | undefined {
  const [before, after] = [phrases.slice(0, index), phrases.slice(index + 1)];
  return before.slice(-1).find(isPrice) ?? after.find(isAmountCell) ?? before.findLast(isAmountCell);
}

/** The amounts of a table that a column of signs makes negative. */
export const debitsIn = memoize((grid: Grid): Set<Phrase> => {
  const cells = grid.rows.flatMap(({ main }) => main.phrases);
  const { debit, credit } = sideMarks(cells[0]?.line.parsed.locale ?? "");
  const [isDebit, isCredit] = [new RegExp(`^(?:${debit})$`), new RegExp(`^(?:${credit})$`)];
  const column = (mark: Phrase) => cells.filter((cell) => overlapOf(cell, mark) > 0);
  const titleOver = (cell: Phrase) => grid.columns[columnOf(grid, cell)]?.title ?? "";
  const isMark = (cell: Phrase) => {
    if (DEBIT_WORD.test(cell.text)) return true;
    // A dash among figures stands for none, and a single letter may be a size or a tax code.
    if (cell.text === "-") return column(cell).every(({ text }) => /^[-+]$/.test(text)) && isSignColumn(cell);
    const sides = () => [...column(cell).map(({ text }) => text), ...titleOver(cell).split(/ ?\/ ?/)];
    return isDebit.test(cell.text) && (cell.text.length > 1 || sides().some((text) => isCredit.test(text)));
  };
  const isSignColumn = (dash: Phrase) => {
    const amount = markedBy(dash);
    const sharesColumn = amount !== undefined && columnOf(grid, amount) === columnOf(grid, dash);
    return sharesColumn || /[+±]|sign/i.test(titleOver(dash)) || column(dash).some(({ text }) => text === "+");
  };
  const known = new Map<string, boolean>();
  const marks = cells.filter(
    (cell) =>
      cell.text.length < 6 &&
      !cell.isValue &&
      remembered(known, `${cell.text} ${Math.round(cell.left)}`, () => isMark(cell)),
  );
  return new Set(marks.flatMap((mark) => markedBy(mark) ?? []));
});

import type { Phrase } from "../../../locate/parsed-document.ts";
import { heightOf, isValue, overlapOf } from "../../../locate/parsed-document.ts";
import type { Box } from "../../../read/page/document.ts";
import { boxAround } from "../../../read/page/document.ts";
import type { Column, Grid } from "./table.ts";

const SAMPLED_ROWS = 60;

/** Cells of several rows that stand over one another. */
interface Stack extends Box {
  cells: Phrase[];
}

function stacksOf({ rows }: Grid): Stack[] {
  const stacks: Stack[] = [];
  const cells = rows.slice(0, SAMPLED_ROWS).flatMap(({ main }) => main.phrases);
  for (const cell of cells.sort((a, b) => a.left - b.left)) {
    const last = stacks.at(-1);
    if (last && overlapOf(last, cell) > 0) Object.assign(last, boxAround([last, cell])).cells.push(cell);
    else stacks.push({ ...boxAround([cell]), cells: [cell] });
  }
  return stacks;
}

/** Figures are set to the right of their column, so their header is to their left however near the next one is. */
function leansLeft(stack: Stack, left: Box, right: Box): boolean {
  const isFlush = (edge: "left" | "right") =>
    stack.cells.every((cell) => Math.abs(cell[edge] - stack[edge]) < heightOf(cell) / 2);
  if (stack.cells.some(isValue)) return isFlush("right") || !isFlush("left");
  return overlapOf(left, stack) >= overlapOf(right, stack);
}

/** The columns, each widened to the cells that stand beside its header and under none. Null if there are no such cells. */
export function fittedColumns(grid: Grid): Column[] | null {
  const stacks = stacksOf(grid);
  const vacant = new Set(grid.columns.filter((column) => stacks.every((stack) => overlapOf(column, stack) <= 0)));
  const taken = new Map<Column, Stack>();
  for (const stack of stacks.filter((one) => grid.columns.every((column) => overlapOf(column, one) <= 0))) {
    const left = grid.columns.findLast((column) => column.right <= stack.left);
    const right = grid.columns.find((column) => column.left >= stack.right);
    const sides = left && right && !leansLeft(stack, left, right) ? [right, left] : [left, right];
    const column = sides.find((side) => side && vacant.delete(side));
    if (column) taken.set(column, stack);
  }
  for (const stack of stacks.filter(({ cells }) => cells.every(isValue))) {
    // Only the widest figures may reach under their header.
    const [column, other] = grid.columns.filter((one) => overlapOf(one, stack) > 0);
    if (column && !other && stack.cells.some((cell) => overlapOf(column, cell) <= 0)) taken.set(column, stack);
  }
  const fitted = grid.columns.map((column) => ({
    ...boxAround([column, taken.get(column) ?? column]),
    title: column.title,
  }));
  // A count or a number before each row often goes without a header.
  const [[lead], [first]] = [stacks, fitted];
  const isUntitled = lead && first && lead.right <= first.left && lead.cells.every(isValue);
  if (isUntitled && grid.header.length) return [{ ...boxAround([lead]), title: "" }, ...fitted];
  return taken.size ? fitted : null;
}

import { scoreExtraction } from "../../evaluators/extraction/extraction.ts";
import { seeded, shuffled } from "../../evaluators/statistics/random.ts";
import type { Block } from "../../harness/text/blocks.ts";
import type { Fields } from "../../pipeline/records/fields.ts";
import type { Scalar } from "../../pipeline/values/scalar.ts";

type Row = Record<string, Scalar>;

const ROWS = 2000;
const REPEATS = 3;
const COLUMNS = ["date", "reference", "payee", "quantity", "amount"];

function fieldsWith(tolerance?: number): Fields {
  const fields: Fields = {
    date: { type: "date" },
    reference: { type: "id" },
    payee: { type: "text" },
    quantity: { type: "number" },
    amount: { type: "money", tolerance },
  };
  return { rows: { type: "list", item: { type: "object", fields } } };
}

/** A synthetic statement. Dates, payees and quantities repeat, so that many pairings look nearly as good as the best. */
function statement(): Row[] {
  const random = seeded(1);
  const upTo = (most: number) => Math.ceil(random() * most);
  return Array.from({ length: ROWS }, (_, index) => ({
    date: new Date(Date.UTC(2024, 0, upTo(90))).toISOString().slice(0, 10),
    reference: `TX-${100_000 + index}`,
    payee: `Payee ${upTo(40)}`,
    quantity: upTo(5),
    amount: upTo(50_000) / 100,
  }));
}

function withAnError(row: Row, index: number): Row {
  const column = COLUMNS[index % COLUMNS.length] ?? "";
  return { ...row, [column]: column === "date" ? "2023-01-01" : typeof row[column] === "number" ? -1 : "misread" };
}

/** What one would write first: each labelled row takes the free row that has most cells in common with it. */
function plainScore(label: readonly Row[], output: readonly Row[]): number {
  const cellsOf = (row: Row) => COLUMNS.map((column) => row[column]);
  const free = output.map(cellsOf);
  let correct = 0;
  for (const wanted of label.map(cellsOf)) {
    const shared = free.map((cells) => cells.reduce<number>((sum, cell, at) => sum + Number(cell === wanted[at]), 0));
    const most = Math.max(...shared);
    free.splice(shared.indexOf(most), 1);
    correct += most;
  }
  return correct / (label.length * COLUMNS.length);
}

/** The median time in seconds, and the score. */
function timed(score: () => number): string[] {
  const passes = Array.from({ length: REPEATS }, () => {
    const start = performance.now();
    return { f1: score(), seconds: (performance.now() - start) / 1000 };
  });
  const median = passes.sort((a, b) => a.seconds - b.seconds)[REPEATS >> 1];
  return median ? [median.seconds.toFixed(2), median.f1.toFixed(3)] : [];
}

/** Times the scoring of one long list whose rows come in another order than the label's. */
export async function run(): Promise<Block[]> {
  const label = statement();
  const cases: [string, Row[], Fields][] = [
    ["all right", label, fieldsWith()],
    ["an error in every row", label.map(withAnError), fieldsWith()],
    ["the same, amounts with a tolerance", label.map(withAnError), fieldsWith(0.01)],
  ];
  const rows = cases.map(([name, inOrder, fields]) => {
    const output = shuffled(inOrder, seeded(2));
    const pawlScore = () => scoreExtraction(fields, { values: { rows: label } }, { rows: output }).score ?? 0;
    return [name, ...timed(pawlScore), ...timed(() => plainScore(label, output))];
  });
  return [
    { heading: `Scoring ${ROWS.toLocaleString("en-US")} shuffled rows of ${COLUMNS.length} cells` },
    { header: ["output", "Pawl (s)", "F1", "greedy (s)", "F1"], rows },
    {
      paragraph: `The median of ${REPEATS} passes. Pawl pairs rows optimally, compares by type and words a finding for each mistake; the greedy baseline only counts equal cells.`,
    },
  ];
}

import { type Fields, leavesOf, type ScalarField } from "../pipeline/fields.ts";
import { type Answer, pathText, type Values } from "../pipeline/record.ts";
import { type Cell, compareCells, type Label, OUTCOMES } from "./cells.ts";
import { type Mistake, misplacement, slipBetween } from "./mistakes.ts";
import { type Finding, quoted, type Score } from "./score.ts";

/** Correct, wrong, missed and invented cells. Averaged over repeats, they need not be whole. */
export type Counts = [correct: number, wrong: number, missed: number, invented: number];

export interface ExtractionScore extends Score {
  cells: Cell[];
  counts: Record<string, Counts>;
  /** For each value given: the engine's confidence, and whether it was right. */
  confidences: [number, boolean][];
}

const NOT_IN_DOCUMENT: Mistake = { kind: "not-in-document", explanation: "not in the document" };

export function sumCounts(all: Iterable<Counts>): Counts {
  const total: Counts = [0, 0, 0, 0];
  for (const counts of all) for (const index of [0, 1, 2, 3] as const) total[index] += counts[index];
  return total;
}

/** F1 as a fraction, so that documents pool by adding both parts. */
export function f1Parts([correct, wrong, missed, invented]: Counts): [number, number] {
  return [2 * correct, 2 * (correct + wrong) + missed + invented];
}

export function rates(counts: Counts): { precision: number; recall: number; f1: number } {
  const [correct, wrong, missed, invented] = counts;
  const [part, whole] = f1Parts(counts);
  if (!correct) return { precision: 0, recall: 0, f1: 0 };
  return {
    precision: correct / (correct + wrong + invented),
    recall: correct / (correct + wrong + missed),
    f1: part / whole,
  };
}

/** F1 over cells. `answers`, where the output is Pawl's own, add confidences and show what is not in the document. */
export function scoreExtraction(
  fields: Fields,
  label: Label,
  output: Values,
  answers: readonly Answer[] = [],
): ExtractionScore {
  const cells = compareCells(fields, label, output);
  const types = new Map(leavesOf(fields).map((leaf) => [leaf.name, leaf.field]));
  const byPath = new Map(answers.map((answer) => [pathText(answer.path), answer]));
  const answerFor = ({ found }: Cell) => (found ? byPath.get(pathText(found.path)) : undefined);
  const counts = new Map<string, Counts>();
  for (const { field, outcome } of cells) {
    const tally = counts.get(field) ?? [0, 0, 0, 0];
    counts.set(field, tally.with(OUTCOMES.indexOf(outcome), (tally[OUTCOMES.indexOf(outcome)] ?? 0) + 1) as Counts);
  }
  return {
    score: cells.length ? rates(sumCounts(counts.values())).f1 : null,
    findings: cells.flatMap((cell) =>
      cell.outcome === "correct"
        ? []
        : explain(cell, types.get(cell.field) ?? { type: "text" }, label.values, answerFor(cell)),
    ),
    cells,
    counts: Object.fromEntries(counts),
    confidences: cells.flatMap((cell): [number, boolean][] => {
      const answer = answerFor(cell);
      return answer ? [[answer.confidence, cell.outcome === "correct"]] : [];
    }),
  };
}

function explain(
  { field: name, outcome, expected, found }: Cell,
  field: ScalarField,
  label: Values,
  answer?: Answer,
): Finding {
  const path = (expected ?? found)?.path ?? [];
  const finding = (kind: string, message: string) => ({
    evaluator: "extraction",
    kind,
    field: name,
    message: `${pathText(path)} ${message}`,
  });
  const wanted = expected ? quoted(field, expected.value) : "empty";
  if (!found) return finding("missed", `should be ${wanted}, and nothing was found.`);
  const unprinted = answer && !answer.source && field.type !== "boolean" && field.type !== "enum";
  const mistake =
    (expected && slipBetween(field, expected.value, found.value)) ??
    misplacement(label, field, expected ? path : path.filter((step) => typeof step === "string"), found.value) ??
    (unprinted ? NOT_IN_DOCUMENT : null);
  return finding(
    mistake?.kind ?? outcome,
    `should be ${wanted}, not ${quoted(field, found.value)}${mistake ? `, which is ${mistake.explanation}` : ""}.`,
  );
}

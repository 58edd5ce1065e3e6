import { type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { type ExtractedValue, type Path, pathText, type Values } from "../../pipeline/records/record.ts";
import type { ScalarField } from "../../pipeline/values/scalar.ts";
import { mustBePrinted } from "../../pipeline/values/scalar.ts";
import { type Finding, quoted, type Score } from "../base/score.ts";
import { type Cell, compareCells, type Label, OUTCOMES } from "./cells.ts";
import { type Mistake, misplacementsIn, reversal, rowStepOf, slipBetween } from "./mistakes.ts";

/** Correct, wrong, missed and invented cells. Averaged over repeats, they need not be whole. */
export type Counts = [correct: number, wrong: number, missed: number, invented: number];

export interface ExtractionScore extends Score {
  cells: Cell[];
  counts: Record<string, Counts>;
  /** For each value given: the engine's confidence, and whether it was right. */
  confidences: [number, boolean][];
}

const NOT_IN_DOCUMENT: Mistake = { kind: "not-in-document", explanation: "not in the document" };

/** The index of a row that is not in the label, and has no neighbour there. */
const NO_ROW = -2;

export function sumCounts(all: Iterable<Counts>): Counts {
  const total: Counts = [0, 0, 0, 0];
  for (const counts of all) {
    total[0] += counts[0];
    total[1] += counts[1];
    total[2] += counts[2];
    total[3] += counts[3];
  }
  return total;
}

/** F1 as a fraction, so that documents pool by adding both parts. */
export function f1Parts({ 0: correct, 1: wrong, 2: missed, 3: invented }: Counts): [number, number] {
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

/** F1 over cells. `extractedValues`, where the output is Pawl's own, add confidences and show what is not in the document. */
export function scoreExtraction(
  fields: Fields,
  label: Label,
  output: Values,
  extractedValues: readonly ExtractedValue[] = [],
): ExtractionScore {
  const cells = compareCells(fields, label, output);
  const byPath = new Map(extractedValues.map((extracted) => [pathText(extracted.path), extracted]));
  const extractedFor = ({ found }: Cell) => (found ? byPath.get(pathText(found.path)) : undefined);
  const counts = new Map<string, Counts>();
  for (const { field, outcome } of cells) {
    const tally = counts.get(field) ?? [0, 0, 0, 0];
    tally[OUTCOMES.indexOf(outcome) as 0 | 1 | 2 | 3]++;
    counts.set(field, tally);
  }
  const faulty = cells.filter(({ outcome }) => outcome !== "correct");
  const explain = faulty.length ? explainer(fields, label.values, cells) : null;
  return {
    score: cells.length ? rates(sumCounts(counts.values())).f1 : null,
    findings: explain ? faulty.map((cell) => explain(cell, extractedFor(cell))) : [],
    cells,
    counts: Object.fromEntries(counts),
    confidences: cells.flatMap((cell): [number, boolean][] => {
      const extracted = extractedFor(cell);
      return extracted ? [[extracted.confidence, cell.outcome === "correct"]] : [];
    }),
  };
}

const rowOf = (path: Path) => path.slice(0, rowStepOf(path) + 1);

/** Gives a function that puts a cell's mistake into words. */
function explainer(
  fields: Fields,
  label: Values,
  cells: readonly Cell[],
): (cell: Cell, extracted?: ExtractedValue) => Finding {
  const types = new Map(leavesOf(fields).map((leaf) => [leaf.name, leaf.field]));
  const misplacement = misplacementsIn(label);
  const labelledRows = new Map<string, Path>([["", []]]);
  for (const { expected, found } of cells) {
    found?.path.forEach((step, index) => {
      if (!expected || typeof step !== "number") return;
      labelledRows.set(pathText(found.path.slice(0, index + 1)), expected.path.slice(0, index + 1));
    });
  }
  /** Where the label would hold a value that was found at this path. Nowhere, if its row has no partner. */
  const placeInLabel = (path: Path) => {
    const row = labelledRows.get(pathText(rowOf(path)));
    return row && [...row, ...path.slice(rowStepOf(path) + 1)];
  };

  return ({ field: name, outcome, expected, found }, extracted) => {
    const field: ScalarField = types.get(name) ?? { type: "text" };
    const place = expected?.path ?? placeInLabel(found?.path ?? []);
    const finding = (kind: string, message: string) => ({
      evaluator: "extraction",
      kind,
      field: name,
      message: `${pathText(place ?? found?.path ?? [])} ${message}.`,
    });
    const wanted = expected ? quoted(field, expected.value) : "empty";
    if (!found) return finding("missed", `should be ${wanted}, and nothing was found`);
    const isUnprinted = extracted && !extracted.source && mustBePrinted(field);
    const mistake =
      (expected && reversal(field, expected.value, found.value)) ??
      misplacement(place ?? found.path.map((step) => (typeof step === "number" ? NO_ROW : step)), found.value) ??
      (expected && slipBetween(field, expected.value, found.value)) ??
      (isUnprinted ? NOT_IN_DOCUMENT : null);
    const given = `${quoted(field, found.value)}${mistake ? `, which is ${mistake.explanation}` : ""}`;
    return finding(
      mistake?.kind ?? outcome,
      place ? `should be ${wanted}, not ${given}` : `is in a row that the label does not have, and holds ${given}`,
    );
  };
}

import { isAmount, type ScalarField } from "../pipeline/fields.ts";
import { leafName, type Path, pathText, type Scalar, scalarsOf, type Values, valueAt } from "../pipeline/record.ts";
import { lettersAndDigits } from "../pipeline/values/characters.ts";
import { valueKey } from "../pipeline/values/compare.ts";
import { scalarText } from "../pipeline/values/parse.ts";

export interface Mistake {
  kind: string;
  /** Completes "It is ...". */
  explanation: string;
}

const isRowIndex = (step: string | number) => typeof step === "number";

/** The kind of slip between a wrong value and the right one, judged by the two alone. */
export function slipBetween(field: ScalarField, expected: Scalar, found: Scalar): Mistake | null {
  const [right, wrong] = [scalarText(expected), scalarText(found)];
  if (field.type === "date") {
    const [year, month, day] = right.split("-");
    return wrong === `${year}-${day}-${month}`
      ? { kind: "day-month-swapped", explanation: "the right date with day and month swapped" }
      : null;
  }
  if (isAmount(field.type)) {
    const digits = (amount: string) => amount.replace(/[-.]/g, "").replace(/^0+|0+$/g, "");
    if (right.replace("-", "") === wrong.replace("-", ""))
      return { kind: "sign-lost", explanation: "the right amount with the wrong sign" };
    if (digits(right) && digits(right) === digits(wrong))
      return { kind: "scale-lost", explanation: "the right digits at the wrong scale" };
    return wrong !== "0" && right.startsWith(wrong)
      ? { kind: "cut-short", explanation: "the right amount, cut short" }
      : null;
  }
  const [whole, given] = [lettersAndDigits(right), lettersAndDigits(wrong)];
  if (whole === given) return { kind: "punctuation", explanation: "right but for its punctuation" };
  if (given && whole.includes(given)) return { kind: "cut-short", explanation: "the right value, cut short" };
  return whole && given.includes(whole)
    ? { kind: "overrun", explanation: "the right value with more text around it" }
    : null;
}

/** Where else in the label a wrongly placed value belongs. `path` is where the label has the right one. */
export function misplacement(label: Values, field: ScalarField, path: Path, found: Scalar): Mistake | null {
  const matches = (value: unknown) =>
    value !== null && typeof value !== "object" && valueKey(field, value as Scalar) === valueKey(field, found);
  const rowStep = path.findLastIndex(isRowIndex);
  if (rowStep >= 0) {
    const row = path.slice(0, rowStep + 1);
    const beside = scalarsOf(valueAt(label, row), row).find((cell) => matches(cell.value));
    if (beside)
      return { kind: "neighbouring-column", explanation: `the value of ${leafName(beside.path)} in the same row` };
    for (const offset of [-1, 1]) {
      if (matches(valueAt(label, path.with(rowStep, Number(path[rowStep]) + offset)))) {
        return { kind: "neighbouring-row", explanation: `the value of the row ${offset < 0 ? "above" : "below"}` };
      }
    }
  }
  // A row's wrong cell is not sought through the lists: in a long one, every value is somewhere.
  const elsewhere = Object.entries(label)
    .flatMap(([key, value]) => (rowStep >= 0 && Array.isArray(value) ? [] : scalarsOf(value, [key])))
    .find((cell) => leafName(cell.path) !== leafName(path) && matches(cell.value));
  return elsewhere ? { kind: "another-field", explanation: `the value of ${pathText(elsewhere.path)}` } : null;
}

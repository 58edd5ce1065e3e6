import { groupBy } from "../../pipeline/base/group-by.ts";
import { leafName, type Path, pathText, scalarsOf, type Values, valueAt } from "../../pipeline/records/record.ts";
import { foldText, lettersAndDigits } from "../../pipeline/values/characters.ts";
import { scalarText } from "../../pipeline/values/parse.ts";
import type { Scalar, ScalarField } from "../../pipeline/values/scalar.ts";
import { isAmount } from "../../pipeline/values/scalar.ts";

export interface Mistake {
  kind: string;
  /** Completes "which is ...". */
  explanation: string;
}

/** The index of the step at which a path enters its innermost row, or -1. */
export function rowStepOf(path: Path): number {
  return path.findLastIndex((step) => typeof step === "number");
}

/** Slips that are rarely chance, and so are named before any other explanation. */
export function reversal(field: ScalarField, expected: Scalar, found: Scalar): Mistake | null {
  const [right, wrong] = [scalarText(expected), scalarText(found)];
  const [year, month, day] = right.split("-");
  if (field.type === "date" && wrong === `${year}-${day}-${month}`) {
    return { kind: "day-month-swapped", explanation: "the right date with day and month swapped" };
  }
  return isAmount(field.type) && right.replace(/^-/, "") === wrong.replace(/^-/, "")
    ? { kind: "sign-lost", explanation: "the right amount with the wrong sign" }
    : null;
}

/** The kind of slip between a wrong value and the right one, judged by the two alone. */
export function slipBetween({ type }: ScalarField, expected: Scalar, found: Scalar): Mistake | null {
  const [right, wrong] = [scalarText(expected), scalarText(found)];
  if (isAmount(type)) {
    const digits = (amount: string) => amount.replace(/[-.]/g, "").replace(/^0+|0+$/g, "");
    if (digits(right) && digits(right) === digits(wrong)) {
      return { kind: "scale-lost", explanation: "the right digits at the wrong scale" };
    }
    // A parser that stops at the thousands mark keeps one side of it.
    const lastGroup = /\d(\d{3}(?:\.\d+)?)$/.exec(right.replace(/(\.\d\d)\d+$/, "$1"))?.[1];
    const isPart = right.startsWith(wrong) || Number(lastGroup) === Number(wrong);
    return wrong !== "0" && isPart ? { kind: "cut-short", explanation: "the right amount, cut short" } : null;
  }
  if (type !== "text" && type !== "id") return null;
  const [whole, given] = [lettersAndDigits(right), lettersAndDigits(wrong)];
  if (whole === given) return { kind: "punctuation", explanation: "right but for its punctuation" };
  if (given && whole.includes(given)) return { kind: "cut-short", explanation: "the right value, cut short" };
  return whole && given.includes(whole)
    ? { kind: "overrun", explanation: "the right value with more text around it" }
    : null;
}

const keyOf = (value: Scalar) => foldText(scalarText(value));

/** Gives a function that says where else in the label a value belongs, which was found for the place `path`. */
export function misplacementsIn(label: Values): (path: Path, found: Scalar) => Mistake | null {
  // A boolean is bound to equal some other one.
  const cells = scalarsOf(label).filter(({ value }) => typeof value !== "boolean");
  const byValue = groupBy(cells, ({ value }) => keyOf(value));
  const outsideRows = groupBy(
    cells.filter(({ path }) => rowStepOf(path) < 0),
    ({ value }) => keyOf(value),
  );
  return (path, found) => {
    if (typeof found === "boolean") return null;
    const key = keyOf(found);
    const holdsIt = (place: Path) => scalarsOf(valueAt(label, place), place).find(({ value }) => keyOf(value) === key);
    const step = rowStepOf(path);
    const beside = step >= 0 && holdsIt(path.slice(0, step + 1));
    if (beside) {
      return { kind: "neighbouring-column", explanation: `the value of ${leafName(beside.path)} in the same row` };
    }
    const offset = step >= 0 && [-1, 1].find((by) => holdsIt(path.with(step, Number(path[step]) + by)));
    if (offset) {
      return { kind: "neighbouring-row", explanation: `the value of the row ${offset < 0 ? "above" : "below"}` };
    }
    // A row's wrong cell is not sought through the lists: in a long one, every value is somewhere.
    const [elsewhere] = (step >= 0 ? outsideRows : byValue).get(key) ?? [];
    return elsewhere ? { kind: "another-field", explanation: `the value of ${pathText(elsewhere.path)}` } : null;
  };
}

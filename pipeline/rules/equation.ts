import Big from "big.js";

/** `12`, `tax`, `tax?` (absent counts as 0), `sum(items.amount)`, `last(rows.balance)` or `previous(rows.balance, opening)`. */
export type Operand =
  | { kind: "number"; value: string }
  | { kind: "field" | "sum" | "last"; field: string; optional: boolean }
  | { kind: "previous"; field: string; start: string | undefined; optional: boolean };

/** Products that add up to zero: the right side's terms have their signs turned. */
export type Equation = { sign: 1 | -1; factors: Operand[] }[];

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.]*`;
const OPERAND = new RegExp(
  String.raw`^(?:(sum|last|previous)\( *(${NAME}) *(?:, *(${NAME}) *)?\)|(${NAME}))(\?)?$`,
  "u",
);

/** Throws an Error that says what it could not read. Nothing here is ever run as code. */
export function parseEquation(text: string): Equation {
  const sides = text.split("=");
  if (sides.length !== 2) throw new Error('it needs exactly one "="');
  return sides.flatMap((side, index) =>
    side
      .trim()
      .split(/(?=[+-])/)
      .map((term) => ({
        sign: term.startsWith("-") === (index === 1) ? (1 as const) : (-1 as const),
        factors: term.replace(/^[+-]/, "").split("*").map(parseOperand),
      })),
  );
}

function parseOperand(raw: string): Operand {
  const text = raw.trim();
  if (/^\d+(\.\d+)?$/.test(text)) return { kind: "number", value: text };
  const [, call, argument, start, plain, mark] = OPERAND.exec(text) ?? [];
  const [field, optional] = [argument ?? plain, mark === "?"];
  if (!field || (start && call !== "previous")) {
    throw new Error(`"${text}" is not a number, a field, sum(field), last(field) or previous(field, start)`);
  }
  if (call === "previous") return { kind: call, field, start, optional };
  return { kind: call === "sum" || call === "last" ? call : "field", field, optional };
}

/** Left side minus right side, or null if a value that it needs is absent. */
export function imbalance(equation: Equation, amountOf: (operand: Operand) => Big | null): Big | null {
  let total = new Big(0);
  for (const { sign, factors } of equation) {
    let product = new Big(sign);
    for (const operand of factors) {
      const value =
        operand.kind === "number"
          ? new Big(operand.value)
          : (amountOf(operand) ?? (operand.optional ? new Big(0) : null));
      if (!value) return null;
      product = product.times(value);
    }
    total = total.plus(product);
  }
  return total;
}

import Big from "big.js";
import { groupBy } from "../base/group-by.ts";
import { type Fields, leavesOf } from "../records/fields.ts";
import { leafName, type Path, type Problem, pathText, scalarsOf, type Values } from "../records/record.ts";
import { parseValue, scalarText } from "../values/parse.ts";
import type { Scalar } from "../values/scalar.ts";
import { isIban, passesLuhn } from "./checksums.ts";
import { imbalance, type Operand, parseEquation } from "./equation.ts";
import { type Rule, wholeMatch } from "./rule.ts";

interface Cell {
  path: Path;
  value: Scalar;
}

/** The values outside lists, together with those of one row. */
type Scope = (name: string) => Cell | undefined;

const DEFAULT_TOLERANCE = 0.01;

/** The rules that a record breaks. Messages hold no values, since they end up in logs. */
export function brokenRules(rules: readonly Rule[], fields: Fields, values: Values, locale: string): Problem[] {
  if (!rules.length) return [];
  const leaves = new Map(leavesOf(fields).map((leaf) => [leaf.name, leaf]));
  const all = scalarsOf(values);
  const byName = groupBy(all, ({ path }) => leafName(path));
  const scopesFor = (names: string[]): Scope[] => {
    const outer: Scope = (name) => (leaves.get(name)?.list ? undefined : byName.get(name)?.[0]);
    const list = names.map((name) => leaves.get(name)?.list).find(Boolean);
    if (!list) return [outer];
    const inList = all.filter(({ path }) => leaves.get(leafName(path))?.list === list);
    const rows = groupBy(inList, ({ path }) => path.filter((step) => typeof step === "number").join());
    return [...rows.values()].map(
      (cells) => (name) => cells.find(({ path }) => leafName(path) === name) ?? outer(name),
    );
  };

  return rules.flatMap((rule) => {
    const broken = (cause: string, cells: (Cell | undefined)[]): Problem => ({
      kind: "rule",
      message: rule.message ? `${rule.message} (${cause})` : cause,
      fields: [...new Set(cells.flatMap((cell) => (cell ? pathText(cell.path) : [])))],
    });
    if (rule.field) {
      const field = leaves.get(rule.field)?.field ?? { type: "text" };
      const limit = (raw?: Scalar) => (raw === undefined ? undefined : parseValue(field, raw, locale));
      return (byName.get(rule.field) ?? []).flatMap((cell) =>
        valueFaults(rule, cell.value, limit(rule.min), limit(rule.max)).map((fault) =>
          broken(`${pathText(cell.path)} ${fault}`, [cell]),
        ),
      );
    }
    if (rule.order) {
      const names = rule.order;
      return scopesFor(names).flatMap((scope) => {
        const dates = names.flatMap((name) => scope(name) ?? []);
        return dates.flatMap((cell, index) => {
          const before = dates[index - 1];
          return before && before.value > cell.value
            ? [broken(`${pathText(before.path)} is after ${pathText(cell.path)}`, [before, cell])]
            : [];
        });
      });
    }
    return unbalanced(rule, scopesFor, byName).map(({ cause, cells }) => broken(cause, cells));
  });
}

function valueFaults(rule: Rule, value: Scalar, min?: Scalar, max?: Scalar): string[] {
  const text = scalarText(value);
  const compare = (limit: Scalar) =>
    /^\d{4}-/.test(text) ? text.localeCompare(String(limit)) : new Big(text).cmp(scalarText(limit));
  return [
    rule.pattern !== undefined && !wholeMatch(rule.pattern).test(text) && `does not match ${rule.pattern}`,
    min !== undefined && compare(min) < 0 && `is below ${min}`,
    max !== undefined && compare(max) > 0 && `is above ${max}`,
    rule.checksum === "iban" && !isIban(text) && "fails the IBAN check",
    rule.checksum === "luhn" && !passesLuhn(text) && "fails the Luhn check",
  ].filter((fault) => fault !== false);
}

function unbalanced(rule: Rule, scopesFor: (names: string[]) => Scope[], byName: Map<string, Cell[]>) {
  const equation = parseEquation(rule.equation ?? "");
  const operands = equation.flatMap((term) => term.factors).filter((operand) => operand.kind !== "number");
  const scopes = scopesFor(
    operands.filter(({ kind }) => kind === "field" || kind === "previous").map(({ field }) => field),
  );
  return scopes.flatMap((scope, index) => {
    const cellsOf = (operand: Operand): Cell[] => {
      if (operand.kind === "number") return [];
      if (operand.kind === "sum" || operand.kind === "last")
        return (byName.get(operand.field) ?? []).slice(operand.kind === "last" ? -1 : 0);
      const cell =
        operand.kind !== "previous"
          ? scope(operand.field)
          : index
            ? scopes[index - 1]?.(operand.field)
            : scope(operand.start ?? "");
      return cell ? [cell] : [];
    };
    const gap = imbalance(equation, (operand) =>
      cellsOf(operand).reduce<Big | null>((sum, { value }) => new Big(scalarText(value)).plus(sum ?? 0), null),
    );
    if (!gap || gap.abs().lte(rule.tolerance ?? DEFAULT_TOLERANCE)) return [];
    return [
      {
        cause: `${rule.equation} does not hold${scopes.length > 1 ? ` in row ${index + 1}` : ""}`,
        cells: operands.flatMap(cellsOf),
      },
    ];
  });
}

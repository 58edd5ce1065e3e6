import { z } from "zod";
import { messageOf } from "../base/errors.ts";
import { type Fields, leavesOf } from "../records/fields.ts";
import { parseValue } from "../values/parse.ts";
import { isAmount } from "../values/scalar.ts";
import { parseEquation } from "./equation.ts";

const bound = z.union([z.number(), z.string()]);

/** One of three forms, told apart by `field`, `order` or `equation`. */
export const ruleSchema = z.strictObject({
  field: z.string().optional(),
  pattern: z.string().optional(),
  min: bound.optional(),
  max: bound.optional(),
  checksum: z.enum(["iban", "luhn"]).optional(),
  order: z.array(z.string()).min(2).optional(),
  equation: z.string().optional(),
  tolerance: z.number().nonnegative().optional(),
  message: z.string().optional(),
});
export type Rule = z.infer<typeof ruleSchema>;

export function wholeMatch(pattern: string): RegExp {
  return new RegExp(`^(?:${pattern})$`);
}

/** Why a rule cannot be applied to these fields, or null if it can. */
export function ruleFault(rule: Rule, fields: Fields, locale: string): string | null {
  const leaves = leavesOf(fields);
  const leaf = (name: string) => {
    const found = leaves.find((other) => other.name === name);
    if (!found)
      throw new Error(`there is no field "${name}". The fields are ${leaves.map((other) => other.name).join(", ")}`);
    return found;
  };
  const need = (condition: unknown, cause: string) => {
    if (!condition) throw new Error(cause);
  };
  const inOneList = (names: string[]) =>
    need(
      new Set(names.flatMap((name) => leaf(name).list ?? [])).size <= 1,
      "it mixes the rows of two lists. Use sum(field) for one of them",
    );
  try {
    need(
      [rule.field, rule.order, rule.equation].filter(Boolean).length === 1,
      'it needs exactly one of "field", "order" and "equation"',
    );
    const checks = [rule.pattern, rule.min, rule.max, rule.checksum].some((check) => check !== undefined);
    need(checks === Boolean(rule.field), '"field" goes with at least one of "pattern", "min", "max" and "checksum"');
    if (rule.field) {
      const { field } = leaf(rule.field);
      if (rule.pattern) wholeMatch(rule.pattern);
      for (const limit of [rule.min, rule.max].filter((value) => value !== undefined)) {
        need(
          isAmount(field.type) || field.type === "date",
          `"min" and "max" need an amount or a date, and ${rule.field} is ${field.type}`,
        );
        need(parseValue(field, limit, locale) !== undefined, `${limit} cannot be read as ${field.type}`);
      }
    }
    for (const name of rule.order ?? []) need(leaf(name).field.type === "date", `${name} is not a date`);
    inOneList(rule.order ?? []);
    const operands = (rule.equation ? parseEquation(rule.equation) : [])
      .flatMap((term) => term.factors)
      .filter((operand) => operand.kind !== "number");
    for (const operand of operands) {
      need(isAmount(leaf(operand.field).field.type), `${operand.field} is not an amount`);
      need(operand.kind === "field" || leaf(operand.field).list, `${operand.kind}() needs a field of a list's rows`);
      if (operand.kind === "previous" && operand.start)
        need(isAmount(leaf(operand.start).field.type), `${operand.start} is not an amount`);
    }
    inOneList(operands.filter(({ kind }) => kind === "field" || kind === "previous").map(({ field }) => field));
    return null;
  } catch (error) {
    return messageOf(error);
  }
}

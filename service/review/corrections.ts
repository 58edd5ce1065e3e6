import { SetupError } from "../../pipeline/base/errors.ts";
import { parseJson } from "../../pipeline/base/exact-json.ts";
import { suggestion } from "../../pipeline/base/nearest.ts";
import { own } from "../../pipeline/base/own.ts";
import { withDeclaredNames } from "../../pipeline/records/declared-names.ts";
import { type Field, type Fields, leavesOf } from "../../pipeline/records/fields.ts";
import { parseRecord } from "../../pipeline/records/parse-record.ts";
import {
  hasScalar,
  isValues,
  type Path,
  type Problem,
  parsePath,
  pathText,
  scalarsOf,
  type Value,
  type Values,
  valueAt,
  valuesSchema,
} from "../../pipeline/records/record.ts";
import { recordProblems, type Target } from "../../pipeline/rules/validate.ts";
import { parseValue } from "../../pipeline/values/parse.ts";

/** A correction that cannot be taken. Nothing has been changed. */
export class CorrectionError extends SetupError {
  readonly problems: Problem[];

  constructor(problems: Problem[], remedy: string) {
    super(`${problems.map(({ message }) => message).join("; ")}. ${remedy}`);
    this.problems = problems;
  }
}

function refuse(message: string, remedy: string, fields?: string[]): never {
  throw new CorrectionError([{ kind: "correction", message, fields }], remedy);
}

function withValue(
  field: Field,
  current: Value,
  [step, ...rest]: Path,
  value: (field: Field) => Value,
  fail: (cause: string) => never,
): Value {
  if (step === undefined) return value(field);
  if (typeof step === "string") {
    const inner = field.type === "object" ? own(field.fields, step) : undefined;
    if (!inner) return fail(field.type === "list" ? "needs a row's number, as in items[1].amount" : "is not a field");
    return {
      ...(isValues(current) ? current : {}),
      [step]: withValue(inner, valueAt(current, [step]), rest, value, fail),
    };
  }
  const rows = Array.isArray(current) ? current : [];
  if (field.type !== "list" || step < 0 || step > rows.length)
    return fail(`has no such row. Rows count from 1, and ${rows.length + 1} adds one`);
  return rows.toSpliced(step, 1, withValue(field.item, rows[step] ?? null, rest, value, fail));
}

/** Applies `total=7.20` and `items[2].amount=3`. Nothing after the sign clears a value or removes a row; JSON sets a whole row or list. */
export function applyAssignments(fields: Fields, values: Values, assignments: readonly string[]): Values {
  const names = leavesOf(fields).map(({ name }) => name);
  const result = assignments.reduce<Value>((current, assignment) => {
    const [, name = "", text = ""] =
      /^([^=]+)=(.*)$/s.exec(assignment) ?? refuse("A correction has no sign", "Write it as FIELD=VALUE.");
    const valueFor = (field: Field): Value => {
      if (!text.trim() || (field.type !== "list" && field.type !== "object")) return text.trim() || null;
      try {
        return valuesSchema.parse({ value: parseJson(text) }).value ?? null;
      } catch {
        return refuse(`${name} is a whole ${field.type}`, "Give it as JSON, or set its fields one by one.");
      }
    };
    const path = Object.hasOwn(fields, name) ? [name] : parsePath(name);
    return withValue({ type: "object", fields }, current, path, valueFor, (cause) =>
      refuse(`"${name}" ${cause}`, cause === "is not a field" ? suggestion(name, names) : "Nothing was changed."),
    );
  }, values);
  return isValues(result) ? result : values;
}

/** Rows are removed last, so that each assignment's row numbers are those that the reviewer saw. */
function withoutEmptyRows(value: Value): Value {
  if (Array.isArray(value)) return value.filter(hasScalar).map(withoutEmptyRows);
  return isValues(value)
    ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withoutEmptyRows(inner)]))
    : value;
}

/**
 * The record with a reviewer's values in it. They must read as their types, and must not leave a rule broken that
 * they have a part in, unless `force` says that the document itself breaks it.
 */
export function checkedCorrection(target: Target, before: Values, given: Values, force: boolean): Values {
  const { fields, locale } = target;
  const named = withDeclaredNames(fields, given, (message) =>
    refuse(message.replace(/, so it is not scored.*/, ""), suggestion("", Object.keys(fields))),
  );
  const { values: parsed, unreadable } = parseRecord(fields, { ...before, ...named }, (field, raw) =>
    parseValue(field, raw, locale),
  );
  if (unreadable.length) {
    const problems = unreadable.map(({ path, field }) => ({
      kind: "unreadable-value",
      message: `${pathText(path)} cannot be read as ${field.type}`,
      fields: [pathText(path)],
    }));
    throw new CorrectionError(problems, "Correct it, or leave it empty if the document has none.");
  }
  const values = valuesSchema.parse(withoutEmptyRows(parsed));
  const changed = new Set(
    [...scalarsOf(values), ...scalarsOf(before)]
      .filter(({ path }) => valueAt(values, path) !== valueAt(before, path))
      .map(({ path }) => pathText(path)),
  );
  const known = new Set(recordProblems(target, before).map(({ message }) => message));
  const broken = recordProblems(target, values).filter(
    (problem) => !known.has(problem.message) || problem.fields?.some((field) => changed.has(field)),
  );
  if (broken.length && !force)
    throw new CorrectionError(broken, "Check the values. If the document itself is like that, add --force.");
  return values;
}

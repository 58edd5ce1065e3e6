import Big from "big.js";
import { distance } from "fastest-levenshtein";
import { isAmount, type ScalarField } from "../fields.ts";
import type { Scalar } from "../record.ts";
import { foldText, lettersAndDigits } from "./characters.ts";
import { daysBetween } from "./date.ts";
import { scalarText } from "./parse.ts";

const DEFAULT_SIMILARITY = 0.9;
const DECIMAL = /^-?\d+(\.\d+)?$/;

/** Two parsed values of a field are the same when their keys are, or when `keysAreClose`. */
export function valueKey(field: ScalarField, value: Scalar): string {
  const text = scalarText(value);
  if (isAmount(field.type) || field.type === "date" || field.type === "boolean") return text;
  const loose = field.match === "loose" || field.match === "fuzzy";
  return (loose && lettersAndDigits(text)) || foldText(text);
}

/** Whether values with different keys can still count as the same. */
export function isLenient(field: ScalarField): boolean {
  return isAmount(field.type) || field.type === "date" ? Boolean(field.tolerance) : field.match === "fuzzy";
}

export function keysAreClose(field: ScalarField, a: string, b: string): boolean {
  if (a === b) return true;
  if (!isLenient(field)) return false;
  const tolerance = field.tolerance ?? 0;
  if (field.type === "date") return Math.abs(daysBetween(a, b)) <= tolerance;
  if (isAmount(field.type)) return DECIMAL.test(a) && DECIMAL.test(b) && new Big(a).minus(b).abs().lte(tolerance);
  const longest = Math.max(a.length, b.length);
  const edits = Math.floor(longest * (1 - (field.similarity ?? DEFAULT_SIMILARITY)) + 1e-9);
  return Math.abs(a.length - b.length) <= edits && distance(a, b) <= edits;
}

export function sameValue(field: ScalarField, a: Scalar, b: Scalar): boolean {
  return keysAreClose(field, valueKey(field, a), valueKey(field, b));
}

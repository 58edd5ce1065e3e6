import Big from "big.js";
import { distance } from "fastest-levenshtein";
import { foldText, lettersAndDigits } from "./characters.ts";
import { dayNumber } from "./date.ts";
import { scalarText } from "./parse.ts";
import type { Scalar, ScalarField } from "./scalar.ts";
import { isAmount } from "./scalar.ts";

const DEFAULT_SIMILARITY = 0.9;
const DECIMAL = /^-?\d+(\.\d+)?$/;

/** A parsed value, made ready to be compared many times. */
export interface Comparable {
  key: string;
  /** Where an amount or a date with a tolerance lies. NaN otherwise. */
  position: number;
}

const isText = ({ type }: ScalarField) => type === "text" || type === "id";

/** Two parsed values of a field are the same when their keys are, or when `keysAreClose`. */
export function valueKey(field: ScalarField, value: Scalar): string {
  const text = scalarText(value);
  if (field.type === "enum")
    return field.values?.includes(text) && hasCaseTwin(field.values, text) ? text : foldText(text);
  if (!isText(field)) return text;
  const loose = field.match === "loose" || field.match === "fuzzy";
  return (loose && lettersAndDigits(text)) || foldText(text);
}

/** An enum may list both mW and MW. */
function hasCaseTwin(values: readonly string[], value: string): boolean {
  const lower = value.toLowerCase();
  return values.some((other) => other !== value && other.toLowerCase() === lower);
}

/** Whether values with different keys can still count as the same. */
export function isLenient(field: ScalarField): boolean {
  return isText(field) ? field.match === "fuzzy" : Boolean(field.tolerance);
}

export function comparable(field: ScalarField, key: string): Comparable {
  if (field.tolerance && field.type === "date") return { key, position: dayNumber(key) };
  return { key, position: field.tolerance && isAmount(field.type) && DECIMAL.test(key) ? Number(key) : Number.NaN };
}

export function areClose(field: ScalarField, a: Comparable, b: Comparable): boolean {
  if (a.key === b.key) return true;
  if (isText(field)) return field.match === "fuzzy" && areSimilar(a.key, b.key, field.similarity ?? DEFAULT_SIMILARITY);
  const tolerance = field.tolerance ?? 0;
  const excess = Math.abs(a.position - b.position) - tolerance;
  if (field.type === "date") return excess <= 0;
  // Exact decimals are slow, so they decide only what is too near the edge for doubles.
  const isNearEdge = Math.abs(excess) <= 1e-12 * (Math.abs(a.position) + tolerance);
  return isNearEdge ? new Big(a.key).minus(b.key).abs().lte(tolerance) : excess < 0;
}

function areSimilar(a: string, b: string, similarity: number): boolean {
  const edits = Math.floor(Math.max(a.length, b.length) * (1 - similarity) + 1e-9);
  return edits > 0 && Math.abs(a.length - b.length) <= edits && distance(a, b) <= edits;
}

export function keysAreClose(field: ScalarField, a: string, b: string): boolean {
  return a === b || (isLenient(field) && areClose(field, comparable(field, a), comparable(field, b)));
}

import { closest, distance } from "fastest-levenshtein";

/** A sentence that suggests the known name most like a mistyped one, or lists them all. */
export function suggestion(name: string, known: readonly string[]): string {
  if (!known.length) return "";
  const lower = known.map((other) => other.toLowerCase());
  const best = closest(name.toLowerCase(), lower);
  const isNear = distance(name.toLowerCase(), best) <= Math.max(2, name.length / 3);
  return isNear ? `Did you mean "${known[lower.indexOf(best)]}"?` : `Choose from: ${known.slice(0, 30).join(", ")}.`;
}

import { closest, distance } from "fastest-levenshtein";

/** The known name that this one is likely a slip for, if any. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  if (!known.length) return undefined;
  const lower = known.map((other) => other.toLowerCase());
  const best = closest(name.toLowerCase(), lower);
  return distance(name.toLowerCase(), best) <= Math.max(2, name.length / 3) ? known[lower.indexOf(best)] : undefined;
}

/** A sentence that suggests the known name most like a mistyped one, or lists them all. */
export function suggestion(name: string, known: readonly string[]): string {
  const meant = nearest(name, known);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  return known.length ? `Choose from: ${known.slice(0, 30).join(", ")}.` : "";
}

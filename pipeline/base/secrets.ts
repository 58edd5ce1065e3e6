/** Shorter keys are placeholders, for servers that need none, and would match ordinary words. */
const SHORTEST_KEY = 8;

/** Servers quote a bad key back. */
export function withoutKeys(text: string, keys: readonly (string | undefined)[]): string {
  return keys
    .map((key = "") => key.trim())
    .filter((key) => key.length >= SHORTEST_KEY)
    .reduce((rest, key) => rest.replaceAll(key, "[key]"), text)
    .replace(/\bsk-[\w*-]+/g, "[key]");
}

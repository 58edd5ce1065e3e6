export const MASK = "•••";

const PRIVATE_NUMBERS = [
  // IBANs, with or without their spaces.
  /\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,4})?\b/g,
  // Social security and national insurance numbers.
  /\b\d{3}-\d\d-\d{4}\b|\b[A-Z]{2} ?\d\d ?\d\d ?\d\d ?[A-D]\b/g,
  // Cards and accounts: eight digits or more, perhaps in groups. Dates, amounts and hashes are not.
  /(?<![\p{L}\d_-]|\d[.,])(?!\d{4}-\d\d-\d\d(?!\d)|\d\d-\d\d-\d{4}(?!\d))(?=(?:\d[ -]?){8})\d{2,}(?:[ -]\d{2,})*(?![\p{L}\d_-]|[.,]\d)/gu,
];

/** Hides the given secrets, and whatever looks like an account, card or national number. */
export function maskText(text: string, secrets: readonly string[] = []): string {
  const longestFirst = secrets.filter((secret) => secret.length >= 3).sort((a, b) => b.length - a.length);
  const patterns = longestFirst.map((secret) => {
    const characters = [...secret.replace(/\s/g, "")].map((character) =>
      character.replace(/[\\^$.*+?()[\]{}|/]/, "\\$&"),
    );
    return new RegExp(characters.join("\\s*"), "giu");
  });
  return [...patterns, ...PRIVATE_NUMBERS].reduce((masked, pattern) => masked.replace(pattern, MASK), text);
}

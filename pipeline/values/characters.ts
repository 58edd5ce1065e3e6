/** One spelling for the digits, dashes, quotes and spaces that keyboards and typesetters vary. */
export function plainCharacters(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.replace(/ {2,}/g, " ").trim();
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}|\0/gu, "")
    .replace(/[^\P{Nd}0-9]/gu, westernDigit)
    .replace(/\u066b/g, ".")
    .replace(/\u066c/g, ",")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[\u2018\u2019\u02bc]/g, "'")
    .replace(/[\u201c\u201d\u201e]/g, '"')
    .replace(/\s+/g, " ")
    .trim();
}

/** Unicode keeps each script's digits in order, from its zero. */
function westernDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let before = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(code - before - 1))) before++;
  return String(before % 10);
}

export const RAISED = "[²³¹⁰⁴-⁹]";

/** Text without regard to case, spacing or Unicode form. */
export function foldText(text: string): string {
  const plain = plainCharacters(text).replaceAll(" ", "").toLowerCase();
  // By way of upper case, ß meets SS and ς meets σ. A Turkish İ leaves a dot behind.
  return /^[ -~]*$/.test(plain) ? plain : plain.toUpperCase().toLowerCase().replaceAll("i\u0307", "i").normalize("NFC");
}

export function lettersAndDigits(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase().replace(/[^a-z\d]/g, "");
  return foldText(text).replace(/[^\p{L}\p{M}\p{N}]/gu, "");
}

const DIGIT_ZEROS = [0x0660, 0x06f0, 0x0966, 0x09e6, 0x0e50];

/** One spelling for the digits, dashes, quotes and spaces that keyboards and typesetters vary. */
export function plainCharacters(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.replace(/ {2,}/g, " ").trim();
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}|\0/gu, "")
    .replace(/[\u0660-\u0669\u06f0-\u06f9\u0966-\u096f\u09e6-\u09ef\u0e50-\u0e59]/g, westernDigit)
    .replace(/\u066b/g, ".")
    .replace(/\u066c/g, ",")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[\u2018\u2019\u02bc]/g, "'")
    .replace(/[\u201c\u201d\u201e]/g, '"')
    .replace(/\s+/g, " ")
    .trim();
}

function westernDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  return String(code - (DIGIT_ZEROS.findLast((zero) => zero <= code) ?? code));
}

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

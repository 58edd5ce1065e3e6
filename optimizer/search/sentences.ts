const BOUNDARY = /\s*\n\s*|(?<=[.!?]["”)]?) +(?=\p{Lu})/u;
const ABBREVIATION = /(?:\b(?:\p{L}\.\p{L}|vs|etc|incl|excl|approx)|(?<![\p{L}\d])\p{Lu}\p{Ll}{0,3})\.$/u;
const REFERS_BACK =
  /^(?:It|Its|They|Their|This|That|These|Those|Such|Otherwise|Then|Instead|But|If (?:so|not)|For example)\b/;

/** A text's sentences. One that makes no sense without the one before stays with it. */
export function sentencesOf(text: string): string[] {
  const sentences: string[] = [];
  for (const part of text
    .split(BOUNDARY)
    .map((one) => one.trim())
    .filter(Boolean)) {
    const last = sentences.at(-1);
    if (last && (ABBREVIATION.test(last) || REFERS_BACK.test(part))) sentences.splice(-1, 1, `${last} ${part}`);
    else sentences.push(part);
  }
  return sentences;
}

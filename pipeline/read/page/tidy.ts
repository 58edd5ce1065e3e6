const PLAIN_ASCII = /^[ -~\n]*$/;
const COLOUR_CODE = /(?!\s)\p{Cc}\[[\d;]*m/gu;
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff]|[^\P{Cc}\t\n\f\r]/gu;
// Persian and Indic spelling needs these joiners; beside Latin letters and digits they only break matching.
const STRAY_JOINERS = /(?<=^|[\s!-\u024f])(?:\u200c|\u200d)+|(?:\u200c|\u200d)+(?=$|[\s!-\u024f])/g;

/** NFC, with ordinary spaces and hyphens, ligatures spelled out and invisible characters removed. */
export function tidy(text: string): string {
  if (PLAIN_ASCII.test(text)) return text;
  return text
    .replace(/[\v\u0085\u2028\u2029]/g, "\n")
    .replace(/\p{Cs}/gu, "\ufffd")
    .replace(COLOUR_CODE, "")
    .replace(INVISIBLE, "")
    .replace(STRAY_JOINERS, "")
    .replace(/\p{Zs}/gu, " ")
    .replace(/[\u2010\u2011]/g, "-")
    .replace(/[\ufb00-\ufb06]/g, (ligature) => ligature.normalize("NFKC"))
    .normalize("NFC");
}

/** Tidy text on one line, with single spaces. */
export function oneLine(text: string): string {
  return tidy(text).replace(/\s+/g, " ").trim();
}

/** Digits that are set above the line, as cents and the numbers of footnotes are, so that they never join a figure. */
export function raised(text: string): string {
  return text.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(Number(digit)));
}

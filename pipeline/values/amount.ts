import Big from "big.js";
import { plainCharacters } from "./characters.ts";
import { conventionsOf } from "./conventions.ts";

const ISO_CODES = Intl.supportedValuesOf("currency").join("|");
const LOCAL_SYMBOLS = "RM|Rp|Rs|R|Fr|SFr|kr|Kr|zł|Kč|Ft|lei|лв|руб|грн|元|円|원";
/** A currency as printed beside an amount: a symbol such as US$, an ISO code or a local abbreviation. */
export const CURRENCY = `(?:[A-Z]{0,3}\\p{Sc}|(?:${ISO_CODES}|${LOCAL_SYMBOLS})(?!\\p{L})\\.?)`;

/** Words that multiply, with their powers of ten. */
const SCALE_WORDS: [string, number][] = [
  ["k|thousands?|tsd|tausend|mille|千", 3],
  ["万|萬|만", 4],
  ["lakhs?|lacs?", 5],
  ["million(?:s|en)?|mn|mln|mio|mill|millones|millón|milion[ei]|milhão|milhões|miljoen|百万|百萬", 6],
  ["crores?|千万|千萬", 7],
  ["億|亿|억", 8],
  ["billions?|bn|bln|mrd|mld|milliard(?:s|en?)?", 9],
  ["trillions?|tn|trn|兆", 12],
];
const SCALES = SCALE_WORDS.map(
  ([words, power]) => [new RegExp(`^ ?(?:${words})(?:(?![\\p{L}\\d])\\.?|(?=[円元원]))`, "iu"), power] as const,
);
const LETTER_POWERS: Record<string, number> = { M: 6, MM: 6, B: 9, T: 12 };
/** Thousands and millions of a currency: TEUR, kUSD, M€. */
const SCALED_CURRENCY = new RegExp(`^ ?([TKkM])(?=(?:\\p{Sc}|${ISO_CODES})$)`, "u");
/** Scales that mean one thing in English and another elsewhere. */
const UNCLEAR_SCALE = /^ ?(?:mil|billionen)(?!\p{L})/iu;

/** Currencies that are too like other words to be sought in a document. */
const OTHER_PREFIXES = "RMB|NIS|TL|Ksh|S/\\.?";
const PARTS = /^(\D*?)([.,]?\d(?:[\d.,]|[ '](?=\d))*)(?:[eE]([+-]?\d{1,2})(?!\d))?(.*)$/;
const PREFIX = new RegExp(`^[-+( ]*(?:(?:${CURRENCY}|${OTHER_PREFIXES})[-+( ]*){0,2}$`, "iu");
const SUFFIX = /^[-) ]*(?:(?:[\p{L}\p{Sc}%][\p{L}\p{Sc}./]*[23]?)[-) ]*){0,2}$/u;
/** A power or a footnote's number, which must not become one more digit. */
const RAISED_DIGIT = /\d[²³¹⁰⁴-⁹]/;
const CURRENCY_DOT = new RegExp(`^([-+( ]*${CURRENCY})(?<=\\.)(?=\\d)`, "u");
const HAS_CURRENCY = new RegExp(`(?<!\\p{L})${CURRENCY}`, "u");

export function hasCurrency(text: string): boolean {
  return HAS_CURRENCY.test(text);
}

/**
 * Reads an amount as people write it and gives its exact plain decimal, or null if it is none.
 * The locale settles only `1.234` and `1,234`; every other spelling reads the same everywhere.
 * `isMoney` says that a small m is a million, and not metres.
 */
export function parseAmount(text: string, locale: string, isMoney = false): string | null {
  if (RAISED_DIGIT.test(text)) return null;
  // "500/-" closes a sum of rupees or shillings.
  const parts = PARTS.exec(
    plainCharacters(text)
      .replace(CURRENCY_DOT, "$1 ")
      .replace(/ ?\/[-=]$/, ""),
  );
  if (!parts) return null;
  const [, prefix = "", digits = "", exponent = "0", tail = ""] = parts;
  const [scale, power] = scaleOf(digits, tail, isMoney || hasCurrency(prefix) || hasCurrency(tail));
  const suffix = tail.slice(scale.length);
  if (!PREFIX.test(prefix) || !SUFFIX.test(suffix) || UNCLEAR_SCALE.test(suffix)) return null;
  if (prefix.includes("(") !== suffix.includes(")") || /-.*-/.test(prefix)) return null;

  const plain = plainDigits(digits.replace(/[.,]$/, ""), locale);
  if (plain === null) return null;
  // "12,-" is twelve with no cents, where "12-" is minus twelve.
  const signs = /[.,]$/.test(digits) ? suffix.replace(/^-+/, "") : suffix;
  const negative = /[-(]/.test(prefix) || /^ ?-(?!\p{L})|-$|\bDR\b/iu.test(signs);
  const amount = new Big(`${plain}e${Number(exponent) + power}`);
  return amount.eq(0) ? "0" : (negative ? amount.neg() : amount).toFixed();
}

/** The start of `tail` that multiplies the digits, and its power of ten. */
function scaleOf(digits: string, tail: string, isMoney: boolean): [string, number] {
  if (!tail) return ["", 0];
  for (const [pattern, power] of SCALES) {
    const word = pattern.exec(tail);
    if (word) return [word[0], power];
  }
  const ofCurrency = SCALED_CURRENCY.exec(tail);
  if (ofCurrency) return [ofCurrency[0], ofCurrency[1] === "M" ? 6 : 3];

  const [found = "", space = "", letters = ""] = /^( ?)(mm?|b|t)(?![\p{L}\d])/iu.exec(tail) ?? [];
  const letter = letters.toUpperCase();
  // Receipts print a tax code after a price, as in "1,99 B" and "4.50T".
  const isTaxCode = /[.,]\d\d$/.test(digits) && (letter === "T" || (letter === "B" && space !== ""));
  const isUnit = !isMoney && !/^(?:MM|B| ?M)$/.test(found);
  return found && !isTaxCode && !isUnit ? [found, LETTER_POWERS[letter] ?? 0] : ["", 0];
}

function plainDigits(digits: string, locale: string): string | null {
  const marks = digits.match(/[., ']/g) ?? [];
  const last = marks.at(-1);
  if (last === undefined) return digits;
  const point = digits.lastIndexOf(last);
  const ambiguous = /^[1-9]\d{0,2}[.,]\d{3}$/.test(digits);
  const endsInDecimals = ambiguous
    ? last === (conventionsOf(locale).decimalMark === "comma" ? "," : ".")
    : (last === "." || last === ",") && digits.indexOf(last) === point;
  const whole = endsInDecimals ? digits.slice(0, point) : digits;
  // Groups of three, or the Indian groups of two before the last three.
  if (!/^\d*$|^\d{1,3}([., '])(?:\d{3}\1)*\d{3}$|^\d{1,2}(?:,\d{2})+,\d{3}$/.test(whole)) return null;
  return `${whole.replace(/\D/g, "") || "0"}${endsInDecimals ? `.${digits.slice(point + 1)}` : ""}`;
}

/** A JSON number, or a string where a double would lose digits. */
export function amountToJson(decimal: string): number | string {
  return decimal.replace(/^-?[0.]*|\./g, "").length > 15 ? decimal : Number(decimal);
}

/** Never in exponent form, and never through a locale. */
export function plainDecimal(amount: number | string): string {
  return new Big(amount).toFixed();
}

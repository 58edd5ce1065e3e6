import Big from "big.js";
import { plainCharacters } from "./characters.ts";

const LOCAL_SYMBOLS = "RM|Rp|Rs|R|Fr|SFr|kr|Kr|zł|Kč|Ft|lei|лв|руб|грн|元|円|원";
/** A currency as printed beside an amount: a symbol such as US$, an ISO code or a local abbreviation. */
export const CURRENCY = `(?:[A-Z]{0,3}\\p{Sc}|(?:${Intl.supportedValuesOf("currency").join("|")}|${LOCAL_SYMBOLS})(?!\\p{L})\\.?)`;

const SCALES: [RegExp, number][] = [
  [/^(?:[kK]| ?(?:[Tt]housand|Tsd\.?))(?![\p{L}\d])/u, 3],
  [/^(?:MM?| M| ?(?:[Mm]illions?|[Mm]n|Mio\.?))(?![\p{L}\d])/u, 6],
  [/^(?:B| ?(?:[Bb]illions?|[Bb]n|Mrd\.?))(?![\p{L}\d])/u, 9],
];

const PARTS = /^(\D*?)([.,]?\d(?:[\d.,]|[ '](?=\d))*)(?:[eE]([+-]?\d{1,2})(?!\d))?(.*)$/;
const PREFIX = new RegExp(`^[-+( ]*(?:${CURRENCY}[-+( ]*){0,2}$`, "iu");
const SUFFIX = /^[-) ]*(?:(?:[\p{L}\p{Sc}%][\p{L}\p{Sc}./]*[23]?)[-) ]*){0,2}$/u;
const CURRENCY_DOT = new RegExp(`^([-+( ]*${CURRENCY})(?<=\\.)(?=\\d)`, "u");
const HAS_CURRENCY = new RegExp(`(?<!\\p{L})${CURRENCY}`, "u");

const decimalMarks = new Map<string, string>();

function decimalMarkOf(locale: string): string {
  let mark = decimalMarks.get(locale);
  if (!mark) {
    mark = new Intl.NumberFormat(locale).format(1.5).includes(",") ? "," : ".";
    decimalMarks.set(locale, mark);
  }
  return mark;
}

export function hasCurrency(text: string): boolean {
  return HAS_CURRENCY.test(text);
}

/**
 * Reads an amount as people write it and gives its exact plain decimal, or null if it is none.
 * The locale settles only `1.234` and `1,234`; every other spelling reads the same everywhere.
 */
export function parseAmount(text: string, locale: string): string | null {
  const parts = PARTS.exec(plainCharacters(text).replace(CURRENCY_DOT, "$1 "));
  if (!parts) return null;
  const [, prefix = "", digits = "", exponent = "0", tail = ""] = parts;
  const [scale, power] = scaleOf(tail, prefix);
  const suffix = tail.slice(scale.length);
  if (!PREFIX.test(prefix) || !SUFFIX.test(suffix)) return null;
  if (prefix.includes("(") !== suffix.includes(")")) return null;

  // "12,-" is twelve with no cents, where "12-" is minus twelve.
  const dashedCents = /[.,]$/.test(digits) && suffix.startsWith("-");
  const plain = plainDigits(digits.replace(/[.,]$/, ""), locale);
  if (plain === null) return null;
  const negative =
    /[-(]/.test(prefix) || /\b(?:DR|Dr)\b/.test(suffix) || (!dashedCents && /^ ?-$|\P{L}-$/u.test(suffix));
  const amount = new Big(`${plain}e${Number(exponent) + power}`);
  return amount.eq(0) ? "0" : (negative ? amount.neg() : amount).toFixed();
}

function scaleOf(tail: string, prefix: string): [string, number] {
  // A small m is a million after a currency, and otherwise more likely metres.
  if (/^m(?![\p{L}\d])/u.test(tail) && hasCurrency(prefix)) return ["m", 6];
  for (const [pattern, power] of SCALES) {
    const found = pattern.exec(tail);
    if (found) return [found[0], power];
  }
  return ["", 0];
}

function plainDigits(digits: string, locale: string): string | null {
  const marks = digits.match(/[., ']/g) ?? [];
  const last = marks.at(-1);
  if (last === undefined) return digits;
  const point = digits.lastIndexOf(last);
  const ambiguous = /^[1-9]\d{0,2}[.,]\d{3}$/.test(digits);
  const endsInDecimals = ambiguous
    ? last === decimalMarkOf(locale)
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

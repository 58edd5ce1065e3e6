import Big from "big.js";
import { own } from "../base/own.ts";
import { plainCharacters, RAISED } from "./characters.ts";
import { conventionsOf } from "./conventions.ts";
import { CURRENCY, hasCurrency } from "./currency.ts";
import { scaleOf, UNCLEAR_SCALE } from "./scales.ts";

/** Currencies that are too like other words to be sought in a document. */
const OTHER_PREFIXES = "RMB|NIS|TL|Ksh|S/\\.?";
const PARTS = /^(\D*?)([.,]?\d(?:[\d.,]|[ '](?=\d))*)(?:[eE]([+-]?\d{1,2})(?!\d))?(.*)$/;
const PREFIX = new RegExp(`^[-+( ]*(?:(?:${CURRENCY}|${OTHER_PREFIXES})[-+( ]*){0,2}$`, "iu");
const SUFFIX = /^[-) ]*(?:(?:[\p{L}\p{Sc}%][\p{L}\p{Sc}./]*[23]?)[-) ]*){0,2}$/u;
/** A power, raised cents or a footnote's number, which must not become further digits. */
const RAISED_DIGIT = new RegExp(`\\d${RAISED}`);
const DEBIT_MARKS: Record<string, string> = { de: "S|Soll", nl: "Af|D", pt: "D", es: "D", it: "D", fr: "D" };
const CREDIT_MARKS: Record<string, string> = { de: "H|Haben", nl: "Bij|C", pt: "C", es: "H", it: "A", fr: "C" };

/** The letters that give a side of an account, in English and in the locale's language. Elsewhere S and D are tax codes. */
export function sideMarks(locale: string): { debit: string; credit: string } {
  const [language = ""] = locale.split("-");
  const marks = (english: string, table: Record<string, string>) =>
    [english, own(table, language)].filter(Boolean).join("|");
  return { debit: marks("DR|Dr|dr|DB|OD", DEBIT_MARKS), credit: marks("CR|Cr|cr", CREDIT_MARKS) };
}

/** A field of such a name holds debits alone, and needs no sign to say so. */
export const namesDebit = (name: string) => /debit|withdraw|(?:^|[._])out\b|charge|soll/i.test(name);

export function endsAsDebit(text: string, locale: string): boolean {
  return /\p{L}/u.test(text) && new RegExp(`(?<!\\p{L})(?:${sideMarks(locale).debit})\\.?$`, "u").test(text);
}
const CURRENCY_DOT = new RegExp(`^([-+( ]*${CURRENCY})(?<=\\.)(?=\\d)`, "u");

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
  const [scale, power] = scaleOf(
    digits,
    tail,
    isMoney || hasCurrency(prefix) || hasCurrency(tail) || (/^en-(?:GB|IE)/.test(locale) && tail === "p"),
    locale,
  );
  const suffix = tail.slice(scale.length);
  if (!PREFIX.test(prefix) || !SUFFIX.test(suffix) || UNCLEAR_SCALE.test(suffix)) return null;
  if (prefix.includes("(") !== suffix.includes(")") || /-.*-/.test(prefix)) return null;

  const plain = plainDigits(digits.replace(/[.,]$/, ""), locale);
  if (plain === null) return null;
  // "12,-" is twelve with no cents, where "12-" is minus twelve.
  const signs = /[.,]$/.test(digits) ? suffix.replace(/^-+/, "") : suffix;
  const negative = /[-(]/.test(prefix) || /^ ?-(?!\p{L})|-$|\bDR\b/iu.test(signs) || endsAsDebit(signs, locale);
  const amount = new Big(`${plain}e${Number(exponent) + power}`);
  return amount.eq(0) ? "0" : (negative ? amount.neg() : amount).toFixed();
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

/** The plain decimal with any zeros that end it in print. */
export function withPrintedDecimals(amount: number, printed: string): string {
  const padded = new Big(amount).toFixed(Math.min(20, /[.,](\d+)\D*$/.exec(printed)?.[1]?.length ?? 0));
  const digits = (text: string) => text.replace(/\D/g, "").replace(/^0+/, "");
  return digits(padded) === digits(printed) && new Big(padded).eq(amount) ? padded : plainDecimal(amount);
}

import { remembered } from "../base/memo.ts";
import { ISO_CODES } from "./currency.ts";

/** Words that multiply, with their powers of ten. */
const SCALE_WORDS: [string, number][] = [
  ["k|thousands?|tsd|tausend|mille|tys|tis|тыс|千", 3],
  ["万|萬|만", 4],
  ["lakhs?|lacs?", 5],
  ["million(?:s|en)?|mn|mln|mio|mill|millones|millón|milion[ei]|milhão|milhões|miljoen|млн|百万|百萬", 6],
  ["crores?|千万|千萬", 7],
  ["億|亿|억", 8],
  ["billions?|bn|bln|mrd|mld|milliard(?:s|en?)?|miljard|млрд", 9],
  ["trillions?|tn|trn|兆", 12],
];
const scalePattern = ([words, power]: [string, number]) =>
  [new RegExp(`^ ?(?:${words})(?:(?![\\p{L}\\p{M}\\d])\\.?|(?=[円元원]))`, "iu"), power] as const;
const SCALES = SCALE_WORDS.map(scalePattern);
const known = new Map<string, typeof SCALES>();

/** A language's own words come first: its billion may be another's trillion. One or two letters could be anything. */
function scalesIn(locale: string) {
  const [language = "en"] = locale.split("-");
  return remembered(known, language, () => {
    const samples = [3, 4, 5, 6, 7, 8, 9, 12].flatMap((power) => [1, 1.5, 2, 5].map((count) => ({ count, power })));
    const words = (["long", "short"] as const).flatMap((compactDisplay) => {
      const format = new Intl.NumberFormat(language, { notation: "compact", compactDisplay, numberingSystem: "latn" });
      return samples.flatMap(({ count, power }): [string, number][] => {
        const parts = format.formatToParts(count * 10 ** power);
        const partOf = (wanted: string) => parts.find(({ type }) => type === wanted)?.value ?? "";
        const word = partOf("compact").replace(/\.$/, "");
        return /^[\p{L}\p{M}]{3,}$/u.test(word) && partOf("integer") === String(Math.floor(count))
          ? [[word, power]]
          : [];
      });
    });
    return language === "en" ? SCALES : [...[...new Map(words)].map(scalePattern), ...SCALES];
  });
}
const LETTER_POWERS: Record<string, number> = { M: 6, MM: 6, B: 9, T: 12 };
/** Thousands and millions of a currency: TEUR, kUSD, M€. */
const SCALED_CURRENCY = new RegExp(`^ ?([TKkM])(?=(?:\\p{Sc}|${ISO_CODES})$)`, "u");
/** Scales that mean one thing in English and another elsewhere. */
export const UNCLEAR_SCALE = /^ ?(?:mil|billionen)(?!\p{L})/iu;

const CENTS = /^ ?(?:¢|(?:cents?|centimes?|pence|Rappen)(?![\p{L}\d/]))/iu;

/** The start of `tail` that multiplies the digits, and its power of ten. */
export function scaleOf(digits: string, tail: string, isMoney: boolean, locale: string): [string, number] {
  if (!tail) return ["", 0];
  for (const [pattern, power] of scalesIn(locale)) {
    const word = pattern.exec(tail);
    if (word) return [word[0], power];
  }
  const cents = CENTS.exec(tail) ?? (isMoney && !/[.,]\d\d$/.test(digits) ? /^p\b/.exec(tail) : null);
  if (cents) return [cents[0], -2];
  const ofCurrency = SCALED_CURRENCY.exec(tail);
  if (ofCurrency) return [ofCurrency[0], ofCurrency[1] === "M" ? 6 : 3];

  const [found = "", space = "", letters = ""] = /^( ?)(mm?|b|t)(?![\p{L}\d])/iu.exec(tail) ?? [];
  const letter = letters.toUpperCase();
  // Receipts print a tax code after a price, as in "1,99 B" and "4.50T".
  const isTaxCode = /[.,]\d\d$/.test(digits) && (letter === "T" || (letter === "B" && space !== ""));
  const isUnit = !isMoney && !/^(?:MM|B| ?M)$/.test(found);
  return found && !isTaxCode && !isUnit ? [found, LETTER_POWERS[letter] ?? 0] : ["", 0];
}

import { plainCharacters } from "./characters.ts";
import { conventionsOf } from "./conventions.ts";
import { localDateForms } from "./local-dates.ts";
import { isWeekday, monthNamed } from "./months.ts";

export interface FoundDate {
  start: number;
  end: number;
  /** The calendar day, as YYYY-MM-DD. */
  day: string;
}

type Reader = (parts: string[], locale: string) => string | null;

/** A raised ending comes out of a PDF as a word of its own. */
const DAY = "(\\d{1,2})(?:st|nd|rd|th|er|º| (?:st|nd|rd|th|er)(?= ))?";
const MONTH = "(\\p{L}[\\p{L}\\p{M}]{2,11})\\.?";
/** Two digits before a full year are a day, as the 31 is in "March 1 - March 31, 2025". */
const YEAR = String.raw`'?(\d{4}|\d{2}(?!, ?(?:19|20)\d\d| (?:19|20)\d\d$))(?![\d:]|[.,]\d)`;
const GAP = "(?: ?[-/.,] ?| del? | (?:day )?of | )?";

const FORMS: [RegExp, Reader][] = [
  [
    /(?<!\d)(\d{4}) ?[-/.年년] ?(\d{1,2}) ?[-/.月월] ?(\d{1,2})(?!\d)[日일]?/g,
    ([y, m, d], l) => calendarDay(commonYear(y, l), m, d),
  ],
  [/(?<!\d[.,]?)(\d{1,2}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{4}|\d{2}(?!\d|[.,]\d))/g, numericDay],
  [
    new RegExp(`(?<!\\d)(\\d{4})[- /]${MONTH}[- /](\\d{1,2})(?![\\d,]| \\d)`, "giu"),
    ([y, m, d], l) => namedDay(y, m, d, l),
  ],
  [new RegExp(`(?<!\\d)${DAY}${GAP}${MONTH}${GAP}${YEAR}`, "giu"), ([d, m, y], l) => namedDay(y, m, d, l)],
  [new RegExp(`(?<!\\p{L})${MONTH}[- /]?${DAY}(?: ?[-/,] ?| )${YEAR}`, "giu"), ([m, d, y], l) => namedDay(y, m, d, l)],
  [/(?<![\p{L}\d.,/-])((?:19|20)\d\d)(\d\d)(\d\d)(?![\d.,/-])/gu, ([y, m, d]) => calendarDay(y, m, d)],
];

const BUDDHIST_ERA = 543;

/** Thailand and Laos count from an earlier era. There, a year of two digits is one of the Buddhist era from 50 up. */
function commonYear(year = "", locale: string): string {
  if (!/^(?:th|lo)\b/.test(locale)) return year;
  const full = year.length === 2 && Number(year) >= 50 ? 2500 + Number(year) : Number(year);
  return full >= 2400 ? String(full - BUDDHIST_ERA) : year;
}

/** A year of another calendar, or a slip, which no reader would take as it stands. */
export function isOddYear(day: string, printed: string, locale: string): boolean {
  const hasOwnEra = /^(?:fa|ps|ne|am)\b|^ar-SA/.test(locale) && !/\d{4}/.test(printed);
  return hasOwnEra || !/^(?:19|20)/.test(day);
}

function numericDay([a, , b, given]: string[], locale: string): string | null {
  const c = commonYear(given, locale);
  const { first } = conventionsOf(locale);
  const yearFirst = c?.length === 2 && a?.length === 2 ? calendarDay(a, b, c) : null;
  if (first === "year" && yearFirst) return yearFirst;
  const [dayFirst, monthFirst] = [calendarDay(c, b, a), calendarDay(c, a, b)];
  return first === "month" ? (monthFirst ?? dayFirst) : (dayFirst ?? monthFirst);
}

function namedDay(year = "", name = "", day = "", locale: string): string | null {
  const month = monthNamed(name, locale);
  return month ? calendarDay(commonYear(year, locale), String(month), day) : null;
}

export function calendarDay(year = "", month = "", day = ""): string | null {
  // Two-digit years turn at 69, as in POSIX, so that a reading never depends on today's date.
  const fullYear = year.length === 2 ? Number(year) + (Number(year) < 69 ? 2000 : 1900) : Number(year);
  const date = new Date(Date.UTC(fullYear, Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists && fullYear >= 1000 ? date.toISOString().slice(0, 10) : null;
}

/** Every date in a text, from left to right. The locale settles only the order of day and month. */
export function findDates(text: string, locale: string): FoundDate[] {
  const found: FoundDate[] = [];
  if (!/\d/.test(text)) return found;
  for (const { pattern, months } of localDateForms(locale)) {
    for (const { 0: printed, index: start, groups: { year, month = "", day: date } = {} } of text.matchAll(pattern)) {
      const [end, day] = [
        start + printed.length,
        calendarDay(commonYear(year, locale), String(months.get(month.toLowerCase())), date),
      ];
      if (day && !found.some((other) => start < other.end && other.start < end)) found.push({ start, end, day });
    }
  }
  for (const [pattern, read] of FORMS) {
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      const [start, end] = [match.index, match.index + match[0].length];
      const day = found.some((other) => start < other.end && other.start < end) ? null : read(match.slice(1), locale);
      if (day) found.push({ start, end, day });
      else pattern.lastIndex = start + 1;
    }
  }
  return found.sort((a, b) => a.start - b.start);
}

/** Words around a date that leave its day as it is, unlike "before". */
const FILLERS = new Set("the on dated at den am vom um uhr le à a las el il em op г года р r".split(" "));
const CLOCK = String.raw`(?:\d{1,2}(?:[:h]\d\d|\.\d\d(?= Uhr))[\d:.]*(?: ?[ap]\.?m\.?)?|\d{1,2} ?[ap]\.?m\.?|(?<=T)\d{2,6})`;
const ZONE = String.raw`(?: ?(?:Z|UTC|[A-Z]{2,3}T|MES?Z|[+-]\d\d(?::?\d\d)?))`;
const TIME = new RegExp(`T?${CLOCK}${ZONE}{0,2}|^(?:Z|[+-]\\d\\d:\\d\\d)$`, "i");
/** As C and JavaScript print it: "Apr 5 10:00:00 2017". */
const TIME_BEFORE_YEAR = / \d\d:\d\d:\d\d(?: [A-Z]{3,4})?(?= \d{4}$)/;

/** The day that a text names as a whole, as YYYY-MM-DD. A weekday and a time beside it are passed over. */
export function parseDate(text: string, locale: string): string | null {
  const plain = plainCharacters(text).replace(TIME_BEFORE_YEAR, "");
  const [date] = findDates(plain, locale);
  if (!date) return null;
  const around = `${plain.slice(0, date.start)} ${plain.slice(date.end).replace(TIME, "")}`;
  const words = around.split(/[ ,.()]+/).filter((word) => word !== "" && word !== "-");
  return words.every((word) => FILLERS.has(word.toLowerCase()) || isWeekday(word, locale)) ? date.day : null;
}

/** Days since 1970, or NaN for anything but a real day as YYYY-MM-DD. */
export function dayNumber(day: string): number {
  const [, year, month, date] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(day) ?? [];
  return calendarDay(year, month, date) ? Date.parse(day) / 86_400_000 : Number.NaN;
}

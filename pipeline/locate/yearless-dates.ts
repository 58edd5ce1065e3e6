import { conventionsOf } from "../values/conventions.ts";
import type { FoundDate } from "../values/date.ts";
import { calendarDay, dayNumber, findDates } from "../values/date.ts";
import { monthNamed } from "../values/months.ts";
import type { MonthDay } from "./period.ts";
import { lastUpTo, periodEnd } from "./period.ts";

const NAME = String.raw`\p{L}{3,9}\.?`;
const END = String.raw`(?![\d%]|[/.,:-]\d)`;
const sticky = (form: string) => new RegExp(`${form}(?= |$)`, "uy");
const FORMS = [
  String.raw`(?<a>\d\d?)\/(?<b>\d\d)${END}`,
  String.raw`(?<a>\d\d)(?:\.|-)(?<b>\d\d)(?:\.|(?<=-\d\d))${END}`,
  String.raw`(?<name>${NAME}) (?<a>\d\d?)${END}`,
  String.raw`(?<a>\d\d?)\.?[ -]?(?<name>${NAME})(?!\p{L})`,
].map(sticky);
/** Where cents follow a comma, "03.11" is no amount. */
const FORMS_WITH_POINT = [...FORMS, sticky(String.raw`(?<a>[0-3]\d)\.(?<b>0[1-9]|1[0-2])${END}`)];

/** "March 2025", and "March 1 - 31, 2025". */
const MONTH_OF_YEAR = new RegExp(
  String.raw`(${NAME}),? (?:\d\d? ?[-–] ?\d\d?,? )?((?:19|20)\d\d)(?![\d.,/-]?\d)`,
  "gu",
);

interface Opening {
  start: number;
  end: number;
  a: number;
  b: number;
  /** 0 where the month is one of the two numbers. */
  month: number;
}

/** The one or two days without a year that a text opens with: a transaction's, and that of its posting. */
function openingsOf(text: string, locale: string): Opening[] {
  for (const form of conventionsOf(locale).decimalMark === "comma" ? FORMS_WITH_POINT : FORMS) {
    const found: Opening[] = [];
    form.lastIndex = 0;
    for (let match = form.exec(text); match && found.length < 2; match = form.exec(text)) {
      const { a, b, name } = match.groups ?? {};
      const month = name ? monthNamed(name, locale) : 0;
      if (month === undefined) break;
      found.push({ start: match.index, end: form.lastIndex++, a: Number(a), b: Number(b), month });
    }
    const dated = found.length === 1 && findDates(text, locale).some(({ start }) => start === 0);
    if (found.length) return dated ? [] : found;
  }
  return [];
}

/** The days that a text names with their year. A month alone stands for its middle. */
function daysNamedIn(text: string, locale: string): number[] {
  if (!/\d\d/.test(text)) return [];
  const dates = findDates(text, locale).map(({ day }) => day);
  const months = [...(dates.length ? [] : text.matchAll(MONTH_OF_YEAR))].flatMap(
    ([, name = "", year]) => calendarDay(year, String(monthNamed(name, locale)), "15") ?? [],
  );
  return [...dates, ...months].map(dayNumber);
}

/** Dates for the cells that open with a day and a month alone, where several lines begin so. By each cell's text. */
export function yearlessDates(
  lines: readonly (readonly string[])[],
  locale: string,
): Map<string, (FoundDate & { isUnclear: boolean })[]> {
  const opens = (text = "") => /^(?:\d|\S+ \d)/.test(text) && openingsOf(text, locale).length > 0;
  if (lines.filter(([first]) => opens(first)).length < 2) return new Map();
  const texts = new Set(lines.flatMap((cells) => cells.slice(0, 2)).filter(opens));
  const openings = [...texts].flatMap((text) => openingsOf(text, locale));
  const numeric = openings.filter(({ month }) => !month);
  const isDayFirst =
    numeric.some(({ a }) => a > 12) || (!numeric.some(({ b }) => b > 12) && conventionsOf(locale).first === "day");
  const monthDayOf = ({ a, b, month }: Opening): MonthDay => (month ? [month, a] : isDayFirst ? [b, a] : [a, b]);
  const named = lines.flat().map((text) => (texts.has(text) ? [] : daysNamedIn(text, locale)));
  const end = periodEnd(openings.map(monthDayOf), named);
  if (!end) return new Map();
  const datesIn = (text: string) =>
    openingsOf(text, locale).flatMap((opening) => {
      const day = lastUpTo(end.day, monthDayOf(opening));
      return day ? { start: opening.start, end: opening.end, day, isUnclear: end.isUnclear } : [];
    });
  return new Map([...texts].map((text) => [text, datesIn(text)]));
}

import { conventionsOf } from "../values/conventions.ts";
import type { FoundDate } from "../values/date.ts";
import { calendarDay, dayNumber, findDates } from "../values/date.ts";
import { monthNamed } from "../values/months.ts";

const NAME = String.raw`\p{L}{3,9}\.?`;
const END = String.raw`(?![\d%]|[/.,:-]\d)`;
const FORMS = [
  String.raw`(?<a>\d\d?)\/(?<b>\d\d)${END}`,
  String.raw`(?<a>\d\d)(?:\.|-)(?<b>\d\d)(?:\.|(?<=-\d\d))${END}`,
  String.raw`(?<name>${NAME}) (?<a>\d\d?)${END}`,
  String.raw`(?<a>\d\d?)\.?[ -]?(?<name>${NAME})(?!\p{L})`,
].map((form) => new RegExp(`${form}(?= |$)`, "uy"));

/** A statement's rows are mostly before its date, and a due date a little after. */
const DAYS_AFTER = 62;
const DAYS_A_YEAR = 366;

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
  for (const form of FORMS) {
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

/**
 * Dates for the cells that open with a day and a month alone, where several lines begin so. The year is the one that puts
 * each nearest before the document's own dates, so that it turns at New Year. By each cell's text.
 */
export function yearlessDates(
  lines: readonly (readonly string[])[],
  locale: string,
): Map<string, (FoundDate & { isUnclear: boolean })[]> {
  const opens = (text = "") => /^(?:\d|\S+ \d)/.test(text) && openingsOf(text, locale).length > 0;
  if (lines.filter(([first]) => opens(first)).length < 2) return new Map();
  const texts = [...new Set(lines.flatMap((cells) => cells.slice(0, 2)))].filter(opens);
  const others = lines.flat().filter((text) => !texts.includes(text));
  const days = others.flatMap((text) => findDates(text, locale).map(({ day }) => dayNumber(day))).sort((a, b) => a - b);
  const anchor = days[days.length >> 1];
  if (anchor === undefined) return new Map();
  const isUnclear = days.filter((day) => Math.abs(day - anchor) > DAYS_A_YEAR / 2).length * 3 >= days.length;
  const numeric = texts.flatMap((text) => openingsOf(text, locale)).filter(({ month }) => !month);
  const isDayFirst =
    numeric.some(({ a }) => a > 12) || (!numeric.some(({ b }) => b > 12) && conventionsOf(locale).first === "day");
  const latest = new Date((anchor + DAYS_AFTER) * 86_400_000).toISOString().slice(0, 10);
  const dayOf = ({ a, b, month }: Opening) => {
    const [ofMonth, date] = month ? [month, a] : isDayFirst ? [b, a] : [a, b];
    const years = [0, 1].map((back) => String(Number(latest.slice(0, 4)) - back));
    return years.map((year) => calendarDay(year, String(ofMonth), String(date))).find((day) => day && day <= latest);
  };
  const datesIn = (text: string) =>
    openingsOf(text, locale).flatMap((opening) => {
      const day = dayOf(opening);
      return day ? { start: opening.start, end: opening.end, day, isUnclear } : [];
    });
  return new Map(texts.map((text) => [text, datesIn(text)]));
}

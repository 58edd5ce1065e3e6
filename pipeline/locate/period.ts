import { calendarDay, dayNumber } from "../values/date.ts";
export type MonthDay = [month: number, day: number];

const DAYS_A_YEAR = 366;
/** A statement's rows are mostly before its date, and a due date a little after. */
const DAYS_AFTER = 62;
/** A date this close to the rows is about them, and not about some fee schedule. */
const NEAR_DAYS = 45;
const LEAP_YEAR = "2000";

const dayAt = (number: number) => new Date(number * 86_400_000).toISOString().slice(0, 10);

/** The last time that this day came round, up to a day's number. */
export function lastUpTo(latest: number, [month, day]: MonthDay): string | undefined {
  const year = Number(dayAt(latest).slice(0, 4));
  return [year, year - 1]
    .flatMap((one) => calendarDay(String(one), String(month), String(day)) ?? [])
    .find((one) => dayNumber(one) <= latest);
}

/** The shortest stretch of the year that has all these days, which may run across New Year. */
function stretchOf(days: readonly MonthDay[]): { last: MonthDay; length: number } | undefined {
  const placed = days
    .map((day) => ({ day, place: dayNumber(calendarDay(LEAP_YEAR, String(day[0]), String(day[1])) ?? "") }))
    .filter(({ place }) => !Number.isNaN(place))
    .sort((a, b) => a.place - b.place);
  const stretches = placed.map(({ day, place }, index) => {
    const next = placed[index + 1]?.place ?? (placed[0]?.place ?? 0) + DAYS_A_YEAR;
    return { last: day, length: DAYS_A_YEAR - (next - place) };
  });
  return stretches.sort((a, b) => a.length - b.length)[0];
}

/** The end of a period that is printed as one, if all these days are within it. */
function endOfRange(days: readonly MonthDay[], [start = 0, end = 0, more]: readonly number[]): number | undefined {
  const isWithin = (day: MonthDay) => !(dayNumber(lastUpTo(end, day) ?? "") < start);
  return more === undefined && end > start && end - start < DAYS_A_YEAR && days.every(isWithin) ? end : undefined;
}

/** Where the year ends that these days fall in, going by the days that each cell of the document names in full. */
export function periodEnd(
  days: readonly MonthDay[],
  inCells: readonly (readonly number[])[],
): { day: number; isUnclear: boolean } | undefined {
  const printed = inCells.map((cell) => endOfRange(days, cell)).filter((end) => end !== undefined);
  if (printed[0] !== undefined && new Set(printed).size === 1) return { day: printed[0], isUnclear: false };
  const named = inCells.flat();
  const middle = named.toSorted((a, b) => a - b)[named.length >> 1];
  const stretch = stretchOf(days);
  if (middle === undefined || !stretch) return undefined;
  const isDisputed = (end: number, ends: readonly number[]) =>
    ends.filter((other) => Math.abs(other - end) > DAYS_A_YEAR / 2).length * 3 >= ends.length;
  // Rows from most of a year show no beginning of their own.
  if (stretch.length > DAYS_A_YEAR / 2) return { day: middle + DAYS_AFTER, isUnclear: isDisputed(middle, named) };
  const ends = named.flatMap((day) => {
    const end = dayNumber(lastUpTo(day + stretch.length + NEAR_DAYS, stretch.last) ?? "");
    return end >= day - NEAR_DAYS ? end : [];
  });
  const end = ends.sort((a, b) => a - b)[ends.length >> 1];
  return end === undefined
    ? { day: middle + DAYS_AFTER, isUnclear: true }
    : { day: end, isUnclear: isDisputed(end, ends) };
}

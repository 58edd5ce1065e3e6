import { once } from "../base/memo.ts";
import { type Conventions, conventionsOf, hasOwnConventions, isContradicted, withConventions } from "./conventions.ts";
import { CURRENCY } from "./currency.ts";
import { findDates, isOddYear, parseDate } from "./date.ts";
import { parseValue } from "./parse.ts";
import type { Scalar } from "./scalar.ts";
import { isAmount, type ScalarField } from "./scalar.ts";

/** A weak sign may be something else: `10,11` can be two pages, and `1-15-20` a house number. */
const [WEAK, STRONG] = [1, 2];

type Votes<Side extends string> = [side: Side, weight: number][];

const START = String.raw`(?<![\p{L}\d]|\d[-/.,:])`;
const NUMERIC_DATE = new RegExp(String.raw`${START}(\d\d?)([-/.])(\d\d?)\2((?:19|20)?\d\d)(?![-/.,]?\d)`, "gu");
const FIGURE = new RegExp(
  String.raw`(?:(?<!\p{L})(${CURRENCY}) ?-?|${START})(\d+(?:[.,]\d+)+)(?![.,]?\d|[-/:]\d)(?: ?(${CURRENCY}|Uhr|[ap]\.?m\b))?`,
  "gu",
);

function dateVotes(text: string, locale: string): Votes<"day" | "month"> {
  const isYearFirst = conventionsOf(locale).first === "year";
  const votes: Votes<"day" | "month"> = [];
  if (/\b(?:dd|tt|jj)[-/.]mm[-/.](?:yy|jj|aa)/i.test(text)) votes.push(["day", STRONG]);
  if (/\bmm[-/.]dd[-/.]yy/i.test(text)) votes.push(["month", STRONG]);
  const spelledOut = once(
    () =>
      new Set(
        findDates(text, locale).flatMap(({ start, end, day }) =>
          /\p{L}|^\d{4}/u.test(text.slice(start, end)) ? day : [],
        ),
      ),
  );
  for (const [printed, a = "", separator, b = "", year = ""] of text.matchAll(NUMERIC_DATE)) {
    if (isYearFirst && year.length === 2) continue;
    const [dayFirst, monthFirst] = (["day", "month"] as const).map(
      (first) => findDates(printed, withConventions(locale, { first, decimalMark: "point" }))[0]?.day,
    );
    if (!dayFirst || !monthFirst || Number(a) === Number(b)) continue;
    if (dayFirst === monthFirst) {
      const isPlainlyDate = year.length === 4 || separator === "/" || printed.length === 8;
      votes.push([Number(a) > 12 ? "day" : "month", isPlainlyDate ? STRONG : WEAK]);
    } else if (spelledOut().has(dayFirst) !== spelledOut().has(monthFirst))
      votes.push([spelledOut().has(dayFirst) ? "day" : "month", STRONG]);
  }
  return votes;
}

function markVotes(text: string): Votes<Conventions["decimalMark"]> {
  return [...text.matchAll(FIGURE)].flatMap(([, before = "", digits = "", after = ""]): Votes<"point" | "comma"> => {
    if (/^(?:Uhr|[ap]\.?m)$/.test(after)) return [];
    if (/^\d{1,3}(?:(?:,\d{3})+\.\d+|(?:,\d{3}){2,})$/.test(digits)) return [["point", STRONG]];
    if (/^\d{1,3}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})$/.test(digits)) return [["comma", STRONG]];
    if (/^\d+[.,]\d\d$/.test(digits))
      return [[digits.includes(",") ? "comma" : "point", before || after ? STRONG : WEAK]];
    // The place of a currency's sign goes with a way of writing thousands.
    if (/^[1-9]\d{0,2},\d{3}$/.test(digits) && /^(?:US)?[$£¥₹]$/.test(before)) return [["point", STRONG]];
    return /^[1-9]\d{0,2}\.\d{3}$/.test(digits) && /^(?:€|EUR)/.test(after) ? [["comma", STRONG]] : [];
  });
}

/** The side that clearly outweighs the other, if one does. Otherwise `usual`, which is in doubt if anything speaks against it. */
function settle<Side extends string>(votes: Votes<Side>, usual: Side): { side: Side; isContradicted: boolean } {
  const weightOf = (wanted: (side: Side) => boolean) =>
    votes.reduce((sum, [side, weight]) => sum + (wanted(side) ? weight : 0), 0);
  const leads = (side: Side) =>
    weightOf((one) => one === side) >= Math.max(STRONG, 3 * weightOf((other) => other !== side));
  const shown = [...new Set(votes.map(([side]) => side))].find(leads);
  return { side: shown ?? usual, isContradicted: !shown && votes.some(([side]) => side !== usual) };
}

/** The locale, with the day order and the decimal mark that a text shows where it shows them. */
export function localeShownBy(text: string, locale: string): string {
  if (hasOwnConventions(locale)) return locale;
  const usual = conventionsOf(locale);
  const mark = settle(markVotes(text), usual.decimalMark);
  // Nobody who writes a decimal comma puts the month first.
  const isUnlikely = usual.first === "month" && mark.side === "comma" && usual.decimalMark === "point";
  const order = settle<Conventions["first"]>(dateVotes(text, locale), isUnlikely ? "day" : usual.first);
  return withConventions(locale, { first: order.side, decimalMark: mark.side }, [
    ...(order.isContradicted ? (["dates"] as const) : []),
    ...(mark.isContradicted ? (["amounts"] as const) : []),
  ]);
}

/** Between them, these two read every ambiguous date and amount both ways. */
export const OPPOSITES = ["en-US", "de-DE"] as const;

export function readsTwoWays(field: ScalarField, raw: Scalar): boolean {
  const isFigure = field.type === "date" || isAmount(field.type);
  return isFigure && parseValue(field, raw, OPPOSITES[0]) !== parseValue(field, raw, OPPOSITES[1]);
}

/** Whether a value can be read two ways: in a document that writes such values in both, or as a year of another calendar. */
export function isUnsettled(field: ScalarField, raw: Scalar, locale: string): boolean {
  const day = field.type === "date" && parseDate(String(raw), locale);
  if (day && isOddYear(day, String(raw), locale)) return true;
  return isContradicted(locale, field.type === "date" ? "dates" : "amounts") && readsTwoWays(field, raw);
}

import Big from "big.js";
import { cycle, type Habits } from "./random.ts";

export type Locale = "en-US" | "en-GB";

const CONVENTIONS = {
  "en-US": { symbol: "$", code: "USD", dates: ["MM/DD/YYYY", "M/D/YYYY", "MM/DD/YY", "Month D, YYYY", "Mon D, YYYY"] },
  "en-GB": { symbol: "£", code: "GBP", dates: ["DD/MM/YYYY", "DD.MM.YYYY", "DD/MM/YY", "D Month YYYY", "DD Mon YYYY"] },
};

// Spelled out because Intl's abbreviations change between Node versions, and the output must not.
const MONTHS = "January February March April May June July August September October November December".split(" ");

export type Formats = ReturnType<typeof formatsOf>;

/** How one issuer prints dates and amounts. An absent value stays null, so that it is left off the page. */
export function formatsOf(locale: Locale, habits: Habits) {
  const { symbol, code, dates } = CONVENTIONS[locale];
  const datePattern = habits.prefers(...dates, "YYYY-MM-DD", "DD-Mon-YYYY");
  const moneyPattern = habits.prefers("#", `${symbol}#`, `${symbol}#`, `${symbol} #`, `${code} #`, `# ${code}`);
  const separator = habits.has("thousands separator", 80) ? "," : "";
  const cellPattern = moneyPattern === `${symbol}#` ? moneyPattern : "#";
  const printMoney = (amount: Big, pattern: string) => {
    const digits = amount.toFixed(2).replace(/\B(?=(\d{3})+\.)/g, separator);
    return pattern.replace("#", digits).replace(`${symbol}-`, `-${symbol}`);
  };
  return {
    date: (date: Date | null) => date && printDate(date, datePattern),
    money: (amount: Big | null) => amount && printMoney(amount, moneyPattern),
    cell: (amount: Big | null) => (amount ? printMoney(amount, cellPattern) : ""),
  };
}

function printDate(date: Date, pattern: string): string {
  const month = cycle(MONTHS, date.getUTCMonth());
  const iso = date.toISOString();
  const parts: Record<string, string> = {
    YYYY: iso.slice(0, 4),
    YY: iso.slice(2, 4),
    Month: month,
    Mon: month.slice(0, 3),
    MM: iso.slice(5, 7),
    M: String(date.getUTCMonth() + 1),
    DD: iso.slice(8, 10),
    D: String(date.getUTCDate()),
  };
  return pattern.replace(/\w+/g, (token) => parts[token] ?? token);
}

/** Months count from 0 and days overflow, as in `Date`: day 0 is the last day of the month before. */
export const dayOf2025 = (month: number, day: number) => new Date(Date.UTC(2025, month, day));
export const daysAfter = (date: Date, days: number) => new Date(date.getTime() + days * 86_400_000);

export const cents = (count: number) => new Big(count).div(100);
export const percentOf = (amount: Big, percent: number) => amount.times(percent).div(100).round(2);
export const sum = (amounts: (Big | null)[]) => amounts.reduce<Big>((total, next) => total.plus(next ?? 0), new Big(0));

import { remembered } from "../base/memo.ts";
import { parseAmount, sideMarks } from "./amount.ts";
import { RAISED } from "./characters.ts";
import { CURRENCY, hasCurrency } from "./currency.ts";
import { scaleOf, UNCLEAR_SCALE } from "./scales.ts";
export interface FoundAmount {
  start: number;
  end: number;
  /** The plain decimal. */
  value: string;
  /** Something beside it may change what it means: a raised digit, a fraction, the other end of a range, or a further group of digits. */
  isUnclear?: boolean;
}

const DIGITS = String.raw`\d(?:[\d.,']*\d)?|(?<![\p{L}\d.,])[.,]\d\d(?!\d)`;
const SIGNED = String.raw`(?:(?<![\p{L}\d-])-(?= ?${CURRENCY}|\d|(?<=^-) [\d.,' ]*[.,]\d\d(?!\d)) ?)?(?:(?<!\p{L})${CURRENCY} ?-?)?(?<digits>${DIGITS})`;
const AMOUNT = new RegExp(SIGNED, "gu");
const SPACED_GROUPS = /^(?: \d{3})+(?:[.,]\d+)?(?![\d%]|[.,/:-]\d)/;
const CURRENCY_AFTER = new RegExp(`^ ?${CURRENCY}`, "u");
const RAISED_AFTER = new RegExp(`^${RAISED}+`);
const FRACTION_AFTER = /^(?: \d\d?[/⁄]\d\d?(?![\d/])| ?[¼-¾⅐-⅞])/;
const RANGE_JOINT = /^ ?(?:[-–—~]|to|bis|à|tot) ?$/u;
const spacing = new Map<string, boolean>();

const groupsBySpace = (locale: string) =>
  remembered(spacing, locale, () =>
    /\d\s\d/.test(new Intl.NumberFormat(locale, { numberingSystem: "latn" }).format(1e6)),
  );

/** Whether "1 234" is one amount. It could be a quantity and a price, unless something speaks for it. */
function joinsGroups(before: string, printed: string, groups: string, after: string, locale: string): boolean {
  const isAlone = /(?:^|: ?)$/.test(before) && !/\d/.test(after) && !locale.startsWith("en");
  return (
    /,\d\d$|^ 0/.test(groups) ||
    hasCurrency(printed) ||
    CURRENCY_AFTER.test(after) ||
    groupsBySpace(locale) ||
    isAlone ||
    /: ?$/.test(before)
  );
}

/** How much of what follows an amount the parser takes as part of it: a scale, and a minus or a side of an account. */
function tailOf(printed: string, digits: string, after: string, locale: string): string {
  if (!after) return "";
  const isMoney = hasCurrency(printed) || (after.startsWith("p") && /^en-(?:GB|IE)/.test(locale));
  const [scale] = scaleOf(digits, after, isMoney, locale);
  // A letter on its own after a space is as often a unit or a size.
  const taken = /^ \p{L}$/u.test(scale) && !isMoney ? "" : scale;
  const currency = CURRENCY_AFTER.exec(after.slice(taken.length))?.[0] ?? "";
  const rest = after.slice(taken.length + currency.length);
  const { debit, credit } = sideMarks(locale);
  const hasCents = /[.,]\d\d$/.test(digits);
  const [sign] =
    /^-(?!\S)/.exec(rest) ??
    (hasCents || currency || isMoney
      ? new RegExp(`^ ?(?:-$|(?:${debit}|${credit})(?![\\p{L}\\d/]))`, "u").exec(rest)
      : null) ??
    [];
  return sign ? taken + currency + sign : taken;
}

/** Every amount in a text, from left to right, each with all that `parseAmount` would read as part of it. */
export function findAmounts(text: string, locale: string): FoundAmount[] {
  const found: FoundAmount[] = [];
  let isSplit = false;
  AMOUNT.lastIndex = 0;
  for (let match = AMOUNT.exec(text); match; match = AMOUNT.exec(text)) {
    let [start, printed, digits] = [match.index, match[0], match.groups?.digits ?? ""];
    // The dash in "$300 - $450" joins a range, and is no minus.
    if (printed.startsWith("- ") && found.at(-1)?.end === start - 1) [start, printed] = [start + 2, printed.slice(2)];
    const before = text.slice(0, start);
    const after = () => text.slice(start + printed.length);
    const groups = (/^[1-9]\d{0,2}$/.test(digits) && SPACED_GROUPS.exec(after())?.[0]) || "";
    const isJoined = groups !== "" && joinsGroups(before, printed, groups, after().slice(groups.length), locale);
    if (isJoined) [printed, digits] = [printed + groups, digits + groups];
    printed += tailOf(printed, digits, after(), locale);
    const isBracketed = before.endsWith("(") && after().startsWith(")");
    // Whole numbers in brackets are area codes and footnotes far more often than negative amounts.
    const value = parseAmount(isBracketed && !/^\d+$/.test(printed) ? `(${printed})` : printed, locale);
    if (isBracketed) [start, printed] = [start - 1, `(${printed})`];
    const hasCents = /[.,]\d\d$/.test(digits);
    const raisedDigits = RAISED_AFTER.exec(after())?.[0] ?? "";
    const previous = found.at(-1);
    const endsRange = previous !== undefined && RANGE_JOINT.test(text.slice(previous.end, start));
    const inCode =
      !hasCents &&
      !isBracketed &&
      (/(?:\p{L}|[\p{L}\d][-/])$/u.test(before) || /^(?:[-/][\p{L}\d]|\p{L}+\d|\p{L}{4})/u.test(after()));
    if (endsRange && !inCode) previous.isUnclear = true;
    const isUnclear =
      endsRange ||
      isSplit ||
      (groups !== "" && !isJoined) ||
      ((raisedDigits !== "" || FRACTION_AFTER.test(after())) && !hasCents) ||
      (UNCLEAR_SCALE.test(after()) && !/\p{L}\.?$/u.test(printed));
    const end = start + printed.length;
    if (value !== null && !inCode) found.push({ start, end, value, ...(isUnclear && { isUnclear }) });
    isSplit = groups !== "" && !isJoined;
    AMOUNT.lastIndex = end;
  }
  return found;
}
